import type { Collection } from "../collection/collection.js";
import { stringifyJson } from "../common/json.js";
import type { Losses } from "./losses.js";

/** One file of an export. An export has no subfolders. */
export interface ExportFile {
  name: string;
  content: string | Iterable<string | Uint8Array>;
}

/** The settings that single formats take. */
export interface FormatOptions {
  /** `tableland`: the chain that the tables are on. Ethereum, if absent. */
  chainId?: number;
  /** `tableland`: the ids that the registry gave the tokens table and the attributes table. */
  tableIds?: readonly [bigint, bigint];
  /** `nep177`: the SHA-256 of what a link points at, where that can be known. */
  mediaHash?: (link: string) => Promise<Uint8Array | undefined>;
}

export interface FormatContext extends FormatOptions {
  losses: Losses;
  note(message: string): void;
}

export interface Rendering {
  /** Made one at a time. The losses are complete once the last has been read. */
  files: Iterable<ExportFile> | AsyncIterable<ExportFile>;
  /** The `metadata.uri` under which the files are found, for a format that a contract can point at. */
  uri?: string;
}

export type Format = (collection: Collection, context: FormatContext) => Rendering;

export function jsonFile(name: string, json: unknown): ExportFile {
  return { name, content: `${stringifyJson(json, 2)}\n` };
}

/** The trait document, which lets an import restore types, bounds and rules. */
export function traitsFile({ document }: Collection): ExportFile {
  return jsonFile("traits.json", document.json);
}
