import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import type { Collection } from "../../src/collection/collection.js";
import { parseConfig } from "../../src/collection/config.js";
import { parseToken } from "../../src/collection/token.js";
import { parseJson, stringifyJson } from "../../src/common/json.js";
import { exportCollection, type ExportOptions } from "../../src/export/index.js";
import { describeLoss } from "../../src/export/losses.js";
import { parseDocument } from "../../src/traits/document.js";

export const HOLDER = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

/** A closed list's entry in a trait document. */
export function listOf(labels: readonly string[], traitkit: object = {}) {
  const valueMappings = Object.fromEntries(
    labels.map((label, index) => [`0x${(index + 1).toString(16).padStart(64, "0")}`, label]),
  );
  return { dataType: { type: "string", valueMappings }, traitkit: { closed: true, ...traitkit } };
}

const HERO_TRAITS = {
  Class: listOf(["Ranger", "O'Brien", "Dark Mage"]),
  Level: {
    dataType: { type: "decimal", minValue: 0, maxValue: 99 },
    traitkit: { displayType: "number", displayMax: 99 },
  },
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } },
  Awake: { dataType: { type: "boolean" } },
  Motto: { dataType: { type: "string" } },
  Born: { dataType: { type: "epochSeconds" } },
  "Item 1": listOf(["Rope", "Lamp"], { traitType: "Item" }),
  "Item 2": listOf(["Rope", "Lamp"], { traitType: "Item" }),
};

const HERO_TOKENS = [
  { id: 0, traits: { Class: "Ranger", Level: 0, Awake: false } },
  {
    id: 26,
    owner: HOLDER,
    traits: {
      Class: "O'Brien",
      Level: 12,
      Luck: -1.25,
      Awake: true,
      Motto: "95",
      Born: 1700000000,
      "Item 1": "Lamp",
      "Item 2": "Rope",
    },
    extra: { dna: "a1" },
  },
  { id: 27, name: "Nobody", traits: {} },
];

/** A small collection with a trait of every type. Each part can be replaced by what its file would hold. */
export function sampleCollection(parts: { config?: object; traits?: object; tokens?: object[] } = {}): Collection {
  const read = (value: unknown) => parseJson(stringifyJson(value));
  const templates = { name: "Hero #{id}", image: "https://heroes.test/{id}.png" };
  const config = parseConfig(read({ format: 1, name: "Heroes", symbol: "HERO", templates, ...parts.config }));
  const document = parseDocument(read({ traits: parts.traits ?? HERO_TRAITS }));
  const tokens = (parts.tokens ?? HERO_TOKENS).map((json, index) => parseToken(read(json), document.traits, index + 1));
  return { config, document, tokens };
}

let scratch: string | undefined;

/** A new empty folder, which is removed when the process ends. */
export function scratchDir(): string {
  if (scratch === undefined) {
    const root = (scratch = realpathSync(mkdtempSync(join(tmpdir(), "traitkit-formats-"))));
    process.on("exit", () => rmSync(root, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, "case-"));
}

export function putFiles(dir: string, files: Record<string, string | Uint8Array>): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  }
}

/** Everything under a folder: each file's text, and null for a subfolder. */
export function snapshot(dir: string): Record<string, string | null> {
  return Object.fromEntries(
    readdirSync(dir, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      return [relative(dir, path), entry.isFile() ? readFileSync(path, "utf8") : null];
    }),
  );
}

export function recorder() {
  const notes: string[] = [];
  const steps: [string, number, number][] = [];
  return {
    notes,
    steps,
    note: (message: string) => void notes.push(message),
    progress: (...step: [string, number, number]) => void steps.push(step),
  };
}

/** Exports into a new folder, and reads it back. */
export async function exported(
  collection: Collection,
  format: ExportOptions["format"],
  options: Partial<ExportOptions> = {},
) {
  const out = join(scratchDir(), "out");
  const reporter = recorder();
  const result = await exportCollection(collection, { format, out, reporter, ...options });
  const files = snapshot(out) as Record<string, string>;
  const json = (name: string) => JSON.parse(files[name]!);
  return {
    out,
    uri: result.uri,
    lost: result.lost.map(describeLoss),
    notes: reporter.notes,
    files,
    names: Object.keys(files).sort(),
    json,
  };
}

/** The message with which `work` fails. */
export function failureOf(work: Promise<unknown>): Promise<string> {
  return work.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error: Error) => (error.name === "TraitkitError" ? error.message : Promise.reject(error)),
  );
}
