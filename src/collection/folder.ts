import { isUtf8 } from "node:buffer";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, parse } from "node:path";
import { z } from "zod";
import { at, TraitkitError } from "../common/errors.js";
import { isMissing, writeAtomically } from "../common/files.js";
import { JsonNumber, parseJson, stringifyJson, type JsonObject } from "../common/json.js";
import { grouped } from "../common/text.js";
import { parseDocument } from "../traits/document.js";
import { storageOf } from "../traits/spec.js";
import { findTrait, type Trait } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import type { Collection, CollectionHead } from "./collection.js";
import { configSchema, parseConfig, type CollectionConfig } from "./config.js";
import { checkConfig, checkTokens } from "./rules.js";
import { formatToken, MAX_TOKEN_BYTES, MAX_TOKENS, parseToken, placeOf, type Token } from "./token.js";

const SCHEMA_FILE = "collection.schema.json";

/** Reads and checks `collection.json` and `traits.json`, without the tokens. */
export async function readHead(dir: string): Promise<CollectionHead> {
  const configText = String(await readPart(dir, "collection.json"));
  const documentText = String(await readPart(dir, "traits.json"));
  const config = at("collection.json", () => parseConfig(parseJson(configText)));
  const document = at("traits.json", () => parseDocument(parseJson(documentText)));
  at("traits.json", () => document.traits.forEach(storageOf));
  at("collection.json", () => checkConfig({ config, document }));
  return { config, document };
}

/**
 * Reads a collection folder, and refuses one that the contract would.
 *
 * @example const { config, document, tokens } = await readFolder("collections/heroes");
 */
export async function readFolder(dir: string): Promise<Collection> {
  const head = await readHead(dir);
  const collection = { ...head, tokens: parseTokens(await readPart(dir, "tokens.jsonl"), head.document.traits) };
  checkTokens(collection);
  return collection;
}

/** Writes a collection's files into `dir`, replacing those that are there. Deployment records are left alone. */
export async function writeFolder(dir: string, { config, document, tokens }: Collection): Promise<void> {
  // The tokens go first: they alone can still be refused.
  await writeAtomically(join(dir, "tokens.jsonl"), linesOf(tokens));
  await writeAtomically(join(dir, "traits.json"), `${stringifyJson(document.json, 2)}\n`);
  await writeConfig(dir, config);
}

/** Writes `collection.json`, and beside it the JSON Schema that lets an editor check it. */
export async function writeConfig(dir: string, config: CollectionConfig): Promise<void> {
  const schema = z.toJSONSchema(configSchema, { io: "input" });
  await writeAtomically(join(dir, SCHEMA_FILE), `${JSON.stringify(schema, null, 2)}\n`);
  await writeAtomically(
    join(dir, "collection.json"),
    `${stringifyJson({ $schema: `./${SCHEMA_FILE}`, ...config }, 2)}\n`,
  );
}

/** Writes a trait's change limit to `traits.json`, unless it has that or a lower one. Tells whether it did. */
export async function lowerMutability(dir: string, name: string, limit: number): Promise<boolean> {
  const { json, traits } = (await readHead(dir)).document;
  if (storageOf(findTrait(traits, name)).changeLimit <= limit) return false;
  const entry = (json.traits as JsonObject)[name] as JsonObject;
  const mutability = limit === 0 ? "fixed" : new JsonNumber(String(limit));
  entry.traitkit = { ...(entry.traitkit as JsonObject | undefined), mutability };
  await writeAtomically(join(dir, "traits.json"), `${stringifyJson(json, 2)}\n`);
  return true;
}

function* linesOf(tokens: readonly Token[]): Iterable<string> {
  for (const token of tokens) {
    const line = formatToken(token);
    at(
      () => placeOf(token),
      () => checkLength(line),
    );
    yield `${line}\n`;
  }
}

function checkLength(line: string): void {
  if (Buffer.byteLength(line) > MAX_TOKEN_BYTES) throw new TraitkitError("a token may take 1 MB at most.");
}

function parseTokens(bytes: Buffer, traits: readonly Trait[]): Token[] {
  // Line by line, because a million tokens can be more text than one string holds.
  const lines: { text: string; number: number }[] = [];
  for (let [start, number] = [0, 1]; start < bytes.length; number++) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    const text = bytes.toString("utf8", start, end).trimEnd();
    if (text !== "" && lines.push({ text, number }) > MAX_TOKENS) {
      throw new TraitkitError(`tokens.jsonl has more than ${grouped(MAX_TOKENS)} tokens, which is the limit.`);
    }
    start = end;
  }
  const tokens = lines.map(({ text, number }) => {
    const json = at(`tokens.jsonl line ${number}`, () => {
      checkLength(text);
      return parseJson(text);
    });
    return parseToken(json, traits, number);
  });
  return tokens.sort((a, b) => ascending(a.id, b.id));
}

/** Whether the path is more likely something to import than a place to import to. */
async function isSource(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => undefined);
  if (stats?.isDirectory() !== true) return stats !== undefined || /\.(csv|tsv|xlsx|jsonl?)$/i.test(path);
  const names = await readdir(path);
  return !names.includes("tokens.jsonl") && names.some((name) => /^[\da-f]+(\.json)?$/i.test(name));
}

async function readPart(dir: string, name: string): Promise<Buffer> {
  const bytes = await readFile(join(dir, name)).catch(async (error: unknown) => {
    if (!isMissing(error)) throw error;
    if (name === "collection.json" && (await isSource(dir))) {
      const out = `collections/${parse(dir).name.replace(/^\.*$/, "mine")}`;
      throw new TraitkitError(
        `${dir} is not a collection folder. Make one from it with "nft import ${dir} --out ${out}", and give that.`,
      );
    }
    throw new TraitkitError(`${dir} has no ${name}. Make a collection folder with "nft import <source> --out ${dir}".`);
  });
  if (!isUtf8(bytes)) throw new TraitkitError(`${join(dir, name)} is not UTF-8. Save it in that encoding.`);
  return bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
}
