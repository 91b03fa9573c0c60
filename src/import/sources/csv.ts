import { CsvError, parse, type Options } from "csv-parse/sync";
import { MAX_TOKEN_BYTES, MAX_TOKENS } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { checkTokenCount, checkTokenSize, type Reading } from "../entry.js";
import { lineCounter } from "./encoding.js";
import { findHeader, HEAD_ROWS, headerScore, tableReader } from "./table.js";
import type { Row } from "./table-row.js";

const SEPARATORS = [",", ";", "\t", "|"];
const SAMPLE_BYTES = 1 << 16;

/** A row, and where it starts in the file. */
type TextRow = Row & { offset: number };

/** Reads a table whose cells are separated by commas, semicolons, tabs or bars. */
export function readCsv(bytes: Buffer, file: string, reading: Reading): void {
  const hint = hintIn(bytes);
  const start = hint?.[0].length ?? 0;
  const separator = reading.options.separator ?? hint?.[1] ?? detectSeparator(bytes, file, reading);
  reading.separator = separator;

  const head: TextRow[] = [];
  const rows = Math.max(HEAD_ROWS, reading.options.headerRow ?? 0);
  eachRow(bytes, file, start, { delimiter: separator, to: rows }, (row) => head.push(row));
  const table = tableReader(`${file} line`, head, reading);
  // The parser is slow on rows of another length than its first, so it starts again at the header.
  const { offset } = table.header as TextRow;
  if (bytes.length > MAX_TOKENS) checkTokenCount(file, countRows(bytes.subarray(offset), separator) - 1);
  eachRow(bytes, file, offset, { delimiter: separator }, (row) => {
    reading.options.reporter?.progress("Reading", row.offset, bytes.length);
    table.add(row);
  });
  table.end();
  reading.options.reporter?.progress("Reading", bytes.length, bytes.length);
}

/** Every row of a table that is not one of tokens, by the separator under which `score` rates its first rows best. */
export function csvRows(bytes: Buffer, file: string, score: (head: Row[]) => number): Row[] {
  const hint = hintIn(bytes);
  const rated = [...SEPARATORS, " "].map((one) => ({ one, score: score(sampleRows(bytes, file, one)) }));
  const delimiter = hint?.[1] ?? rated.reduce((best, next) => (next.score > best.score ? next : best)).one;
  const rows: Row[] = [];
  eachRow(bytes, file, hint?.[0].length ?? 0, { delimiter }, (row) => rows.push(row));
  return rows;
}

/** Excel's first line that names the separator. */
function hintIn(bytes: Buffer): RegExpExecArray | null {
  return /^"?sep=(.)"?[,;\t]*(\r\n?|\n)/i.exec(bytes.toString("latin1", 0, 300));
}

function sampleRows(bytes: Buffer, file: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    eachRow(bytes.subarray(0, SAMPLE_BYTES), file, 0, { delimiter, to: HEAD_ROWS }, (row) => rows.push(row));
  } catch (error) {
    // A wrong separator, or the end of the sample, may cut a quoted cell. The rows before it still count.
    if (!(error instanceof TraitkitError)) throw error;
  }
  return rows;
}

function eachRow(bytes: Buffer, file: string, start: number, options: Options, take: (row: TextRow) => void): void {
  const lineOf = lineCounter(bytes);
  let offset = start;
  try {
    parse(bytes.subarray(start), {
      ...options,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      // Trimming after a closing quote refuses `"Grim Shout" Wand`, so it is only for files that pad their columns.
      rtrim: /" +[,;\t\r\n]/.test(bytes.toString("latin1", start, start + SAMPLE_BYTES)),
      max_record_size: 2 * MAX_TOKEN_BYTES,
      on_record: (cells, { bytes: end }) => {
        const number = lineOf(offset);
        checkTokenSize(`${file} line ${number}`, start + end - offset);
        take({ number, cells, offset });
        offset = start + end;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const reason =
      error.code === "CSV_MAX_RECORD_SIZE"
        ? "a token may take 1 MB at most, and this row takes more, or has a quote that is never closed"
        : 'a quote is not closed where its cell ends. Inside a quoted cell, write a quote as ""';
    throw new TraitkitError(`${file} line ${lineOf(offset)}: ${reason}.`);
  }
}

// The right separator gives a header with usual names, and rows that are as long as it.
function detectSeparator(bytes: Buffer, file: string, { options }: Reading): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const scores = SEPARATORS.filter((separator) => sample.includes(separator)).map((delimiter) => {
    const rows = sampleRows(sample, file, delimiter);
    const header = findHeader(rows, options);
    const width = header?.cells.length ?? 0;
    if (header === undefined || width < 2) return { delimiter, score: 0 };
    const even = rows.filter((row) => row.cells.length === width).length;
    return { delimiter, score: (headerScore(header, options) * 100 + even) * 1000 + Math.min(width, 999) };
  });
  return scores.reduce((best, next) => (next.score > best.score ? next : best), { delimiter: ",", score: 0 }).delimiter;
}

// Much quicker than parsing, so that a file past the limit is refused at once.
function countRows(bytes: Buffer, separator: string): number {
  const between = separator.charCodeAt(0);
  let [count, isQuoted, isFilled] = [0, false, false];
  for (let index = 0; index < bytes.length && count <= MAX_TOKENS + 1; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === 0x22) isQuoted = !isQuoted;
    else if (byte === 0x0a || byte === 0x0d) isFilled &&= isQuoted;
    else if (!isFilled && byte > 0x20 && byte !== between) [count, isFilled] = [count + 1, true];
  }
  return count;
}
