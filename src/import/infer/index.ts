import { at } from "../../common/errors.js";
import { JsonNumber, type JsonObject } from "../../common/json.js";
import { listed, quote } from "../../common/text.js";
import { encodeValue } from "../../traits/codec.js";
import { parseDocument, type TraitDocument } from "../../traits/document.js";
import { listBits } from "../../traits/spec.js";
import type { TraitValue, TraitValues } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { keepExtra } from "../entry.js";
import { fixedTraits, withPermanence, type Permanence } from "../permanence.js";
import { placeOfRow, type Column, type Gathered, type Row } from "../token-rows.js";
import { noteLookalikes, typeColumn, type TypedColumn } from "./column-type.js";
import { Conventions } from "./conventions.js";
import { headroomFor, withWidths } from "./headroom.js";
import { DATE_BITS, looksLikeCounter, numberType, spendSpareBits, type List } from "./widths.js";

/** The traits that one column becomes: one, or several numbered ones if its value repeats within a token. */
interface Series extends TypedColumn, List {
  /** Some token lacks one of them. */
  isOptional: boolean;
  displayMax?: JsonNumber;
  isFixed?: boolean;
}

/** What the user says of the traits, beside how to read the file. */
export interface TraitChoices extends Permanence {
  /** Read dates of 13 digits as milliseconds. */
  msDates?: boolean;
}

/** Infers a trait document from every value of a source, and gives a function that types a row's values by it. */
export function inferTraits(
  source: Gathered,
  choices: TraitChoices = {},
): { document: TraitDocument; valuesOf: (row: Row) => TraitValues } {
  const { reading, rows } = source;
  const conventions = new Conventions(source, choices.msDates);
  const columns = inOrder(source.columns).filter((column) => column.repeats > 0);
  const filled = new Set(columns.map(({ name }) => name));
  const unfilled = new Set(source.columns.map(({ name }) => name).filter((name) => !filled.has(name)));
  reading.notes.list("No token has a value for these, so they are not traits", [...unfilled]);

  noteLookalikes("traits", filled, reading.notes);

  const typed = columns.map((column) => typeColumn(column, conventions, reading));
  const names = namesOf(typed, source);
  const series = new Map<Column, Series>();
  for (const [index, one] of typed.entries()) {
    const labels = new Set(one.values.values()).size;
    const isOptional = countOf(one) < rows.length * one.column.repeats;
    series.set(one.column, { ...one, names: names[index] ?? [], labels, bits: listBits(labels), isOptional });
  }
  settleMaxima(series, source);

  const all = [...series.values()];
  const lists = all.filter(({ type }) => type === "list");
  if (choices.fixed !== undefined) {
    const fixed = new Set(fixedTraits(documentOf(all).traits, choices.fixed).map(({ name }) => name));
    for (const one of all) one.isFixed = one.names.every((name) => fixed.has(name));
  }
  // Bounds and fixed traits change how records are laid out, and so which bits are spare.
  const inferred = documentOf(all);
  const chosen = withPermanence(inferred, choices);
  const widths = headroomFor(chosen.traits, inferred.traits, rows.length);
  spendSpareBits(withWidths(chosen, widths).traits, lists);
  const document = withWidths(withPermanence(documentOf(all), choices), widths);
  for (const { names, type, values } of all) {
    const trait = document.traits.find(({ name }) => name === names[0]);
    if (trait === undefined || type !== "text") continue;
    for (const [{ row }, value] of values) at(placeOfRow(row), () => encodeValue(trait, value));
  }

  const bounded = document.traits.filter(({ type }) => type === "decimal" && choices.bounds !== undefined);
  const valuesOf = (row: Row): TraitValues => {
    const values: TraitValues = new Map();
    for (const value of row.values) {
      const owner = series.get(value.column);
      const typedValue = owner?.values.get(value);
      const name = owner?.names.find((candidate) => !values.has(candidate));
      if (name !== undefined && typedValue !== undefined) values.set(name, typedValue);
    }
    for (const trait of bounded) {
      const value = values.get(trait.name);
      if (value !== undefined)
        at(
          () => `${placeOfRow(row)}, under --bounds`,
          () => encodeValue(trait, value),
        );
    }
    return values;
  };
  return { document, valuesOf };
}

function countOf({ values }: TypedColumn): number {
  return [...values.keys()].reduce((sum, value) => sum + value.count, 0);
}

// The order that every token agrees with, if there is one, so that each renders its attributes as its source had them.
function inOrder(columns: readonly Column[]): Column[] {
  const waiting = new Map(columns.map((column) => [column, 0]));
  const shift = ({ followers }: Column, by: number): void => {
    for (const next of followers) if (waiting.has(next)) waiting.set(next, (waiting.get(next) ?? 0) + by);
  };
  for (const column of columns) shift(column, 1);
  const ordered: Column[] = [];
  for (let [first] = waiting; first !== undefined; [first] = waiting) {
    const column = firstReady(waiting) ?? first[0];
    waiting.delete(column);
    shift(column, -1);
    ordered.push(column);
  }
  return ordered;
}

