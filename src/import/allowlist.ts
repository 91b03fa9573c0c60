import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { getAddress } from "ethers";
import { addressFault } from "../collection/address.js";
import type { AllowlistEntry } from "../collection/drop/phases.js";
import { MAX_LIMIT } from "../collection/drop/schema.js";
import { TraitkitError } from "../common/errors.js";
import { isMissing } from "../common/files.js";
import type { Reporter } from "../common/reporter.js";
import { counted, grouped, listed, quote } from "../common/text.js";
import { Notes } from "./notes.js";
import { csvRows } from "./sources/csv.js";
import { toUtf8 } from "./sources/encoding.js";
import { isWorkbook } from "./sources/index.js";
import type { Row } from "./sources/table-row.js";

const ADDRESS = /^0x[0-9a-f]{40}$/i;
const ENS_NAME = /^[^\s@]+\.(eth|xyz|box|id|com|org|io|crypto|nft)$/i;
/** What was meant for an address, and so is no header: also one that a spreadsheet has made a number of. */
const ATTEMPT = /^0x[0-9a-z]{6}|^[0-9a-f]{30,}$|^\d[\d.,]*e\+?\d+$/i;
const ADDRESS_NAME = /addr|wallet|account|holder|owner/i;
const LIMIT_NAME = /limit|allowance|allocation|per.?wallet|^(max.*|quantity|qty|amount|count|mints|spots)$/i;
const MOST_FAULTS = 10;

const textAt = (row: Row | undefined, column: number): string => String(row?.cells[column] ?? "").trim();
const textsOf = (row: Row | undefined): string[] => row?.cells.map((cell) => String(cell).trim()) ?? [];
const isMeant = (text: string): boolean => ATTEMPT.test(text) || ENS_NAME.test(text);
const countAddresses = (rows: Row[]): number => rows.flatMap(textsOf).filter((text) => ADDRESS.test(text)).length;

/** Reads a sheet of addresses, each with an optional limit. `file` starts from the collection folder `dir`. */
export async function readAllowlist(dir: string, file: string, reporter: Reporter): Promise<AllowlistEntry[]> {
  const { unit, rows: all } = await readRows(dir, file);
  const rows = all.filter((row) => textsOf(row).some((text) => text !== ""));
  const first = rows.findIndex((row) => textsOf(row).some(isMeant));
  if (first === -1) {
    const found = rows[0] === undefined ? `${file} is empty` : `${unit} ${rows[0].number} and on: there is no address`;
    throw new TraitkitError(`${found}. Put one address on each line, or make the phase "public".`);
  }
  const [names, data] = [textsOf(rows[first - 1]), rows.slice(first)];
  const column = addressColumn(unit, names, data);
  const limits = limitColumn(unit, names, data, column);
  if (first > 1) reporter.note(`${file}: skipped ${counted(first - 1, "row")} above the header.`);
  if (first > 0 && !ADDRESS_NAME.test(names[column] ?? "")) {
    reporter.note(`${unit} ${rows[first - 1]?.number}: took ${quote(names.join(", "))} for the header.`);
  }
  const unused = names.filter((name, index) => name !== "" && index !== column && index !== limits);
  if (limits !== undefined) {
    const name = names[limits] ? quote(names[limits]) : limits + 1;
    reporter.note(`${file}: column ${name} gives an address its own limit, in place of perWallet.`);
  } else if (unused.length > 0) {
    reporter.note(`${file}: left out ${listed(unused.map(quote))}. A column of limits is called "limit".`);
  }

  const lines = new Map<string, number>();
  const faults: string[] = [];
  const entries = data.flatMap((row) => {
    const [text, limit] = [textAt(row, column), limits === undefined ? "" : textAt(row, limits)];
    const fault = entryFault(text, limit, lines.get(text.toLowerCase()));
    if (!lines.has(text.toLowerCase())) lines.set(text.toLowerCase(), row.number);
    if (fault === undefined) return [{ address: getAddress(text), limit: Number(limit) }];
    faults.push(`${unit} ${row.number}: ${fault}.`);
    return [];
  });
  if (faults.length === 0) return entries;
  const more = faults.length > MOST_FAULTS ? [`And ${grouped(faults.length - MOST_FAULTS)} more.`] : [];
  throw new TraitkitError([...faults.slice(0, MOST_FAULTS), ...more].join("\n"));
}

