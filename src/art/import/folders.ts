import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { findLayer, type LayerFile } from "../layer-file.js";

/** A subfolder of `--layers`. */
export interface LayerFolder {
  name: string;
  /** By the file's name without its weight and extension. */
  files: Map<string, LayerFile>;
}

/** The subfolders that hold PNG or SVG files, and the paths of all that cannot be a layer. Hidden files do not count. */
export async function readLayerFolders(dir: string): Promise<{ folders: LayerFolder[]; others: string[] }> {
  if (!(await isFolder(dir))) throw new TraitkitError(`--layers ${dir} is not a folder.`);
  const folders: LayerFolder[] = [];
  const others: string[] = [];
  for (const name of await namesIn(dir)) {
    if (!(await isFolder(join(dir, name)))) {
      others.push(name);
      continue;
    }
    const files: LayerFolder["files"] = new Map();
    for (const entry of await namesIn(join(dir, name))) {
      const label = /^(.+?)(#[\d.]*)?\.(png|svg)$/i.exec(entry)?.[1]?.trim().normalize();
      const found = label === undefined ? undefined : await findLayer(dir, `${name}/${entry}`);
      if (label === undefined || found === undefined) {
        others.push(`${name}/${entry}`);
        continue;
      }
      const twin = files.get(label);
      if (twin !== undefined && !(await haveSameBytes(twin.path, found.path))) {
        throw new TraitkitError(`${twin.file} and ${found.file} are both the layer of ${quote(label)}. Remove one.`);
      }
      files.set(label, found);
    }
    if (files.size > 0) folders.push({ name, files });
  }
  if (folders.length > 0) return { folders, others };
  throw new TraitkitError(`${dir} has no layers. They go in a folder for each trait, as in ${dir}/Hat/Crown.png.`);
}

export async function haveSameBytes(path: string, other: string): Promise<boolean> {
  return (await readFile(path)).equals(await readFile(other));
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() === true;
}

async function namesIn(dir: string): Promise<string[]> {
  return (await readdir(dir)).filter((name) => !/^(\.|Thumbs\.db$)/.test(name)).sort();
}
