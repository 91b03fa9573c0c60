import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { at } from "../common/errors.js";
import { isMissing, writeAtomically } from "../common/files.js";
import { parseJson, stringifyJson } from "../common/json.js";
import { wholeNumber } from "../common/schema.js";
import { readVersioned } from "../common/versioned.js";
import type { Collection } from "./collection.js";
import { linksOf, warningsOf, warnOf, type Warning } from "./warnings.js";

/** Where a collection folder keeps what `nft publish` packed. */
export const CAR_FOLDER = "ipfs";

const UPLOADS_FORMAT = 1;

/** By each root that was packed from the folder, whether it was uploaded. */
const uploadsSchema = z.object({ format: wholeNumber(1, UPLOADS_FORMAT), uploaded: z.record(z.string(), z.boolean()) });

/** Writes down that roots were packed, or uploaded too. One that was uploaded stays so when it is packed again. */
export async function recordRoots(dir: string, roots: readonly string[], areUploaded: boolean): Promise<void> {
  const uploaded = await readUploads(dir);
  if (roots.every((root) => uploaded[root] === true || uploaded[root] === areUploaded)) return;
  for (const root of roots) uploaded[root] ||= areUploaded;
  await writeAtomically(pathOf(dir), `${stringifyJson({ format: UPLOADS_FORMAT, uploaded }, 2)}\n`);
}

/**
 * The likely mistakes in a collection, and its links to files that were packed in `dir` and never uploaded. The first
 * release kept no record of uploads, so what it packed is doubted unless `trustsUnrecorded`.
 */
export async function folderWarnings(
  dir: string,
  collection: Collection,
  trustsUnrecorded = false,
): Promise<Warning[]> {
  const uploaded = await readUploads(dir);
  const names = trustsUnrecorded ? [] : ((await readdir(join(dir, CAR_FOLDER)).catch(unlessMissing)) ?? []);
  const packed = [...Object.keys(uploaded), ...names.map((name) => /^\w+-(\w+)\.car$/.exec(name)?.[1] ?? "")];
  const waiting = packed.filter((root) => /^\w+$/.test(root) && uploaded[root] !== true);
  if (waiting.length === 0) return warningsOf(collection);
  const fault = {
    code: "not-uploaded" as const,
    pattern: new RegExp(`^ipfs://(${waiting.join("|")})\\b`),
    advice:
      `was packed, and no upload of it is on record, so nobody may be able to follow it. Run "nft publish ${dir}" ` +
      "with --endpoint <url>, or with --uploaded if you uploaded the CAR files yourself",
  };
  return [...warningsOf(collection), ...warnOf(fault, linksOf(collection), "such link")];
}

async function readUploads(dir: string): Promise<Record<string, boolean>> {
  const text = await readFile(pathOf(dir), "utf8").catch(unlessMissing);
  if (text === undefined) return {};
  return at(pathOf(dir), () => readVersioned(uploadsSchema, UPLOADS_FORMAT, parseJson(text))).uploaded;
}

function unlessMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}

function pathOf(dir: string): string {
  return join(dir, CAR_FOLDER, "uploads.json");
}
