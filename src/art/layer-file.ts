import { isUtf8 } from "node:buffer";
import { readFile, realpath, stat } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { at, TraitkitError } from "../common/errors.js";
import { isMissing } from "../common/files.js";
import { checkSize, decodePng, type Pixels, type Size } from "./pixels.js";
import { parseSvgLayer, type SvgLayer } from "./svg-layer.js";

export type LayerImage = Pixels | SvgLayer;

/** A layer's file that is there, and inside the folder. */
export interface LayerFile {
  /** From the folder. */
  file: string;
  path: string;
  /** Changes when the file is written. */
  stamp: string;
}

const MOST_MEGABYTES = { png: 150, svg: 5 };

/** Undefined if there is no such file. Refuses one that a symbolic link puts outside `dir`. */
export async function findLayer(dir: string, file: string): Promise<LayerFile | undefined> {
  const path = await realpath(join(dir, file)).catch((error: unknown) => {
    const { code } = error as NodeJS.ErrnoException;
    if (isMissing(error) || code === "ENAMETOOLONG") return undefined;
    throw new TraitkitError(`${file}: it cannot be read (${code}).`);
  });
  if (path === undefined) return undefined;
  const within = relative(await realpath(dir), path);
  if (within.split(sep)[0] === ".." || isAbsolute(within)) {
    throw new TraitkitError(`${file}: it is a link that leaves ${dir}. Copy the file into that folder.`);
  }
  const stats = await stat(path);
  if (!stats.isFile()) throw new TraitkitError(`${file}: it is not a file.`);
  const most = MOST_MEGABYTES[isSvg(file) ? "svg" : "png"];
  if (stats.size > most * 1e6) throw new TraitkitError(`${file}: it is past the limit of ${most} MB. Save it smaller.`);
  return { file, path, stamp: `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` };
}

/** Reads a PNG as pixels, or an SVG as checked markup. A refusal names the file. */
export async function readLayer({ file, path }: LayerFile): Promise<LayerImage> {
  const bytes = await readFile(path);
  if (!isSvg(file)) return naming(file, decodePng(bytes));
  return at(file, () => {
    if (!isUtf8(bytes)) throw new TraitkitError("it is not UTF-8. Save it in that encoding.");
    const layer = parseSvgLayer(String(bytes));
    checkSize(layer);
    return layer;
  });
}

/** Refuses a layer whose size is not that of `first`. */
export function checkSameSize(layer: Size & { file: string }, first: Size & { file: string }): void {
  if (layer.width === first.width && layer.height === first.height) return;
  throw new TraitkitError(
    `${layer.file} is ${layer.width} by ${layer.height}, but ${first.file} is ${first.width} by ${first.height}. ` +
      "Save every layer at one size.",
  );
}

/** Puts a file's name before the refusal that `work` may end in. */
export function naming<T>(file: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) =>
    at(file, () => {
      throw error;
    }),
  );
}

function isSvg(file: string): boolean {
  return /\.svg$/i.test(file);
}
