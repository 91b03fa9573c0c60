import { at, TraitkitError } from "../../common/errors.js";
import { counted, quote } from "../../common/text.js";
import type { TraitValue } from "../../traits/trait.js";
import { isJsonText, readAttributes } from "../dialects/attributes.js";
import { engineHead, isMarked } from "../dialects/engine-sheet.js";
import { flattened, type Flattened } from "../dialects/flattened.js";
import { keepExtra, type Entry, type Reading } from "../entry.js";
import {
  fold,
  holdsTraits,
  isBracketed,
  isIdName,
  isKnownName,
  planFields,
  readField,
  unguarded,
  type Field,
} from "../field-roles.js";
import type { ReadOptions } from "../options.js";
import { idIn, trailingNumber } from "../token-ids.js";
import { tokenReader } from "./json-token.js";
import type { Row } from "./table-row.js";

/** How many rows at the top are searched for the header. */
export const HEAD_ROWS = 50;

const TOTAL = /^(grand )?(totals?|sum):?$/i;

export function isBlank(cell: TraitValue): boolean {
  return typeof cell === "string" && cell.trim() === "";
}

/** How surely a row is a header: 2 if it names the id, 1 if it has another usual name, else 0. */
export function headerScore({ cells }: Row, options: ReadOptions): number {
  const names = cells.filter((cell) => !isBlank(cell)).map(String);
  if (names.some((name) => isIdName(name) || (options.id !== undefined && fold(name) === fold(options.id)))) return 2;
  return names.some((name) => isKnownName(name) || holdsTraits(name)) ? 1 : 0;
}

/** The header among the first rows of a table, which may start with a title. */
export function findHeader(head: readonly Row[], options: ReadOptions): Row | undefined {
  if (options.headerRow !== undefined) return head.find((row) => row.number === options.headerRow);
  const { names = [] } = engineHead(head) ?? {};
  const named = names.find((row) => headerScore(row, options) === 2) ?? names[0];
  if (named !== undefined) return named;
  const filled = (row: Row): number => row.cells.filter((cell) => !isBlank(cell)).length;
  const widest = Math.max(1, ...head.map(filled));
  // A header names every column, so no row of data is fuller, and it cannot come after the first full row.
  const candidates = head.slice(0, head.findIndex((row) => filled(row) === widest) + 1);
  const nearlyFull = candidates.filter((row) => filled(row) > widest / 2 && filled(row) >= widest - 1);
  return (
    candidates.find((row) => headerScore(row, options) === 2) ??
    nearlyFull.find((row) => headerScore(row, options) === 1) ??
    candidates.findLast((row) => headerScore(row, options) === 1 && row.cells.length === widest) ??
    nearlyFull[0]
  );
}

/** Takes the rows below a header, and ends with a call of `end`. */
export interface TableReader {
  add(row: Row): void;
  end(): void;
}

/** Turns the rows of a table into entries. `unit` is what comes before a row's number: `punks.csv line`. */
export function tableReader(unit: string, head: readonly Row[], reading: Reading): TableReader & { header: Row } {
  const { notes, options } = reading;
  const header = findHeader(head, options);
  if (header === undefined) {
    throw new TraitkitError(
      `${unit} ${options.headerRow ?? 1}: there is no header here. A table starts with its columns' names.`,
    );
  }
  const hasMarks = header.cells[0] === "##var";
  const names = header.cells.map((cell, index) => (hasMarks && index === 0 ? "" : unguarded(String(cell).trim())));
  if (headerScore(header, options) === 0 && options.headerRow === undefined && names.some(isData)) {
    throw new TraitkitError(
      `${unit} ${header.number} looks like data, not like the names of columns. Add a header, or give --header-row.`,
    );
  }
  const above = head.filter((row) => row.number < header.number && !row.cells.every(isBlank));
  if (above.length > 0) {
    notes.add(
      `Skipped ${counted(above.length, "row")} above the header at ${unit} ${header.number} (see --header-row).`,
    );
  }

  const firstRow = Math.max(header.number + 1, options.firstRow ?? (engineHead(head)?.last ?? 0) + 1);
  const below = head.filter((row) => row.number > header.number && row.number < firstRow && !row.cells.every(isBlank));
  if (below.length > 0) {
    notes.add(`Skipped ${counted(below.length, "row")} of types or captions below the header (see --first-row).`);
  }

  // A column called "properties" is one trait like any other, unless it holds JSON.
  const holdsJson = (index: number): boolean => head.some(({ cells }) => isJsonText(String(cells[index]).trim()));
  const paths = flattened(names, holdsJson);
  if (paths !== undefined) return { header, ...flattenedReader(unit, firstRow, paths, reading) };
  const isFlat = !names.some((name, index) => isBracketed(name) || (holdsTraits(name) && holdsJson(index)));
  const fields = planFields(names, { isFlat, hasOuterId: false }, reading);
  const data = head.filter(
    (row) => row.number >= firstRow && !row.cells.every(isBlank) && !(hasMarks && isMarked(row)),
  );
  if (options.firstRow === undefined) checkCaptions(unit, data, fields);
  const read = ({ number, cells }: Row): void => {
    const entry: Entry = { place: `${unit} ${number}`, ids: [], text: {}, cells: [] };
    at(entry.place, () => cells.forEach((cell, index) => readCell(entry, fields[index], index, cell, reading)));
    const isShort = cells.length < names.length && names[cells.length] !== "";
    if (isShort && reading.separator !== undefined) notes.count("shortRow", entry.place);
    reading.visit(entry);
  };

  // A row is held back until the next one comes, because only the last can be a row of totals.
  let last: Row | undefined;
  return {
    header,
    add(row) {
      if (row.number < firstRow || row.cells.every(isBlank) || (hasMarks && isMarked(row))) return;
      if (last !== undefined) read(last);
      last = row;
    },
    end() {
      if (last === undefined) return;
      const { cells, number } = last;
      const hasId = fields.some(({ isId }, index) => isId && /\d/.test(String(cells[index] ?? "")));
      if (hasId || !TOTAL.test(String(cells.find((cell) => !isBlank(cell))).trim())) read(last);
      else notes.add(`Skipped the row of totals at ${unit} ${number}.`);
    },
  };
}

