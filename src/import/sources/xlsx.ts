import { TraitkitError } from "../../common/errors.js";
import { JsonNumber } from "../../common/json.js";
import { listed, quote } from "../../common/text.js";
import { canonicalDecimal } from "../../traits/decimal.js";
import type { TraitValue } from "../../traits/trait.js";
import { checkTokenCount, checkTokenSize, type Reading } from "../entry.js";
import { EPOCH_DAY, SECONDS_A_DAY } from "../parse-cell.js";
import { findHeader, HEAD_ROWS, headerScore, isBlank, tableReader } from "./table.js";
import type { Row } from "./table-row.js";
import { openWorkbook, unescaped, walkXml, type NumberFormat, type Workbook } from "./workbook.js";

interface Sheet {
  name: string;
  xml: Buffer;
  head: Row[];
}

const MAX_COLUMNS = 16_384;

const DAYS_TO_1904 = 1462;

/** Reads the sheet of an xlsx file that holds the tokens. */
export function readXlsx(zip: Buffer, file: string, reading: Reading): void {
  const workbook = openWorkbook(zip, file);
  const { name, xml, head } = chooseSheet(workbook, reading);
  const unit = `${file}${workbook.sheets.length > 1 ? ` sheet ${quote(name)}` : ""} row`;
  const table = tableReader(unit, head, reading);
  checkTokenCount(file, countRows(xml) - table.header.number);

  const merges = mergesIn(xml);
  walkSheet(xml, workbook, {
    take(row) {
      if (row.number > table.header.number) fillMerged(row, merges);
      const place = `${unit} ${row.number}`;
      checkTokenSize(place, Buffer.byteLength(row.cells.join("")));
      table.add(row);
    },
    percent: () => reading.notes.add("Cells shown as percentages were read as the numbers behind them: 10% is 0.1."),
    uncomputed: (cell) => refuseUncomputed(file, cell),
  });
  table.end();
}

/** Every row of each visible sheet, for a table that is not one of tokens. */
export function sheetRows(zip: Buffer, file: string): { name: string; rows: Row[] }[] {
  const workbook = openWorkbook(zip, file);
  const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
  return visible.map(({ name, xml }) => {
    const rows: Row[] = [];
    walkSheet(xml(), workbook, { take: (row) => rows.push(row), uncomputed: (cell) => refuseUncomputed(file, cell) });
    return { name, rows };
  });
}

function refuseUncomputed(file: string, cell: string): never {
  throw new TraitkitError(`${file}: the formula in ${cell} has no saved result. Open the file and save it again.`);
}

function chooseSheet(workbook: Workbook, { options, notes }: Reading): Sheet {
  const { file, sheets } = workbook;
  const names = listed(sheets.map(({ name }) => quote(name)));
  const wanted = options.sheet?.trim().toLowerCase();
  const candidates = sheets
    .filter(({ name, isHidden }) => (wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted))
    .map(({ name, xml: unpack }) => {
      const [xml, head] = [unpack(), [] as Row[]];
      const most = Math.max(HEAD_ROWS, options.headerRow ?? 0);
      walkSheet(xml, workbook, {
        take: (row) => head.length < most && head.push(row),
        isDone: () => head.length >= most,
      });
      const header = findHeader(head, options);
      const isTable = header !== undefined && header.cells.filter((cell) => !isBlank(cell)).length > 1;
      return { name, xml, head, score: header === undefined ? -1 : headerScore(header, options) * 2 + Number(isTable) };
    })
    .sort((a, b) => b.score - a.score);

  const [best, second] = candidates;
  if (best === undefined) throw new TraitkitError(`${file} has the sheets ${names}. Name one of them with --sheet.`);
  if (second?.score === best.score && best.score >= 0) {
    const flags = candidates.filter(({ score }) => score === best.score).map(({ name }) => `--sheet ${quote(name)}`);
    throw new TraitkitError(`${file} has several sheets that may hold the tokens. Choose with ${listed(flags)}.`);
  }
  const others = sheets.map(({ name }) => name).filter((name) => name !== best.name && wanted === undefined);
  notes.list(`Read the sheet ${quote(best.name)} (see --sheet), and not`, others);
  return best;
}

interface SheetVisitor {
  take(row: Row): void;
  percent?(): void;
  uncomputed?(cell: string): void;
  isDone?(): boolean;
}

