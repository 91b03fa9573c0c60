import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { at } from "../../common/errors.js";
import { isMissing, writeAtomically } from "../../common/files.js";
import { parseJson, stringifyJson } from "../../common/json.js";
import { wholeNumber } from "../../common/schema.js";
import { readVersioned } from "../../common/versioned.js";
import { CAR_FOLDER } from "./car.js";

const RECORD_FORMAT = 1;

const recordSchema = z.object({ format: wholeNumber(1, RECORD_FORMAT), images: z.record(z.string(), z.string()) });

/**
 * For each root of images that was packed from this folder, the local path that it stands for. With that a later run
 * knows its own `ipfs://` links from other people's, and finds their files again.
 */
export type ImageRoots = Map<string, string>;

export async function readImageRoots(dir: string): Promise<ImageRoots> {
  const path = pathOf(dir);
  const text = await readFile(path, "utf8").catch((error: unknown) =>
    isMissing(error) ? undefined : Promise.reject(error),
  );
  if (text === undefined) return new Map();
  return new Map(Object.entries(at(path, () => readVersioned(recordSchema, RECORD_FORMAT, parseJson(text))).images));
}

export async function writeImageRoots(dir: string, images: ImageRoots): Promise<void> {
  await writeAtomically(pathOf(dir), `${stringifyJson({ format: RECORD_FORMAT, images }, 2)}\n`);
}

function pathOf(dir: string): string {
  return join(dir, CAR_FOLDER, "published.json");
}
