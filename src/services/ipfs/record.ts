import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { at, TraitkitError } from "../../common/errors.js";
import { isMissing, writeAtomically } from "../../common/files.js";
import { parseJson, stringifyJson } from "../../common/json.js";
import { conform, wholeNumber } from "../../common/schema.js";
import { CAR_FOLDER } from "./car.js";

const RECORD_FORMAT = 1;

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
  return at(path, () => {
    const json = parseJson(text);
    const { format } = conform(z.object({ format: wholeNumber(1, Number.MAX_SAFE_INTEGER) }), json);
    if (format > RECORD_FORMAT)
      throw new TraitkitError(`format ${format} is newer than this release reads. Upgrade Traitkit.`);
    return new Map(Object.entries(conform(z.object({ images: z.record(z.string(), z.string()) }), json).images));
  });
}

export async function writeImageRoots(dir: string, images: ImageRoots): Promise<void> {
  await writeAtomically(pathOf(dir), `${stringifyJson({ format: RECORD_FORMAT, images }, 2)}\n`);
}

function pathOf(dir: string): string {
  return join(dir, CAR_FOLDER, "published.json");
}