function firstReady(waiting: Map<Column, number>): Column | undefined {
  for (const [column, before] of waiting) if (before === 0) return column;
  return undefined;
}

function namesOf(typed: readonly TypedColumn[], { reading }: Gathered): string[][] {
  const counts = new Map(typed.map((one) => [one, countOf(one)]));
  const kinOf = (one: TypedColumn): TypedColumn[] =>
    typed
      .filter(({ column }) => column.name === one.column.name)
      .sort((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0));
  const isPlain = (one: TypedColumn): boolean =>
    one.column.repeats === 1 && kinOf(one)[0] === one && !["", "__proto__"].includes(one.column.name);

  // The source's own names come first; a made-up one gives way to them.
  const taken = new Set(["__proto__", ...typed.filter(isPlain).map(({ column }) => column.name)]);
  const unique = (wanted: string): string => {
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted} (${copy})`;
    taken.add(name);
    return name;
  };
  return typed.map((one) => {
    const { name, repeats, displayType } = one.column;
    if (isPlain(one)) return [name];
    const isMain = kinOf(one)[0] === one;
    const base = `${name || "Attribute"}${isMain ? "" : ` (${displayType ?? one.type})`}`;
    const names = Array.from({ length: repeats }, (_, index) => unique(repeats === 1 ? base : `${base} ${index + 1}`));
    const cause = !isMain ? "mixes types" : repeats > 1 ? "repeats within a token" : "cannot name a trait";
    const subject =
      name === ""
        ? "Attributes with no trait_type are"
        : `${quote(name)} ${cause}, so it is ${isMain ? "" : "also "}`.trim();
    reading.notes.add(`${subject} stored as ${listed(names.map(quote), 3)}. Token JSON shows them as the source did.`);
    return names;
  });
}

// A trait has one max_value: the highest. A token that gave another keeps its own in the folder.
function settleMaxima(series: Map<Column, Series>, { rows, reading }: Gathered): void {
  const given = rows.flatMap((row) =>
    (row.maxima ?? []).map(([column, max]) => ({ row, owner: series.get(column), max })),
  );
  for (const { owner, max } of given) {
    if (owner === undefined || (owner.type !== "number" && owner.type !== "date")) continue;
    if (owner.displayMax === undefined || Number(max.value) > Number(owner.displayMax.value)) owner.displayMax = max;
  }
  for (const { row, owner, max } of given) {
    if (owner === undefined || owner.displayMax?.value === max.value) continue;
    keepExtra(row, `${owner.column.name} max_value`, max);
    reading.notes.add(`Tokens differ in the max_value of ${quote(owner.column.name)}. All will show the highest.`);
  }
}

function documentOf(all: readonly Series[]): TraitDocument {
  const entries = all.flatMap((series) => {
    const { dataType, traitkit } = at(`trait ${quote(series.column.name)}`, () => shapeOf(series));
    return series.names.map((name) => {
      const own = { ...traitkit, ...(name !== series.column.name && { traitType: series.column.name }) };
      return [name, { displayName: name, dataType, ...(Object.keys(own).length > 0 && { traitkit: own }) }] as const;
    });
  });
  return parseDocument({ traits: Object.fromEntries(entries) });
}

function shapeOf(series: Series): { dataType: JsonObject; traitkit: JsonObject } {
  const { type, column, displayMax } = series;
  const values = [...new Set<TraitValue>(series.values.values())];
  const display = { ...(column.displayType && { displayType: column.displayType }), ...(displayMax && { displayMax }) };
  const unset: [string, null][] = series.isOptional ? [[wordToHex(0n), null]] : [];

  if (type === "boolean") return { dataType: { type }, traitkit: display };
  if (type === "text") {
    const mappings = series.isOptional && { valueMappings: Object.fromEntries(unset) };
    return { dataType: { type: "string", maxLength: new JsonNumber("32"), ...mappings }, traitkit: display };
  }
  if (type === "list") {
    const labels = values.sort().map((label, index) => [wordToHex(BigInt(index + 1)), label] as const);
    return {
      dataType: { type: "string", valueMappings: Object.fromEntries([...unset, ...labels]) },
      traitkit: { closed: true, bits: new JsonNumber(String(series.bits)), ...display },
    };
  }

  const numbers = values as JsonNumber[];
  // epochSeconds holds neither a date before 1970 nor a part of a second; a number shown as a date does.
  if (type === "date" && numbers.every(({ value }) => /^\d{1,13}$/.test(value))) {
    const isNear = numbers.every(({ value }) => Number(value) < 2 ** (DATE_BITS - 1));
    const width = isNear && { bits: new JsonNumber(String(DATE_BITS)) };
    return { dataType: { type: "epochSeconds" }, traitkit: { ...width, ...(displayMax && { displayMax }) } };
  }
  const mayCount = type === "number" && displayMax === undefined && series.isFixed !== true;
  const room = series.isHash ? "word" : mayCount && looksLikeCounter(column.name, numbers) ? "counter" : "growth";
  const dataType = numberType(displayMax === undefined ? numbers : [...numbers, displayMax], room);
  return { dataType, traitkit: { ...display, ...(type === "date" && { displayType: "date" }) } };
}
