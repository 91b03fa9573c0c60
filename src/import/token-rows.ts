import type { Token } from "../collection/token.js";
import { at, TraitkitError } from "../common/errors.js";
import { JsonNumber } from "../common/json.js";
import { quote } from "../common/text.js";
import { MAX_TRAITS, type DisplayType, type Trait, type TraitValue } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import { checkTokenCount, keepExtra, type Cell, type Entry, type Reading } from "./entry.js";
import { fold, forcedType, optionFor, unguarded } from "./field-roles.js";
import type { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";
import { withRemembered, type Remembered } from "./remembered.js";
import type { Source } from "./sources/files.js";
import { readSource } from "./sources/index.js";
import { idOf } from "./token-ids.js";

/** The values that share a name, a JSON type and a display type. */
export interface Column {
  name: string;
  origin: Cell["origin"];
  /** `untyped` is the text of a table, or JSON whose type `--columns` overrides. */
  kind: "untyped" | "string" | "number" | "boolean" | "null";
  displayType?: DisplayType;
  /** By their text as written. Each is checked and converted once, however many tokens have it. */
  values: Map<string, Value>;
  /** The most that one token has of them. */
  repeats: number;
  /** The columns that directly follow this one in some token. */
  followers: Set<Column>;
}

/** A distinct value of a column. */
export interface Value {
  column: Column;
  /** Trimmed. Null where JSON says null. */
  value: TraitValue | null;
  written: string;
  /** Why it is no value: an empty cell or text, or a placeholder that the user asked to drop. */
  gap?: "empty" | "dropped";
  count: number;
  /** The first token that has it. */
  row: Row;
}

/** A token whose values are not yet typed. */
export interface Row extends Pick<Token, "id" | "owner" | "amount" | "cap" | "text" | "extra"> {
  place: string;
  values: Value[];
  /** The `max_value` that it gives for a column. */
  maxima?: [Column, JsonNumber][];
}

/** A whole source, read. */
export interface Gathered {
  reading: Reading;
  /** In the order in which they first appear. */
  columns: Column[];
  /** In the order of their ids, each id once. */
  rows: Row[];
}

const SHEET_ERROR = /^#(DIV\/0!|N\/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)$/;

/** Where a row stands, for a message. */
export function placeOfRow({ place, id }: Row): string {
  return `${place}, token ${id}`;
}

/** Reads a source into rows and columns. `traits` are given where they are known beforehand. */
export async function gather(
  source: Source,
  given: ReadOptions,
  notes: Notes,
  traits?: readonly Trait[],
  remembered: Remembered = {},
): Promise<Gathered> {
  const rows: Row[] = [];
  const options = withRemembered(given, remembered, traits);
  const formerId = remembered.id;
  const reading: Reading = { options, notes, traits, formerId, names: new Map(), contracts: new Set(), visit };
  const columns = new Columns(reading);
  const name = typeof source.content === "string" ? source.content : source.dir;

  function visit(entry: Entry): void {
    const id = at(entry.place, () => idOf(entry, rows.length, reading));
    reading.collection ??= entry.collection;
    if (entry.contract !== undefined) reading.contracts.add(entry.contract);
    if (entry.lacksMetadata === true) notes.count("noMetadata", entry.place);
    const { place, owner, amount, cap, text, extra } = entry;
    const row: Row = { id, place, owner, amount, cap, text, extra, values: [], maxima: undefined };
    at(
      () => placeOfRow(row),
      () => columns.fill(row, entry.cells),
    );
    checkTokenCount(name, rows.push(row));
  }

  await readSource(source, reading);
  if (rows.length === 0) throw new TraitkitError(`${name} has no tokens.`);
  for (const flag of ["split", "columns"] as const) {
    const unknown = Object.keys(given[flag] ?? {}).find((column) => !reading.names.has(fold(column)));
    if (unknown !== undefined) throw new TraitkitError(`--${flag} names ${quote(unknown)}, which is not in ${name}.`);
  }
  rows.sort((a, b) => ascending(a.id, b.id));
  rows.forEach((row, index) => {
    const before = rows[index - 1];
    if (before?.id !== row.id) return;
    throw new TraitkitError(
      `${placeOfRow(row)}: this id is already taken by ${before.place}. Give each token once, or number them anew with --first-id 1.`,
    );
  });
  return { reading, columns: columns.all, rows };
}

/** What the options say of one name, and its columns. */
interface Named {
  name: string;
  separator?: string;
  isExtra: boolean;
  isForced: boolean;
  columns: Column[];
}

class Columns {
  readonly all: Column[] = [];
  readonly #byName = new Map<string, Named>();
  readonly #counts = new Map<Column, number>();
  readonly #drop: Set<string>;
  readonly #reading: Reading;
  #width = 0;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#drop = new Set(reading.options.drop?.map((value) => value.toLowerCase()));
  }

  fill(row: Row, cells: readonly Cell[]): void {
    this.#counts.clear();
    for (const cell of cells) {
      const named = this.#named(cell.name);
      if (named.name !== cell.name) this.#reading.notes.count("trimmed", row.place);
      if (named.isExtra) keepExtra(row, named.name, cell.value);
      else if (named.separator === undefined || typeof cell.value !== "string") this.#add(row, named, cell, cell.value);
      else for (const part of partsOf(cell.value, named.separator)) this.#add(row, named, cell, part);
    }
  }

  #named(written: string): Named {
    let named = this.#byName.get(written);
    if (named !== undefined) return named;
    const name = written.trim();
    const { options, names } = this.#reading;
    named = this.#byName.get(name) ?? {
      name,
      separator: optionFor(options.split, name),
      isExtra: optionFor(options.columns, name) === "extra",
      isForced: forcedType(this.#reading, name) !== undefined,
      columns: [],
    };
    names.set(fold(name), name);
    this.#byName.set(written, named).set(name, named);
    return named;
  }

  #add(row: Row, named: Named, cell: Cell, given: Cell["value"]): void {
    const column = this.#column(named, cell, given);
    const written = String(given);
    const value = column.values.get(written) ?? this.#newValue(column, row, given);
    const { notes } = this.#reading;
    value.count++;
    if (value.gap === "dropped" || (value.gap === "empty" && cell.origin !== "table"))
      notes.count(value.gap, row.place);
    else if (given === null && this.#reading.traits === undefined) notes.count("empty", row.place);
    else if (value.gap === undefined && written.trim() !== written) notes.count("trimmed", row.place);

    const before = row.values.at(-1)?.column;
    if (before !== column) before?.followers.add(column);
    row.values.push(value);
    if (value.gap !== undefined || given === null) return;
    if (cell.max !== undefined) (row.maxima ??= []).push([column, cell.max]);
    const count = (this.#counts.get(column) ?? 0) + 1;
    this.#counts.set(column, count);
    if (count <= column.repeats) return;
    column.repeats = count;
    // Known traits are within the limit already, and several columns may belong to one.
    if (++this.#width > MAX_TRAITS && this.#reading.traits === undefined) {
      throw new TraitkitError(
        `${quote(column.name)} makes more than ${MAX_TRAITS} traits, which is the limit. ` +
          `Keep some off the chain, as with --columns "${column.name}=extra".`,
      );
    }
  }

  #column(named: Named, { origin, displayType }: Cell, given: Cell["value"]): Column {
    const type = given instanceof JsonNumber ? "number" : (typeof given as "string" | "boolean");
    const kind = given === null ? "null" : origin === "table" || named.isForced ? "untyped" : type;
    for (const column of named.columns) if (column.kind === kind && column.displayType === displayType) return column;
    const column: Column = {
      name: named.name,
      origin,
      kind,
      displayType,
      values: new Map(),
      repeats: 0,
      followers: new Set(),
    };
    named.columns.push(column);
    this.all.push(column);
    return column;
  }

  #newValue(column: Column, row: Row, given: Cell["value"]): Value {
    const written = String(given);
    const text = column.origin === "table" ? unguarded(written.trim()) : written.trim();
    const gap = text === "" ? "empty" : given !== null && this.#drop.has(text.toLowerCase()) ? "dropped" : undefined;
    if (!text.isWellFormed()) throw new TraitkitError(`${column.name} ${quote(text)} holds half a character.`);
    if (gap === undefined && column.origin === "table" && SHEET_ERROR.test(text)) {
      throw new TraitkitError(
        `${column.name} is ${text}, the error of a spreadsheet formula. Correct it, or leave it out with --drop "${text}".`,
      );
    }
    const value: Value = { column, value: typeof given === "string" ? text : given, written, gap, count: 0, row };
    column.values.set(written, value);
    return value;
  }
}

function partsOf(text: string, separator: string): string[] {
  const parts = text.split(separator).flatMap((part) => part.trim() || []);
  return parts.length > 0 ? parts : [""];
}

/** The values of a column that are values indeed. */
export function valuesIn(column: Column): Value[] {
  return [...column.values.values()].filter(({ gap, value }) => gap === undefined && value !== null);
}
