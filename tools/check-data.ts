// Imports real collections, exports them, and compares what comes out with the source, which is read here by code
// that shares nothing with the importer. Usage: tsx tools/check-data.ts <data folder>
import { deepStrictEqual } from "node:assert/strict";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { readFolder, writeFolder } from "../src/collection/folder.js";
import { importCollection, type ImportOptions } from "../src/collection/import/index.js";
import { messageOf } from "../src/common/errors.js";
import { counted } from "../src/common/text.js";
import { exportCollection } from "../src/export/index.js";
import { describeLoss } from "../src/export/losses.js";

type Fields = Record<string, unknown>;
/** Tokens by id, in OpenSea's shape. */
type Tokens = Map<string, Fields>;

interface Source {
  /** Under the data folder. */
  path: string;
  options?: ImportOptions;
  read(path: string): Tokens;
}

const TEXT = ["name", "description", "image", "animation_url", "external_url", "youtube_url", "background_color"];

const jsonAt = <T = Fields>(path: string): T => JSON.parse(readFileSync(path, "utf8")) as T;
const rowsAt = (path: string, trim = true): Record<string, string>[] =>
  parse(readFileSync(path), { columns: true, trim, bom: true });
const numbered = (tokens: Fields[]): Tokens => new Map(tokens.map((token, id) => [String(id), token]));

function filesAt(dir: string): Tokens {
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

function mapped(tokens: Tokens, change: (token: Fields) => Fields): Tokens {
  return new Map([...tokens].map(([id, token]) => [id, change(token)]));
}

const SOURCES: Source[] = [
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
  { path: "thirdweb-examples/example.json", options: { firstId: 0n }, read: (path) => numbered(jsonAt(path)) },
  ...["example", "example-with-ipfs", "example-with-maps"].map((name) => ({
    path: `thirdweb-examples/${name}.csv`,
    options: { firstId: 0n },
    read: (path: string) => numbered(rowsAt(path).map(flat)),
  })),
];

/** A trait document with no tokens. */
const DOCUMENT = "erc7496-spec/spec-example.json";

/** How each format that must lose nothing is read, into OpenSea's shape. */
const READERS = {
  opensea: filesAt,
  erc1155: (dir: string) =>
    mapped(filesAt(dir), ({ properties, attributes = [], ...rest }) => {
      const traits = Object.entries(properties as Fields).flatMap(([trait_type, property]) => {
        const { value, display_type, max_value } = (
          property?.constructor === Object ? property : { value: property }
        ) as Fields;
        return [value].flat().map((one) => ({ trait_type, value: one, display_type, max_value }));
      });
      return { ...rest, attributes: [...traits, ...(attributes as Fields[]).filter((item) => !("value" in item))] };
    }),
  csv: (dir: string): Tokens => {
    const { traits } = jsonAt<{ traits: Record<string, { dataType: Fields; traitkit?: Fields }> }>(
      join(dir, "traits.json"),
    );
    return new Map(
      rowsAt(join(dir, "tokens.csv"), false).map((row) => {
        const cell = (header: string): string => (row[header] ?? "").replace(/^'/, "");
        const { attributes: kept = [], ...extra } = JSON.parse(cell("extra") || "{}") as { attributes?: Fields[] };
        const attributes = Object.entries(traits).map(([name, { dataType, traitkit }]) => {
          const text = cell(`attributes[${name}]`);
          const value: unknown = dataType.type === "string" || text === "" ? text : JSON.parse(text);
          return {
            trait_type: traitkit?.traitType ?? name,
            value,
            display_type: traitkit?.displayType,
            max_value: traitkit?.displayMax,
          };
        });
        const text = Object.fromEntries(TEXT.map((field) => [field, cell(field)]));
        return [cell("tokenID"), { ...text, ...extra, attributes: [...attributes, ...kept] }];
      }),
    );
  },
};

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

function compare(format: string, found: Tokens, expected: Tokens): void {
  deepStrictEqual([...found.keys()].sort(), [...expected.keys()].sort(), `${format} has other ids than the source.`);
  for (const [id, token] of expected) {
    // Two things are added: the ERC-1046 flag, and a name for a token that has none.
    const added = { interop: undefined, ...(token.name === undefined && { name: undefined }) };
    const [has, wants] = [factsOf({ ...found.get(id), ...added }), factsOf(token)];
    deepStrictEqual(has, wants, `${format}, token ${id}:\n  the export has ${has}\n  the source has ${wants}`);
  }
}

async function checkSource(path: string, { options, read }: Source, work: string): Promise<string> {
  const expected = read(path);
  if (expected.size === 0) throw new Error("it has no tokens.");
  await writeFolder(join(work, "folder"), (await importCollection(path, options)).collection);
  const collection = await readFolder(join(work, "folder"));

  for (const format of ["opensea", "erc1155", "csv"] as const) {
    const out = join(work, format);
    const lost = (await exportCollection(collection, { format, out })).lost.filter(
      ({ tokens }) => tokens !== undefined,
    );
    deepStrictEqual(lost.map(describeLoss), []);
    compare(format, READERS[format](out), expected);

    const again = join(work, `${format}-again`);
    await exportCollection((await importCollection(out)).collection, { format: "csv", out: again });
    compare(`${format}, imported again`, READERS.csv(again), expected);
  }
  for (const format of ["imx", "tableland", "tip4", "nep177"] as const)
    await exportCollection(collection, { format, out: join(work, format) });
  return counted(expected.size, "token");
}

async function checkDocument(path: string, work: string): Promise<string> {
  writeFileSync(join(work, "1.json"), '{"attributes":[]}');
  const { collection } = await importCollection(join(work, "1.json"), { traits: path });
  await exportCollection(collection, { format: "opensea", out: join(work, "out") });
  deepStrictEqual(jsonAt(join(work, "out", "traits.json")), jsonAt(path));
  return counted(collection.document.traits.length, "trait");
}

const [data] = process.argv.slice(2);
if (data === undefined || !existsSync(data)) {
  console.error("Usage: tsx tools/check-data.ts <data folder>");
  process.exit(2);
}

const checks = new Map([[DOCUMENT, checkDocument]]);
for (const source of SOURCES) checks.set(source.path, (path, work) => checkSource(path, source, work));
for (const entry of readdirSync(data, { withFileTypes: true })) {
  if (!entry.isDirectory() || [...checks.keys()].some((path) => path.startsWith(`${entry.name}/`))) continue;
  checks.set(entry.name, () => Promise.reject(new Error("this tool has no reader for it. Add one to SOURCES.")));
}

for (const [path, check] of checks) {
  const work = mkdtempSync(join(tmpdir(), "traitkit-data-"));
  try {
    console.log(`ok    ${path}: ${await check(join(data, path), work)}, nothing lost`);
  } catch (error) {
    console.log(`FAIL  ${path}: ${messageOf(error)}`);
    process.exitCode = 1;
  } finally {
    rmSync(work, { recursive: true });
  }
}
