import { TraitkitError } from "../../common/errors.js";
import { JsonNumber } from "../../common/json.js";
import { quote } from "../../common/text.js";
import type { TraitValue } from "../../traits/trait.js";
import {
  EPOCH_DAY,
  isDayNumber,
  lacksZone,
  readBoolean,
  readDate,
  readNumber,
  SECONDS_A_DAY,
  type DateOrder,
  type DecimalMark,
} from "../parse-cell.js";
import { placeOfRow, valuesIn, type Column, type Gathered, type Value } from "../token-rows.js";

export type CellType = "boolean" | "number" | "date";

type Spelling<Style> = (value: TraitValue | null, style: Style) => JsonNumber | undefined;

const asNumber: Spelling<DecimalMark> = (value, mark) =>
  value instanceof JsonNumber ? value : typeof value === "string" ? readNumber(value, mark) : undefined;
const asDate: Spelling<DateOrder> = (value, order) => (typeof value === "string" ? readDate(value, order) : undefined);

/**
 * Settles what `1,234` and `01/02/2024` mean: by the flags, else by the rest of the column, else by the other columns.
 * Where nothing settles it, reading such a value is refused.
 */
export class Conventions {
  readonly #source: Gathered;
  readonly #marks: Styles<DecimalMark>;
  readonly #orders: Styles<DateOrder>;
  readonly #msDates: boolean;

  constructor(source: Gathered, msDates = false) {
    this.#msDates = msDates;
    const { options } = source.reading;
    this.#source = source;
    this.#marks = new Styles(source.columns, ["point", "comma"], asNumber, options.decimal);
    this.#orders = new Styles(
      source.columns,
      ["dmy", "mdy"],
      asDate,
      options.dates === "serial" ? undefined : options.dates,
    );
  }

  /** Whether a value can be read as this type under some convention. */
  static allows(type: CellType, { value }: Value): boolean {
    if (type === "boolean") return readBoolean(String(value)) !== undefined;
    if (type === "number") return (asNumber(value, "point") ?? asNumber(value, "comma")) !== undefined;
    return (asDate(value, "dmy") ?? asDate(value, "mdy")) !== undefined;
  }

  /** A value as this type. Undefined if it is not one, by the conventions of its column. */
  read(type: CellType, value: Value): TraitValue | undefined {
    if (type === "boolean") return readBoolean(String(value.value));
    return type === "number" ? this.#number(value) : (this.#date(value) ?? this.#seconds(value));
  }

  #seconds(value: Value): JsonNumber | undefined {
    const number = this.#number(value);
    const { options, notes } = this.#source.reading;
    if (this.#msDates && number !== undefined && /^\d{13}$/.test(number.value)) {
      notes.add(
        `The 13-digit dates in ${quote(value.column.name)} were read as milliseconds, and cut to whole seconds.`,
      );
      return new JsonNumber(number.value.slice(0, -3));
    }
    if (number === undefined || value.column.kind !== "untyped") return number;
    if (options.dates === "serial") {
      return new JsonNumber(String(Math.round((Number(number.value) - EPOCH_DAY) * SECONDS_A_DAY)));
    }
    if (isDayNumber(number)) {
      notes.add(
        `${quote(value.column.name)} was read as seconds. If it holds a spreadsheet's day numbers, add --dates serial.`,
      );
    }
    return number;
  }

  #number(value: Value): JsonNumber | undefined {
    const { separator, notes, options } = this.#source.reading;
    // Spreadsheets that write a decimal comma separate their cells with semicolons. Elsewhere a point is a point,
    // unless its own column shows otherwise.
    const isOpen = value.written.includes(",") || separator === ";";
    const [point, comma] = this.#marks.readings(value, isOpen);
    const isAmbiguous = point !== undefined && comma !== undefined && point.value !== comma.value;
    if (isAmbiguous && isOpen) {
      throw ambiguous(value, `${point.value} or ${comma.value}`, "--decimal point or --decimal comma");
    }
    const number = point ?? comma;
    const isNotable =
      value.written.includes(",") ||
      (isAmbiguous ? separator !== "," : point === undefined && value.written.includes("."));
    if (isNotable && number !== undefined && options.decimal === undefined && typeof value.value === "string") {
      const { name } = value.column;
      notes.add(`In ${quote(name)}, read ${quote(value.value)} as ${number.value} (see --decimal).`, `decimal ${name}`);
    }
    return number;
  }

  #date(value: Value): JsonNumber | undefined {
    const [dayFirst, monthFirst] = this.#orders.readings(value, true);
    const date = dayFirst ?? monthFirst;
    if (monthFirst !== undefined && date?.value !== monthFirst.value) {
      // No country writes the month first with dots.
      if (!/^\d+\.\d+\./.test(String(value.value))) {
        throw ambiguous(value, "day first or month first", "--dates dmy or --dates mdy");
      }
    }
    if (date !== undefined && lacksZone(String(value.value))) {
      this.#source.reading.notes.add(`The times in ${quote(value.column.name)} name no zone, and were read as UTC.`);
    }
    return date;
  }
}

/** Which of two ways of writing each column uses. */
class Styles<Style> {
  readonly #columns: readonly Column[];
  readonly #styles: readonly Style[];
  readonly #spelling: Spelling<Style>;
  readonly #given: Style | undefined;
  readonly #own = new Map<Column, Style[]>();
  #shared: Style[] | undefined;

  constructor(columns: readonly Column[], styles: Style[], spelling: Spelling<Style>, given: Style | undefined) {
    [this.#columns, this.#styles, this.#spelling, this.#given] = [columns, styles, spelling, given];
  }

  /** The value under each style, or undefined under one that its column rules out, or the other columns do. */
  readings({ value, column }: Value, askOthers: boolean): (JsonNumber | undefined)[] {
    const allowed = this.#given === undefined ? this.#allowed(column, askOthers) : [this.#given];
    return this.#styles.map((style) => (allowed.includes(style) ? this.#spelling(value, style) : undefined));
  }

  #allowed(column: Column, askOthers: boolean): readonly Style[] {
    const own = this.#fitting(column);
    // A column that fits neither style has a bad value, which the other values must not be blamed for.
    if (own.length === 0) return this.#styles;
    if (own.length === 1 || !askOthers) return own;
    this.#shared ??= [
      ...new Set(this.#columns.map((other) => this.#fitting(other)).flatMap((fit) => (fit.length === 1 ? fit : []))),
    ];
    return this.#shared.length === 1 ? this.#shared : own;
  }

  #fitting(column: Column): Style[] {
    let styles = this.#own.get(column);
    if (styles === undefined) {
      const values = column.kind === "untyped" ? valuesIn(column) : [];
      styles = this.#styles.filter((style) => values.every(({ value }) => this.#spelling(value, style) !== undefined));
      this.#own.set(column, styles);
    }
    return styles;
  }
}

function ambiguous({ row, column, value }: Value, readings: string, flags: string): TraitkitError {
  return new TraitkitError(
    `${placeOfRow(row)}: ${column.name} ${quote(String(value))} may be ${readings}. Say which with ${flags}.`,
  );
}
