import { isUtf8 } from "node:buffer";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import type { Reading } from "../entry.js";
import { foreignWords } from "./western.js";

const MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const CODE_PAGES = [
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "windows-1254",
  "macintosh",
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
];

/** A text file as UTF-8 with no byte-order mark, from whichever encoding it marks or plainly has. */
export function toUtf8(bytes: Buffer, file: string, { options, notes }: Pick<Reading, "options" | "notes">): Buffer {
  const start = bytes.toString("hex", 0, 4);
  const [mark = "", marked] = MARKS.find(([hex]) => start.startsWith(hex)) ?? [];
  const body = bytes.subarray(mark.length / 2);
  const encoding = marked ?? options.encoding ?? unmarkedUtf16(body);
  if (encoding === undefined || encoding === "utf-8") {
    if (body.subarray(0, 512).filter((byte) => byte === 0).length > 3) {
      throw new TraitkitError(`${file} is not a text file. Give JSON, JSON Lines, CSV, TSV or xlsx.`);
    }
    if (isUtf8(body)) return body;
  }

  const text = decode(body, encoding ?? "windows-1252");
  if (text !== undefined && encoding !== undefined) return Buffer.from(text);
  if (encoding !== undefined) throw new TraitkitError(`${file} is not valid ${encoding}. Save it again as UTF-8.`);
  const foreign = foreignWords(text ?? "");
  if (text === undefined || foreign.length > 0) throw unknownEncoding(body, text ?? "", foreign, file);
  const sample =
    /[a-zA-Z]{0,20}[^\P{L}\p{ASCII}]\p{L}{0,20}/u.exec(text)?.[0] ?? /\w{0,20}\P{ASCII}\w{0,20}/u.exec(text)?.[0] ?? "";
  notes.add(
    `The text is not UTF-8, and was read as Windows-1252. If ${quote(sample)} looks wrong, give --encoding.`,
    "encoding",
  );
  return Buffer.from(text);
}

/** A function that gives the line of a byte offset. Offsets must come in rising order. */
export function lineCounter(bytes: Buffer): (offset: number) => number {
  const lineEnd = bytes.includes(0x0a) ? 0x0a : 0x0d;
  let line = 1;
  let next = bytes.indexOf(lineEnd);
  return (offset) => {
    for (; next !== -1 && next < offset; line++) next = bytes.indexOf(lineEnd, next + 1);
    return line;
  };
}

// Separators, digits and line ends are ASCII, which UTF-16 pairs with a zero byte on one side.
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 512);
  const [even = 0, odd = 0] = [0, 1].map((side) => head.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) <= head.length / 8 || Math.min(even, odd) > head.length / 32) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decode(bytes: Buffer, encoding: string): string | undefined {
  if (encoding.startsWith("utf-32")) return undefined;
  try {
    // Streaming avoids the shortcut by which some versions of Node read Windows-1252 as Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (!(error instanceof RangeError)) return undefined;
    throw new TraitkitError(`--encoding ${quote(encoding)} is not known. Usual ones are ${CODE_PAGES.join(", ")}.`);
  }
}

// Windows-1252 has one byte for each character, so a place in `text` is one in `bytes`.
function unknownEncoding(bytes: Buffer, text: string, foreign: string[], file: string): TraitkitError {
  const samples = (foreign.length > 0 ? foreign : [""]).slice(0, 50).map((word) => {
    const start = Math.max(0, text.indexOf(word));
    const [cell = ""] = /^[^,;\t"\r\n]*/.exec(bytes.toString("latin1", start, start + 40)) ?? [];
    const pages = new Map<string, string>();
    for (const page of CODE_PAGES) {
      const reading = decode(Buffer.from(cell, "latin1"), page);
      if (reading !== undefined && !pages.has(reading)) pages.set(reading, page);
    }
    return { start, pages };
  });
  // The word to show is the one that tells the most code pages apart, and first of all the two Latin ones.
  const score = ({ pages }: (typeof samples)[number]): number =>
    pages.size + 10 * Number([...pages.values()].includes("windows-1250"));
  const { start, pages } = samples.reduce((best, next) => (score(next) > score(best) ? next : best));
  const readings = [...pages].map(([reading, page]) => `--encoding ${page} (${quote(reading)})`);
  return new TraitkitError(
    `${file} line ${lineCounter(bytes)(start)} is not UTF-8, and the file does not say what it is. ` +
      `Save it as UTF-8, or give the one that reads right: ${readings.join(", ")}.`,
  );
}
