// Imports real collections, exports them, and compares what comes out with the source.
import { deepStrictEqual } from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readFolder, writeFolder } from "../../src/collection/folder.js";
import { messageOf } from "../../src/common/errors.js";
import { counted } from "../../src/common/text.js";
import { exportCollection } from "../../src/export/index.js";
import { describeLoss } from "../../src/export/losses.js";
import { importCollection } from "../../src/import/index.js";
import {
  compare,
  dataFolder,
  DOCUMENT,
  filesAt,
  jsonAt,
  mapped,
  rowsAt,
  SOURCES,
  TEXT,
  type Fields,
  type Source,
  type Tokens,
} from "./sources.js";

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

const data = dataFolder();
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