function walkSheet(xml: Buffer, workbook: Workbook, visitor: SheetVisitor): void {
  let row: Row = { number: 0, cells: [] };
  let cell: Record<string, string> = {};
  let [content, isContent, isFormula, column] = ["", false, false, -1];
  walkXml(xml, workbook.file, {
    isDone: visitor.isDone,
    text: (text) => isContent && (content += text),
    open(name, attributes) {
      isContent = name === "v" || name === "t";
      if (name === "f") isFormula = true;
      else if (name === "row") [row, column] = [{ number: Number(attributes.r ?? row.number + 1), cells: [] }, -1];
      else if (name === "c") {
        [cell, content, isFormula] = [attributes, "", false];
        column = attributes.r === undefined ? column + 1 : columnOf(attributes.r);
      }
    },
    close(name) {
      isContent = false;
      if (name === "row" && row.cells.length > 0) visitor.take(row);
      if (name !== "c") return;
      if (content === "" && isFormula && cell.t !== "str") visitor.uncomputed?.(cell.r ?? `row ${row.number}`);
      if (content === "") return;
      const format = workbook.formats[Number(cell.s ?? 0)];
      if (format === "percent") visitor.percent?.();
      while (row.cells.length < column) row.cells.push("");
      row.cells[column] = valueOf(content, cell.t ?? "n", format, workbook);
    },
  });
}

function valueOf(content: string, type: string, format: NumberFormat, { strings, is1904 }: Workbook): TraitValue {
  if (type === "s") return strings[Number(content)] ?? "";
  if (type === "b") return content === "1" || content === "true";
  const number = Number(content);
  if (type !== "n" || !Number.isFinite(number)) return unescaped(content);

  if (format === "date" && number > 0 && number < 2_958_466) {
    // The 1900 system counts a 29 February that the year did not have.
    const days = number - EPOCH_DAY + (is1904 ? DAYS_TO_1904 : Number(number < 60));
    const iso = new Date(Math.round(days * SECONDS_A_DAY) * 1000).toISOString();
    return iso.slice(0, 19).replace("T00:00:00", "").replace("T", " ");
  }
  if (format === "time" && number >= 0) {
    const seconds = Math.round(number * SECONDS_A_DAY);
    const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
    return parts.map((part) => String(part).padStart(2, "0")).join(":");
  }
  if (typeof format === "number" && /^\d+$/.test(content)) return content.padStart(format, "0");
  if (/^-?\d+$/.test(content)) return new JsonNumber(canonicalDecimal(content));
  // A cell holds a float, and shows its first 15 digits: 1.1 is saved as 1.1000000000000001. A larger number keeps its
  // exponent, which marks it as rounded.
  const shown = number.toPrecision(15);
  return new JsonNumber(Math.abs(number) < 1e15 ? canonicalDecimal(shown) : shown);
}

function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; reference.charCodeAt(index) >= 65; index++)
    column = column * 26 + (reference.charCodeAt(index) & 31);
  return Math.min(column, MAX_COLUMNS) - 1;
}

/** Cells merged downward, by their first row; and those that reach the row being read, by their column. */
interface Merges {
  starting: Map<number, { column: number; last: number }[]>;
  running: Map<number, { value: TraitValue; last: number }>;
}

// Merges are listed after the rows, which need them.
function mergesIn(xml: Buffer): Merges {
  const starting: Merges["starting"] = new Map();
  const tail = xml.toString("latin1", Math.max(0, xml.lastIndexOf("sheetData>")));
  for (const [, from = "", first, last] of tail.matchAll(/mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"/g)) {
    starting.set(Number(first), [
      ...(starting.get(Number(first)) ?? []),
      { column: columnOf(from), last: Number(last) },
    ]);
  }
  return { starting, running: new Map() };
}

// A value in cells that are merged downward belongs to each of their rows.
function fillMerged({ number, cells }: Row, { starting, running }: Merges): void {
  for (const { column, last } of starting.get(number) ?? []) running.set(column, { value: cells[column] ?? "", last });
  for (const [column, { value, last }] of running) {
    if (number > last) continue;
    while (cells.length < column) cells.push("");
    cells[column] = value;
  }
}

// The rows that hold a value, counted without parsing, so that a sheet past the limit is refused at once.
function countRows(xml: Buffer): number {
  const [value, rowEnd] = [Buffer.from("</v>"), Buffer.from("</row>")];
  let count = 0;
  for (let index = xml.indexOf(value); index !== -1; count++) {
    const end = xml.indexOf(rowEnd, index);
    index = end === -1 ? -1 : xml.indexOf(value, end);
  }
  return count;
}
