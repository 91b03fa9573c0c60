// Real collections from public repositories, read by code that shares nothing with the importer. They are not part of
// this repository: the checks beside this file take the folder that holds them.
import { deepStrictEqual } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import type { ImportOptions } from "../../src/import/index.js";

export type Fields = Record<string, unknown>;
/** Tokens by id, in OpenSea's shape. */
export type Tokens = Map<string, Fields>;

export interface Source {
  /** Under the data folder. */
  path: string;
  options?: ImportOptions;
  read(path: string): Tokens;
}

export const TEXT = [
  "name",
  "description",
  "image",
  "animation_url",
  "external_url",
  "youtube_url",
  "background_color",
];

export const jsonAt = <T = Fields>(path: string): T => JSON.parse(readFileSync(path, "utf8")) as T;
export const rowsAt = (path: string, trim = true): Record<string, string>[] =>
  parse(readFileSync(path), { columns: true, trim, bom: true });
const numbered = (tokens: Fields[]): Tokens => new Map(tokens.map((token, id) => [String(id), token]));

export function filesAt(dir: string): Tokens {
  const names = readdirSync(dir).filter((name) => /^[0-9a-f]+(\.json)?$/.test(name));
  return new Map(names.map((name) => [idIn(name.replace(".json", "")), jsonAt(join(dir, name))]));
}

function idIn(stem: string): string {
  return BigInt(stem.length === 64 ? `0x${stem}` : stem).toString();
}

/** A token whose fields, other than its text, are traits. A list is a trait several times. */
function flat(fields: Fields): Fields {
  const entries = Object.entries(fields);
  const attributes = entries
    .filter(([name]) => !TEXT.includes(name))
    .flatMap(([trait_type, values]) => [values].flat().map((value) => ({ trait_type, value })));
  return { ...Object.fromEntries(entries.filter(([name]) => TEXT.includes(name))), attributes };
}

export function mapped(tokens: Tokens, change: (token: Fields) => Fields): Tokens {
  return new Map([...tokens].map(([id, token]) => [id, change(token)]));
}

export const SOURCES: Source[] = [
  {
    path: "cryptopunks-csv/cryptopunks.csv",
    options: { split: { accessories: "/" } },
    read: (path) =>
      new Map(
        rowsAt(path).map(({ id = "", count, accessories = "", ...rest }) => [
          id,
          flat({ ...rest, count: Number(count), accessories: accessories.split(" / ") }),
        ]),
      ),
  },
  { path: "game-hashtro/metadata", read: filesAt },
  { path: "hashlips-punks-gen/build/json", read: filesAt },
  {
    path: "imx-flat/data",
    read: (path) => mapped(filesAt(path), ({ image_url, ...rest }) => flat({ ...rest, image: image_url })),
  },
  {
    path: "loot/loot.json",
    read: (path) =>
      mapped(new Map(jsonAt<Record<string, Fields>[]>(path).flatMap((item) => Object.entries(item))), flat),
  },
  {
    path: "moonbirds/moonbirds.json",
    options: { firstId: 0n },
    read: (path) => numbered(jsonAt<Fields[]>(path).map(flat)),
  },
  { path: "thirdweb-examples/example.json", options: { firstId: 0n }, read: (path) => numbered(jsonAt(path)) },
  ...["example", "example-with-ipfs", "example-with-maps"].map((name) => ({
    path: `thirdweb-examples/${name}.csv`,
    options: { firstId: 0n },
    read: (path: string) => numbered(rowsAt(path).map(flat)),
  })),
];

/** A trait document with no tokens. */
export const DOCUMENT = "erc7496-spec/spec-example.json";

/** All that a token says, in a fixed order. Empty text and null say nothing. */
function factsOf({ attributes = [], ...fields }: Fields): string[] {
  const isSaid = (value: unknown): boolean => value !== "" && value !== null && value !== undefined;
  const said = (object: Fields): [string, unknown][] =>
    Object.entries(object)
      .filter(([, value]) => isSaid(value))
      .sort();
  const items = (attributes as Fields[]).filter((item) => !("value" in item) || isSaid(item.value));
  return [...said(fields), ...items.map(said)].map((fact) => JSON.stringify(fact)).sort();
}

export function compare(format: string, found: Tokens, expected: Tokens): void {
  deepStrictEqual([...found.keys()].sort(), [...expected.keys()].sort(), `${format} has other ids than the source.`);
  for (const [id, token] of expected) {
    // Two things are added: the ERC-1046 flag, and a name for a token that has none.
    const added = { interop: undefined, ...(token.name === undefined && { name: undefined }) };
    const [has, wants] = [factsOf({ ...found.get(id), ...added }), factsOf(token)];
    deepStrictEqual(has, wants, `${format}, token ${id}:\n  found ${has}\n  the source has ${wants}`);
  }
}

/** The folder that the command line names. */
export function dataFolder(): string {
  const [, script, data] = process.argv;
  if (data !== undefined && existsSync(data)) return data;
  console.error(`Usage: tsx ${script} <data folder>`);
  process.exit(2);
}
