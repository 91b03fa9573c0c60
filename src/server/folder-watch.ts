import { stat } from "node:fs/promises";
import { join } from "node:path";
import { readPaintedFolder } from "../art/paint.js";
import type { Collection } from "../collection/collection.js";

const FILES = ["collection.json", "traits.json", "tokens.jsonl"];

/**
 * Gives a function that reads the folder if it was edited since the last call. It compares the files' times, which
 * unlike a watch also works on network and container mounts, and for editors that save by renaming.
 */
export async function watchFolder(dir: string): Promise<() => Promise<Collection | undefined>> {
  async function signature(): Promise<string> {
    const stats = await Promise.all(FILES.map((name) => stat(join(dir, name)).catch(() => undefined)));
    return stats.map((file) => `${file?.ino} ${file?.mtimeMs} ${file?.size}`).join();
  }
  let last = await signature();
  return async () => {
    const before = last;
    last = await signature();
    return last === before ? undefined : readPaintedFolder(dir);
  };
}