function entryFault(text: string, limit: string, earlier: number | undefined): string | undefined {
  if (text === "") return "the address is missing";
  if (ENS_NAME.test(text)) return `${quote(text)} is a name, which can change hands. Put its address there`;
  const fault = addressFault(text);
  if (fault !== undefined) return fault;
  if (earlier !== undefined) return `${text} is on line ${earlier} already. Keep one, with a limit if it may buy more`;
  if (limit === "" || (/^\d+(\.0+)?$/.test(limit) && Number(limit) >= 1 && Number(limit) <= MAX_LIMIT))
    return undefined;
  return `the limit ${quote(limit)} is not a whole number from 1 on. Leave it empty for perWallet, or take the row out`;
}

function columnsWhere(data: Row[], matches: (text: string) => boolean): number[] {
  return [...new Set(data.flatMap((row) => textsOf(row).flatMap((text, index) => (matches(text) ? [index] : []))))];
}

function addressColumn(unit: string, names: string[], data: Row[]): number {
  const sure = columnsWhere(data, (text) => ADDRESS.test(text));
  const columns = sure.length > 0 ? sure : columnsWhere(data, isMeant).slice(0, 1);
  const [column, second] = columns.length > 1 ? columns.filter((one) => ADDRESS_NAME.test(names[one] ?? "")) : columns;
  if (column !== undefined && second === undefined) return column;
  const row = data.find((one) => ADDRESS.test(textAt(one, columns[1] ?? 0)));
  throw new TraitkitError(
    `${unit} ${row?.number}: addresses are in several columns. Put one on each line, or call only one column "address".`,
  );
}

function limitColumn(unit: string, names: string[], data: Row[], addresses: number): number | undefined {
  const named = names.flatMap((name, index) => (index !== addresses && LIMIT_NAME.test(name) ? [index] : []));
  const unnamed = columnsWhere(data, (text) => /^-?[\d.]+$/.test(text)).filter(
    (one) => one !== addresses && !names[one],
  );
  // Numbers before the addresses, with no name, count the rows.
  const [column, second] = named.length > 0 ? named : unnamed.filter((one) => one > addresses);
  if (second === undefined) return column;
  throw new TraitkitError(
    `${unit} ${data[0]?.number}: several columns may hold the limit. Call one "limit", and the others something else.`,
  );
}

async function readRows(dir: string, file: string): Promise<{ unit: string; rows: Row[] }> {
  const raw = await readFile(resolve(dir, file)).catch((error: unknown) => {
    if (!isMissing(error) && (error as NodeJS.ErrnoException).code !== "EISDIR") throw error;
    throw new TraitkitError(`there is no file ${file} in ${dir}. Put the list there, or make the phase "public".`);
  });
  if (!isWorkbook(raw, file)) return { unit: `${file} line`, rows: csvRows(decoded(raw, file), file, countAddresses) };

  const sheets = (await import("./sources/xlsx.js")).sheetRows(raw, file);
  const filled = sheets.filter(({ rows }) => countAddresses(rows) > 0);
  if (filled.length <= 1) return { unit: `${file} row`, rows: (filled[0] ?? sheets[0])?.rows ?? [] };
  const names = listed(filled.map(({ name }) => quote(name)));
  throw new TraitkitError(`${file} has addresses on the sheets ${names}. Save each list as a file of its own.`);
}

/** Addresses and numbers are the same in every code page, so a list in an unknown one can still be read. */
function decoded(raw: Buffer, file: string): Buffer {
  try {
    return toUtf8(raw, file, { options: {}, notes: new Notes() });
  } catch (error) {
    if (!(error instanceof TraitkitError) || raw.includes(0)) throw error;
    return Buffer.from(raw.toString("latin1"));
  }
}