// Numbering the rows anew, the usual advice for a bad id, would make a token of a caption.
function checkCaptions(unit: string, rows: readonly Row[], fields: readonly Field[]): void {
  const column = fields.findIndex(({ isId }) => isId);
  const textOf = (row: Row): string => String(row.cells[column] ?? "").trim();
  const first = rows.findIndex((row) => (idIn(textOf(row)) ?? trailingNumber(textOf(row))) !== undefined);
  const captions = rows.slice(0, Math.max(0, first));
  if (captions[0] === undefined || !captions.every((row) => /^\D*$/.test(textOf(row)))) return;
  throw new TraitkitError(
    `${unit} ${captions[0].number}: ${fields[column]?.name} ${quote(textOf(captions[0]))} is not a token id. ` +
      `Correct it, or if the row describes the columns, skip it with --first-row ${rows[first]?.number}.`,
  );
}

function flattenedReader(unit: string, firstRow: number, paths: Flattened, reading: Reading): TableReader {
  const read = tokenReader(!paths.hasAttributes, reading);
  let rows: Row[] = [];
  const end = (): void => {
    if (rows[0] === undefined) return;
    const place = `${unit} ${rows[0].number}`;
    const entry = at(place, () => read(paths.jsonOf(rows.map(({ cells }) => cells)), place, []));
    // The converter made text of every value, unless it left the JSON whole in a cell.
    if (!paths.keepsTypes) for (const cell of entry.cells) cell.origin = "table";
    reading.visit(entry);
    rows = [];
  };
  const add = (row: Row): void => {
    if (row.number < firstRow || row.cells.every(isBlank)) return;
    if (rows[0] !== undefined && !paths.continues(rows[0].cells, row.cells)) end();
    rows.push(row);
  };
  return { add, end };
}

function isData(name: string): boolean {
  return /^(\d+|0x[0-9a-f]{40}|\w+:\/\/.*)$/i.test(name);
}

function readCell(entry: Entry, field: Field | undefined, index: number, cell: TraitValue, reading: Reading): void {
  if (field?.role === "trait" && field.name !== "") {
    entry.cells.push({ name: field.name, origin: "table", value: cell });
    if (!field.isId) return;
  }
  if (isBlank(cell)) {
    if (field?.isId === true) entry.ids.push({ source: field.name, text: "" });
    return;
  }
  if (field === undefined && reading.separator !== undefined) {
    throw new TraitkitError(
      `${quote(String(cell))} is in column ${index + 1}, past the end of the header. ` +
        "If a value has the separator in it, put that value in double quotes.",
    );
  }
  const value = typeof cell === "string" ? unguarded(cell.trim()) : cell;
  if (typeof cell === "string" && cell.trim() !== cell) reading.notes.count("trimmed", entry.place);

  if (field === undefined || field.name === "") keepExtra(entry, `column ${index + 1}`, value);
  else if (field.role === "trait") entry.ids.push({ source: field.name, text: String(value) });
  else if (field.role !== "attributes") readField(entry, field, value);
  else if (isJsonText(String(value))) readAttributes(entry, field.name, value, reading);
  else entry.cells.push({ name: field.name, origin: "table", value: cell });
}
