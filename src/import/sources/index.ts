import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { at, TraitkitError } from "../../common/errors.js";
import { parseJson, type Json } from "../../common/json.js";
import { counted, listed } from "../../common/text.js";
import { checkTokenCount, checkTokenSize, type Reading } from "../entry.js";
import { readCsv } from "./csv.js";
import { toUtf8 } from "./encoding.js";
import { nameReader, type Source } from "./files.js";
import { readItems, readJsonFile, type Item } from "./json.js";
import { longestList, skipSpace } from "./json-spans.js";
import { pageAt } from "./token-lists.js";
import { withoutTwins } from "./twins.js";

const JSON_NAME = /\.(json|jsonl|ndjson)$/i;
const MAX_FILE_BYTES = 2 ** 31 - 1;

/** A JSON file above this size takes long enough to load that its tokens are counted first. */
const LARGE_FILE_BYTES = 1 << 26;

/** Hands every token of a source to the reading. */
export async function readSource({ dir, content, skipped }: Source, reading: Reading): Promise<void> {
  reading.notes.list(`Skipped ${counted(skipped.length, "other file")} in the folder`, skipped);
  if (typeof content !== "string") return readTokenFiles(dir, content, reading);

  const [name, { size }] = [basename(content), statSync(content)];
  if (size > MAX_FILE_BYTES) throw new TraitkitError(`${name} is larger than 2 GB, which is the limit.`);
  if (size > LARGE_FILE_BYTES && JSON_NAME.test(name)) checkTokenCount(name, longestList(content));
  const raw = readFileSync(content);
  if (isWorkbook(raw, name)) return (await import("./xlsx.js")).readXlsx(raw, name, reading);

  const bytes = toUtf8(raw, name, reading);
  if (skipSpace(bytes, 0) === bytes.length) throw new TraitkitError(`${name} is empty.`);
  const isJson = JSON_NAME.test(name) || /^\s*(\{\s*["}]|\[\s*[{\]])/.test(bytes.toString("latin1", 0, 200));
  if (isJson) readJsonFile({ name, bytes }, nameReader([name], reading)(name), reading);
  else readCsv(bytes, name, reading);
}

/** Whether a file is an xlsx workbook. Fails on a workbook that cannot be read. */
export function isWorkbook(raw: Buffer, name: string): boolean {
  const magic = raw.toString("hex", 0, 4);
  if (magic !== "d0cf11e0") return magic === "504b0304";
  throw new TraitkitError(`${name} is an old xls workbook, or has a password. Save it as plain xlsx or as CSV.`);
}

/** Reads a JSON file that is not a token's. */
export function readJsonAt(path: string, reading: Pick<Reading, "options" | "notes">): Json {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() !== true)
    throw new TraitkitError(`there is no file ${path}.`);
  const text = toUtf8(readFileSync(path), basename(path), reading).toString();
  return at(basename(path), () => parseJson(text));
}

function readTokenFiles(dir: string, all: string[], reading: Reading): void {
  checkTokenCount(dir, all.length);
  const { names, hex } = withoutTwins(dir, all, reading);
  const { firstId } = reading.options;
  if (firstId !== undefined) names.sort(new Intl.Collator("en", { numeric: true }).compare);
  const idIn = nameReader(names, reading, hex);
  const load = (name: string): Item => {
    if (statSync(join(dir, name)).size > LARGE_FILE_BYTES) checkTokenSize(name, Infinity);
    const bytes = toUtf8(readFileSync(join(dir, name)), name, reading);
    return {
      file: { name, bytes },
      span: { start: skipSpace(bytes, 0), end: bytes.length },
      place: name,
      id: idIn(name),
    };
  };
  const first = load(names[0] ?? "");
  const arePages = Boolean(pageAt(first.file, first.span, reading)?.length);
  if (firstId !== undefined && !arePages) {
    const numbered = listed(names.map((name, index) => `${name} is ${firstId + BigInt(index)}`));
    reading.notes.add(`Numbered the files in the order of their names: ${numbered}.`);
  }
  readItems(names.length, reading, function* () {
    for (const name of names) {
      const item = load(name);
      const spans = arePages ? pageAt(item.file, item.span, reading) : undefined;
      if (spans === undefined) yield firstId === undefined ? item : { ...item, keptName: name };
      // A page's number is no token's id, but the file of one Cardano asset is that token's.
      const id = spans?.length === 1 && spans[0]?.key !== undefined ? item.id : undefined;
      for (const [index, span] of spans?.entries() ?? [])
        yield { ...item, span, id, place: `${name} item ${index + 1}` };
    }
  });
}
