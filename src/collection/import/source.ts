import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { at, TraitkitError } from "../../common/errors.js";
import { isJsonObject, parseJson, type Json } from "../../common/json.js";
import { counted, listed } from "../../common/text.js";
import { ascending } from "../../traits/word.js";
import { readCsv } from "./csv.js";
import { toUtf8 } from "./encoding.js";
import { checkTokenCount, checkTokenSize, type IdClaim, type Reading } from "./entry.js";
import { isIdName } from "./fields.js";
import { skipSpace } from "./json-spans.js";
import { readItems, readJsonFile } from "./json.js";

/** The files that make up a source. */
export interface Source {
  /** The folder that relative links start from. */
  dir: string;
  /** One file that holds every token; or else the names of a file for each. */
  content: string | string[];
  /** A trait document and contract-level metadata that lie among the tokens. */
  traitsFile?: string;
  contractFile?: string;
  skipped: string[];
}

const HEX_NAME = /(?:^|[^0-9a-f])([0-9a-f]{64})$/i;
const JSON_NAME = /^[^.]+$|\.json$/i;
const LIST_NAME = /^_?(metadata|tokens|all)\.json$|\.(csv|tsv|xlsx|jsonl|ndjson)$/i;
const CONTRACT_NAME = /^_?(contract|collection|storefront)([-_ .]?(metadata|uri|level|info))*(\.json)?$/i;
const INNER_FOLDERS = ["json", "metadata", "tokens", "build", "data"];
const MAX_FILE_BYTES = 2 ** 31 - 1;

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
  const traits = names.find((name) => name.toLowerCase() === "traits.json");
  const contract = names.find((name) => CONTRACT_NAME.test(name));
  const others = names.filter((name) => name !== traits && name !== contract);
  const beside = { traitsFile: traits && join(path, traits), contractFile: contract && join(path, contract) };
  const using = (used: string[], content: Source["content"]): Source => {
    const isUsed = new Set(used);
    return { dir: path, content, ...beside, skipped: others.filter((name) => !isUsed.has(name)) };
  };

  const lists = others.filter((name) => LIST_NAME.test(name));
  const singles = others.filter((name) => JSON_NAME.test(name) && !LIST_NAME.test(name));
  const numbered = singles.filter((name) => idInName(name, 16) !== undefined);
  if (numbered.length > 0) {
    const named = singles.filter((name) => idInName(name, 16) === undefined && hasIdField(join(path, name)));
    return using([...numbered, ...named], [...numbered, ...named]);
  }
  const json = singles.filter((name) => name.includes("."));
  const [only, second] = lists.length > 0 ? lists : json;
  if (only !== undefined && second === undefined) return using([only], join(path, only));
  if (lists.length > 1) throw new TraitkitError(`${path} holds several lists: ${listed(lists)}. Name the one to read.`);
  if (json.length > 0) return using(json, json);

  const inner = entries.find((entry) => entry.isDirectory() && INNER_FOLDERS.includes(entry.name.toLowerCase()));
  if (inner === undefined) throw new TraitkitError(`${path} holds no JSON, CSV, TSV or xlsx file of tokens.`);
  const source = findSource(join(path, inner.name));
  return {
    ...source,
    traitsFile: source.traitsFile ?? beside.traitsFile,
    contractFile: source.contractFile ?? beside.contractFile,
  };
}

/** Hands every token of a source to the reading. */
export async function readSource({ dir, content, skipped }: Source, reading: Reading): Promise<void> {
  reading.notes.list(`Skipped ${counted(skipped.length, "other file")} in the folder`, skipped);
  if (typeof content !== "string") return readTokenFiles(dir, content, reading);

  const name = basename(content);
  if (statSync(content).size > MAX_FILE_BYTES)
    throw new TraitkitError(`${name} is larger than 2 GB, which is the limit.`);
  const raw = readFileSync(content);
  const magic = raw.toString("hex", 0, 4);
  if (magic === "504b0304") return (await import("./xlsx.js")).readXlsx(raw, name, reading);
  if (magic === "d0cf11e0") {
    throw new TraitkitError(`${name} is an old xls workbook, or has a password. Save it as plain xlsx or as CSV.`);
  }
  const bytes = toUtf8(raw, name, reading);
  if (skipSpace(bytes, 0) === bytes.length) throw new TraitkitError(`${name} is empty.`);
  const isJson =
    /\.(json|jsonl|ndjson)$/i.test(name) || /^\s*(\{\s*["}]|\[\s*[{\]])/.test(bytes.toString("latin1", 0, 200));
  if (isJson) readJsonFile({ name, bytes }, idInName(name, 16), reading);
  else readCsv(bytes, name, reading);
}

/** Reads a JSON file that is not a token's. */
export function readJsonAt(path: string, reading: Pick<Reading, "options" | "notes">): Json {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() !== true)
    throw new TraitkitError(`there is no file ${path}.`);
  const text = toUtf8(readFileSync(path), basename(path), reading).toString();
  return at(basename(path), () => parseJson(text));
}

function readTokenFiles(dir: string, names: string[], reading: Reading): void {
  checkTokenCount(dir, names.length);
  if (reading.options.firstId !== undefined) {
    throw new TraitkitError("--first-id is for a single file: a folder has no order. Name the ids' field with --id.");
  }
  const radix = radixOf(names, reading);
  readItems(names.length, reading, function* () {
    for (const name of names) {
      checkTokenSize(name, statSync(join(dir, name)).size);
      const bytes = toUtf8(readFileSync(join(dir, name)), name, reading);
      yield { file: { name, bytes }, span: { start: 0, end: bytes.length }, place: name, id: idInName(name, radix) };
    }
  });
}

function idInName(name: string, radix: 10 | 16): IdClaim | undefined {
  const stem = name.replace(/\.json$/i, "");
  const padded = HEX_NAME.exec(stem)?.[1];
  if (padded !== undefined && stem.match(/\d*$/)?.[0].length !== 65) {
    return { source: "file", text: radix === 16 || /\D/.test(padded) ? `0x${padded}` : String(BigInt(padded)) };
  }
  const digits = /^0x[0-9a-f]+$|\d+$/i.exec(stem)?.[0];
  return digits === undefined ? undefined : { source: "file", text: digits };
}

// Generators often pad a decimal id to 64 digits. Such a folder goes from ...09 to ...10 with no ...0a.
function radixOf(names: string[], { options, notes }: Reading): 10 | 16 {
  if (options.id === "file:hex" || options.id === "file:decimal") return options.id === "file:hex" ? 16 : 10;
  const padded = names.map((name) => /(?:^|\D)(0\d{63})(\.json)?$/i.exec(name)?.[1]);
  if (padded.length < 3 || padded.includes(undefined)) return 16;
  const ids = padded.map((digits) => BigInt(digits ?? 0)).sort(ascending);
  const crossings = ids.filter((id, index) => id % 10n === 0n && ids[index - 1] === id - 1n).length;
  const isDense = (ids.at(-1) ?? 0n) - (ids[0] ?? 0n) < 2 * ids.length;
  if (crossings === 0 || !isDense) return 16;
  notes.add(
    "The file names are ids in decimal, padded to 64 digits, and were read so (--id file:hex reads them as hex). " +
      "ERC-1155 clients ask for hex, and would find the wrong file under these names.",
  );
  return 10;
}

function hasIdField(path: string): boolean {
  try {
    const json = parseJson(readFileSync(path, "utf8").trim());
    return isJsonObject(json) && Object.keys(json).some(isIdName);
  } catch {
    // It is then no token, and is listed among the skipped files.
    return false;
  }
}
