import { readFolder, writeFolder } from "../../src/collection/folder.js";
import type { Collection } from "../../src/collection/collection.js";
import { sampleCollection, scratchDir } from "./formats.js";

type Parts = Parameters<typeof sampleCollection>[0];

/** Writes a collection (see `sampleCollection`) into a folder: a new one, or over the files in `dir`. */
export async function folderOf(parts: Parts = {}, dir = scratchDir()): Promise<string> {
  await writeFolder(dir, sampleCollection(parts));
  return dir;
}

/** Changes a folder as its owner would. */
export async function editFolder(dir: string, edit: (collection: Collection) => void): Promise<void> {
  const collection = await readFolder(dir);
  edit(collection);
  await writeFolder(dir, collection);
}
