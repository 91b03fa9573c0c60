import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { MAX_TOKEN_BYTES } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { listed } from "../../common/text.js";
import { ascending } from "../../traits/word.js";
import type { IdClaim, Reading } from "../entry.js";

/** The files that make up a source. */
export interface Source {
  /** The folder that relative links start from. */
  dir: string;
  /** The path of one file that holds every token; or else the names of a file for each. */
  content: string | string[];
  /** A trait document and contract-level metadata that lie among the tokens. */
  traitsFile?: string;
  contractFile?: string;
  skipped: string[];
}

const JSON_NAME = /^[^.]+$|\.json$/i;
const LIST_NAME = /^_?(metadata|tokens|all)\.json$|\.(csv|tsv|xlsx|jsonl|ndjson)$/i;
const CONTRACT_NAME = /^_?(contract|collection|storefront)([-_ .]?(metadata|uri|level|info))*(\.json)?$/i;
const INNER_FOLDERS = ["json", "metadata", "tokens", "build", "data"];

/** Finds what there is to read at a path. */
export function findSource(path: string): Source {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) throw new TraitkitError(`there is no file or folder ${path}.`);
  if (!stats.isDirectory()) return { dir: dirname(path), content: path, skipped: [] };

  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !/^(\.|~\$)/.test(name));
  const names = entries.flatMap((entry) => (entry.isDirectory() ? [] : [entry.name])).sort();
  if (names.includes("collection.json") && names.includes("tokens.jsonl")) {
    throw new TraitkitError(`${path} is a collection folder already. Use it as it is, or "nft export" it.`);
  }
  // Generators use these names for other things too: a table of rarities, or the list of all tokens.
  const traits = names.find(
    (name) => /^traits\.json$/i.test(name) && /data_?type|"traits":\{\}/i.test(peek(path, name)),
  );
  // Metaplex describes a collection as it does a token, with one list of attributes at most.
  const most = names.some((name) => /^\d+\.json$/i.test(name)) ? 1 : 0;
  const contract = names.find((name) => {
    const start = CONTRACT_NAME.test(name) ? peek(path, name) : "";
    return /^\W?\{/.test(start) && start.split('"attributes"').length - 1 <= most;
  });
  const beside = { traitsFile: traits && join(path, traits), contractFile: contract && join(path, contract) };
  const others = names.filter((name) => name !== traits && name !== contract);

  const used = tokenFiles(path, others);
  const [only, second] = used;
  if (only !== undefined) {
    const isUsed = new Set(used);
    const content = second === undefined ? join(path, only) : used;
    return { dir: path, content, ...beside, skipped: others.filter((name) => !isUsed.has(name)) };
  }
  const [inner] = INNER_FOLDERS.flatMap((name) =>
    entries.filter((entry) => entry.isDirectory() && entry.name.toLowerCase() === name),
  );
  if (inner === undefined) {
    const folders = foldersWithTokens(path, 3);
    const wayOn = folders.length === 0 ? "" : ` These folders in it do: ${listed(folders)}. Name the one to read.`;
    throw new TraitkitError(`${path} holds no JSON, CSV, TSV or xlsx file of tokens.${wayOn}`);
  }
  const source = findSource(join(path, inner.name));
  const { traitsFile = beside.traitsFile, contractFile = beside.contractFile } = source;
  return { ...source, traitsFile, contractFile, skipped: [...source.skipped, ...others] };
}

/** A function that gives the id in each of these files' names. How to read 64 digits depends on them all. */
export function nameReader(
  names: readonly string[],
  reading: Reading,
  hex?: ReadonlySet<string>,
): (name: string) => IdClaim | undefined {
  const all = names.flatMap((name) => digitsIn(name) ?? []);
  const isHex = all.every((digits) => digits.length === 64) && !isPaddedDecimal(all, reading);
  return (name) => {
    const digits = digitsIn(name);
    if (digits === undefined) return undefined;
    const isDecimal = !isHex && hex?.has(name) !== true && /^\d+$/.test(digits);
    return { source: "file", text: isDecimal ? String(BigInt(digits)) : digits.replace(/^(0x)?/i, "0x") };
  };
}

function foldersWithTokens(dir: string, depth: number): string[] {
  const entries = readdirSync(dir, { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name));
  return folders.flatMap(({ name }) => {
    const path = join(dir, name);
    if (readdirSync(path).some((file) => /\.json$/i.test(file) || LIST_NAME.test(file))) return [path];
    return depth > 1 ? foldersWithTokens(path, depth - 1) : [];
  });
}

function tokenFiles(dir: string, names: string[]): string[] {
  const lists = names.filter((name) => LIST_NAME.test(name));
  const singles = names.filter((name) => JSON_NAME.test(name) && !LIST_NAME.test(name));
  const numbered = singles.filter((name) => digitsIn(name) !== undefined);
  // Among 1.json, 2.json and so on, hidden_0.json is not token 0.
  const bare = numbered.filter((name) => digitsIn(name) === stemOf(name));
  const tokens = new Set(bare.length > numbered.length / 2 ? bare : numbered);
  if (tokens.size > 0) {
    return singles.filter((name) => tokens.has(name) || /^\W?\{.*"(token_?)?id":/is.test(peek(dir, name)));
  }
  if (lists.length > 1) throw new TraitkitError(`${dir} holds several lists: ${listed(lists)}. Name the one to read.`);
  return lists.length > 0 ? lists : singles.filter((name) => name.includes(".") && !/^traits\.json$/i.test(name));
}

/** The start of a file without white space, for telling what kind it is. Zero bytes go too, for UTF-16's sake. */
function peek(dir: string, name: string): string {
  return readFileSync(join(dir, name))
    .toString("utf8", 0, MAX_TOKEN_BYTES)
    .replace(/[\s\0\ufffd]/g, "");
}

function stemOf(name: string): string {
  return name.replace(/\.json$/i, "");
}

function digitsIn(name: string): string | undefined {
  return /^(0x[0-9a-f]+|\d+)$|[0-9a-f]{64}$|\d+$/i.exec(stemOf(name))?.[0];
}

// Generators often pad a decimal id to 64 digits. Such a folder goes from ...09 to ...10, with no ...0a.
function isPaddedDecimal(names: readonly string[], { options, notes }: Reading): boolean {
  if (options.id === "file:hex" || options.id === "file:decimal") return options.id === "file:decimal";
  if (names.some((digits) => /\D/.test(digits))) return false;
  const ids = names.map(BigInt).sort(ascending);
  if (!ids.some((id, index) => id % 10n === 0n && ids[index - 1] === id - 1n)) return false;
  const isDecimal = ids.length >= 10 && (ids.at(-1) ?? 0n) - (ids[0] ?? 0n) < 2 * ids.length;
  notes.add(
    isDecimal
      ? "The file names are ids in decimal, padded to 64 digits, and were read so (--id file:hex reads them as hex). " +
          "ERC-1155 clients ask for hex, and would find the wrong file under these names."
      : "The file names were read as hex, so that ...10 is token 16. --id file:decimal reads them as decimal.",
  );
  return isDecimal;
}
