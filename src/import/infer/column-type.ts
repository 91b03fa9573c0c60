import { TraitkitError } from "../../common/errors.js";
import { JsonNumber } from "../../common/json.js";
import { listed, quote } from "../../common/text.js";
import { canonicalDecimal } from "../../traits/decimal.js";
import type { TraitValue } from "../../traits/trait.js";
import type { Reading } from "../entry.js";
import { fold, forcedType } from "../field-roles.js";
import type { Notes } from "../notes.js";
import type { ColumnType } from "../options.js";
import { isDayNumber } from "../parse-cell.js";
import { placeOfRow, valuesIn, type Column, type Value } from "../token-rows.js";
import { Conventions, type CellType } from "./conventions.js";
import { areHashes, hashIn } from "./hashes.js";

/** A column whose type is decided. */
export interface TypedColumn {
  column: Column;
  type: ColumnType;
  values: Map<Value, TraitValue>;
  /** A number that was written as 32 bytes of hex. */
  isHash: boolean;
}

const CELL_TYPES: CellType[] = ["boolean", "number", "date"];
const PLURALS = { boolean: "true and false", number: "numbers", date: "dates" };
const DATE_NAME = /date|day|time|born|birth|created|minted|expir|since|until|[ _]at$/i;
const PLACEHOLDER = /^(none|null|nil|n\/a|nan|undefined|-+)$/i;

/** Free text is inferred from this many values on, if this share of them is distinct. */
const FREE_TEXT = { values: 100, distinct: 0.95 };

/** Decides the type of a column from all its values, and converts them. */
export function typeColumn(column: Column, conventions: Conventions, reading: Reading): TypedColumn {
  const values = valuesIn(column);
  const forced = forcedType(reading, column.name);
  const isHash = (forced ?? "number") === "number" && areHashes(values);
  const type = forced ?? (isHash ? "number" : inferredType(column, values));
  if (forced === undefined && isHash) {
    reading.notes.add(
      `${quote(column.name)} holds hashes, so it has a word of its own, which takes any hash. Token JSON shows it as ` +
        `a decimal number. --columns "${column.name}=list" keeps the hex, as labels.`,
    );
  }
  if (forced === undefined && type === "list") adviseOnLabels(column, values, reading);

  if (forced === undefined && type === "number") adviseOnNumbers(column, values, reading);

  const convert = (value: Value): TraitValue => {
    if (type === "list" || type === "text") return String(value.value);
    const typed = (type === "number" ? hashIn(value) : undefined) ?? conventions.read(type, value);
    if (typed !== undefined) return typed instanceof JsonNumber ? new JsonNumber(canonicalDecimal(typed.value)) : typed;
    throw new TraitkitError(
      `${placeOfRow(value.row)}: ${column.name} ${quote(value.written)} is not a ${type}. ` +
        `Correct it, leave it out with --drop, or read the trait as labels with --columns "${column.name}=list".`,
    );
  };
  return { column, type, isHash, values: new Map(values.map((value) => [value, convert(value)])) };
}

function inferredType(column: Column, values: Value[]): ColumnType {
  if (column.kind === "boolean") return "boolean";
  if (column.kind === "number") return column.displayType === "date" ? "date" : "number";
  const fitting = CELL_TYPES.find((type) => values.every((value) => Conventions.allows(type, value)));
  if (column.kind === "untyped" && fitting !== undefined) return fitting;

  const count = total(values);
  const isShort = ({ value }: Value): boolean =>
    Buffer.byteLength(String(value)) <= 32 && !String(value).includes("\0");
  const isFree = column.repeats === 1 && count >= FREE_TEXT.values && values.length >= count * FREE_TEXT.distinct;
  return isFree && values.every(isShort) ? "text" : "list";
}

// Labels are the reading that loses nothing, but a user may have meant something else, and a launch is for good.
function adviseOnLabels({ name }: Column, values: Value[], { notes }: Reading): void {
  const sample = values.slice(0, 1000);
  for (const type of CELL_TYPES) {
    const odd = sample.filter((value) => !Conventions.allows(type, value));
    if (total(odd) > total(sample) / 2) continue;
    const [first] = odd;
    // Zeros in front mark a column of codes, and nothing is amiss.
    if (first !== undefined && odd.every(({ value }) => /^0\d+$/.test(String(value)))) return;
    const cause =
      first === undefined
        ? `its ${PLURALS[type]} are written as text`
        : `${placeOfRow(first.row)} has ${quote(String(first.value))} among its ${PLURALS[type]}`;
    const wayOut = first === undefined ? `--columns "${name}=${type}" converts them` : "Correct it, or use --drop";
    notes.add(`${quote(name)} is a list of labels, because ${cause}. ${wayOut}.`);
    return;
  }

  const placeholders = values.filter(({ value }) => PLACEHOLDER.test(String(value)));
  for (const { value } of placeholders)
    notes.add(`${quote(String(value))} is kept as a label. --drop "${String(value)}" leaves it out.`);
  noteLookalikes(
    `labels of ${quote(name)}`,
    values.map(({ value }) => String(value)),
    notes,
  );
}

/** Points out texts that differ only in letter case, spaces or punctuation, and so may be meant as one. */
export function noteLookalikes(what: string, texts: Iterable<string>, notes: Notes): void {
  const spellings = new Map<string, Set<string>>();
  for (const text of texts) {
    const key = fold(text);
    if (/\p{L}/u.test(key)) spellings.set(key, (spellings.get(key) ?? new Set<string>()).add(text));
  }
  const alike = [...spellings.values()].filter((set) => set.size > 1).map((set) => [...set].map(quote).join(" and "));
  if (alike.length > 0) notes.add(`These ${what} look alike, and are kept apart: ${listed(alike, 3)}.`);
}

function adviseOnNumbers({ name, kind }: Column, values: Value[], { notes }: Reading): void {
  if (!DATE_NAME.test(name)) return;
  const advice = `${quote(name)} is a number. If it holds dates, add --columns "${name}=date"`;
  if (values.every(({ value }) => /^\d{13}$/.test(String(value)))) notes.add(`${advice} --ms-dates.`);
  if (kind !== "untyped") return;
  if (values.every(({ value }) => isDayNumber(value))) notes.add(`${advice} --dates serial.`);
  else if (values.every(({ value }) => /^\d{9,10}$/.test(String(value)))) notes.add(`${advice}.`);
}

function total(values: readonly Value[]): number {
  return values.reduce((sum, value) => sum + value.count, 0);
}
