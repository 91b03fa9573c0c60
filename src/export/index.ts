import { basename, dirname } from "node:path";
import type { Collection } from "../collection/collection.js";
import { TraitkitError } from "../common/errors.js";
import { silent, type Reporter } from "../common/reporter.js";
import { quote } from "../common/text.js";
import { csv, CSV_FILE } from "./csv.js";
import { erc1155 } from "./erc1155.js";
import type { ExportFile, FormatOptions, Rendering } from "./format.js";
import { imx } from "./imx.js";
import { withPictures } from "./layer-pictures.js";
import { Losses, type Loss } from "./losses.js";
import { nep177 } from "./nep177.js";
import { opensea } from "./opensea.js";
import { writeBeside, writeDirectory } from "./output.js";
import { tableland } from "./tableland.js";
import { tip4 } from "./tip4.js";

const FORMATS = { opensea, erc1155, imx, tableland, tip4, nep177, csv };
export type FormatName = keyof typeof FORMATS;

export interface ExportOptions extends FormatOptions {
  format: FormatName;
  /** A folder. For `csv` it may also be a file whose name ends in `.csv`. */
  out: string;
  /** The collection folder. With it, a collection that has layers also gets its finished pictures, except as `csv`. */
  dir?: string;
  /** Replace an earlier export. */
  force?: boolean;
  reporter?: Reporter;
}

export interface ExportResult {
  tokens: number;
  files: number;
  /** The `metadata.uri` that matches the files, for a format that a contract can point at. */
  uri?: string;
  /** What the format cannot hold. */
  lost: Loss[];
}

/** The format that a user named. A refusal also lists the `others`, which the caller writes itself. */
export function parseFormat(name: string, others: string[] = []): FormatName {
  if (Object.hasOwn(FORMATS, name.toLowerCase())) return name.toLowerCase() as FormatName;
  throw new TraitkitError(
    `there is no format ${quote(name)}. The formats are ${[...Object.keys(FORMATS), ...others].join(", ")}.`,
  );
}

/**
 * Writes a collection in another system's format, whole or not at all.
 *
 * @example const { lost } = await exportCollection(await readFolder(dir), { format: "opensea", out: "build/json" });
 */
export async function exportCollection(collection: Collection, options: ExportOptions): Promise<ExportResult> {
  const { format, out, force = false, reporter = silent } = options;
  if (collection.config.drop?.reveal === "shuffle" && collection.dealing === undefined) {
    const why = "the folder is a shuffled drop, so only the chain knows which row each token shows.";
    if (format !== "csv") throw new TraitkitError(`${why} Launch it, and give --network.`);
    reporter.note(`This sheet's ids are those of rows, and not of tokens: ${why}`);
  }
  const losses = new Losses();
  const note = (message: string): void => reporter.note(message);
  const render = (shown: Collection): Rendering => FORMATS[parseFormat(format)](shown, { ...options, losses, note });
  const { files, uri } =
    options.dir === undefined || collection.config.art === undefined || format === "csv"
      ? render(collection)
      : withPictures(options.dir, collection, render, reporter);

  let written: number;
  if (format === "csv" && /\.csv$/i.test(out)) {
    const renamed: ExportFile[] = [];
    for await (const file of files) renamed.push(file.name === CSV_FILE ? { ...file, name: basename(out) } : file);
    written = await writeBeside(dirname(out), renamed, force);
  } else written = await writeDirectory(out, files, force);
  return { tokens: collection.tokens.length, files: written, uri, lost: losses.list() };
}
