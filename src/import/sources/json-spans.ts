import { closeSync, openSync, readSync } from "node:fs";
import { MAX_TOKEN_BYTES, MAX_TOKENS } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import { parseJson, type Json } from "../../common/json.js";
import { checkTokenCount } from "../entry.js";
import { lineCounter } from "./encoding.js";

/**
 * Where a value lies in a JSON file. A large file is cut into these and parsed a token at a time, which bounds the
 * memory, gives each token a line, and lets a file past a limit be refused before any parsing.
 */
export interface Span {
  start: number;
  end: number;
  key?: string;
}

/** A file's bytes, and its name for messages. */
export interface JsonFile {
  name: string;
  bytes: Buffer;
}

const LINE_FEED = 0x0a;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
export const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** The first offset from `index` on that is not white space. */
export function skipSpace(bytes: Buffer, index: number): number {
  while (index < bytes.length && (bytes[index] ?? 0) <= 0x20) index++;
  return index;
}

/** The members of the array or object that opens at `open`, and where it ends. */
export function membersOf(file: JsonFile, open: number): { members: Span[]; end: number } {
  const { bytes } = file;
  const close = bytes[open] === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
  const members: Span[] = [];
  let index = skipSpace(bytes, open + 1);
  const expect = (isMet: boolean, what: string): void => {
    if (!isMet) throw malformed(file, members.at(-1), index, what);
  };
  while (bytes[index] !== close || members.length > 0) {
    let key: string | undefined;
    if (close === CLOSE_OBJECT) {
      expect(bytes[index] === QUOTE, "a key in double quotes");
      const end = endOfValue(bytes, index);
      key = parseSpan(file, { start: index, end }) as string;
      index = skipSpace(bytes, end);
      expect(bytes[index] === COLON, "a colon");
      index = skipSpace(bytes, index + 1);
    }
    const end = endOfValue(bytes, index);
    expect(end > index, key === undefined && members.length > 0 ? "a value after the comma" : "a value");
    checkTokenCount(file.name, members.push({ start: index, end, key }));
    index = skipSpace(bytes, end);
    if (bytes[index] === close) break;
    expect(bytes[index] === COMMA, `a comma or ${String.fromCharCode(close)}`);
    index = skipSpace(bytes, index + 1);
  }
  return { members, end: index + 1 };
}

/** The values that follow each other in a file of JSON Lines. */
export function valuesOf(file: JsonFile): Span[] {
  const values: Span[] = [];
  for (let start = skipSpace(file.bytes, 0); start < file.bytes.length;) {
    if (file.bytes[start] !== OPEN_OBJECT) throw malformed(file, values.at(-1), start, "an object");
    const end = endOfValue(file.bytes, start);
    checkTokenCount(file.name, values.push({ start, end }));
    start = skipSpace(file.bytes, end);
  }
  return values;
}

/** Parses one value. An error names its line and column in the whole file. */
export function parseSpan({ name, bytes }: JsonFile, { start, end }: Span): Json {
  const text = bytes.toString("utf8", start, end);
  try {
    return parseJson(text);
  } catch {
    const line = lineCounter(bytes)(start);
    const column = start - bytes.subarray(0, start).lastIndexOf(LINE_FEED) - 1;
    return at(name, () => parseJson("\n".repeat(line - 1) + " ".repeat(column) + text));
  }
}

/** The most objects that follow each other near the top of a file, counted in passing, without loading it. */
export function longestList(path: string): number {
  const [file, chunk] = [openSync(path, "r"), Buffer.allocUnsafe(1 << 20)];
  const counts = [0, 0, 0, 0];
  let [depth, isText, index, most] = [0, false, 0, 0];
  try {
    for (let size = readSync(file, chunk); size > 0 && most <= MAX_TOKENS; size = readSync(file, chunk)) {
      for (; index < size; index++) {
        const byte = chunk[index];
        if (byte === QUOTE) isText = !isText;
        else if (isText) index += byte === BACKSLASH ? 1 : 0;
        else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
        else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && ++depth <= 3 && depth > 0) {
          most = Math.max(most, (counts[depth - 1] = (counts[depth - 1] ?? 0) + 1));
          counts[depth] = 0;
        }
      }
      index -= size;
    }
  } finally {
    closeSync(file);
  }
  return most;
}

// Only finds the end: whether the value is valid is for the parser to say.
function endOfValue(bytes: Buffer, start: number): number {
  const { length } = bytes;
  let depth = 0;
  for (let index = start; index < length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === QUOTE) {
      for (index++; index < length; index++) {
        const inner = bytes[index];
        if (inner === QUOTE) break;
        if (inner === BACKSLASH) index++;
        else if (inner === LINE_FEED) return index + 1;
      }
      if (depth === 0) return index + 1;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (--depth <= 0) return depth === 0 ? index + 1 : index;
    } else if (depth === 0 && (byte === COMMA || byte <= 0x20)) return index;
  }
  return length;
}

// A fault inside the value before is the likelier cause, and the parser describes it better.
function malformed(file: JsonFile, before: Span | undefined, index: number, wanted: string): TraitkitError {
  if (before !== undefined && before.end - before.start <= MAX_TOKEN_BYTES) parseSpan(file, before);
  const place = index < file.bytes.length ? `at line ${lineCounter(file.bytes)(index)}` : "before the end of the file";
  return new TraitkitError(`${file.name}: invalid JSON: expected ${wanted} ${place}.`);
}
