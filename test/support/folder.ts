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

/** The example heroes, drawn by contracts/examples/HeroRenderer.sol in place of their layers. */
export async function heroesOfOwnRenderer(): Promise<Collection> {
  const heroes = await readFolder("examples/heroes");
  const metadata = { mode: "onchain" as const, renderer: "HeroRenderer" };
  return { ...heroes, config: { ...heroes.config, art: undefined, metadata } };
}
