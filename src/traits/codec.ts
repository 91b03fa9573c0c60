import { TraitkitError } from "../common/errors.js";
import { JsonNumber } from "../common/json.js";
import { counted, listed, quote } from "../common/text.js";
import { canonicalDecimal, formatDecimal, parseDecimal, scaleDecimal } from "./decimal.js";
import { findTrait, labelOf, type Trait, type TraitValue } from "./trait.js";
import { textToWord, utf8Of, wordToHex, wordToText } from "./word.js";

/** What a caller may give for a trait. Null clears one whose document maps zero. */
export type TraitInput = TraitValue | number | bigint | Date | null;

/**
 * The word that stores a value, after every check that the contract makes.
 *
 * @example encodeValue(level, 12) // 12n
 */
export function encodeValue(trait: Trait, input: TraitInput): bigint {
  if (input === null) {
    if (trait.mappings.has(0n)) return 0n;
    throw refusal(trait, "cannot be cleared, because its valueMappings say nothing of zero");
  }
  const value = typedValue(trait, input);
  const mapped = wordsByValue(trait).get(valueText(value));
  if (mapped !== undefined) return mapped;

  const word = plainWord(trait, value);
  if (trait.mappings.has(word)) {
    throw refusal(
      trait,
      `cannot be ${shown(value)}: its valueMappings give the word ${wordToHex(word)} another meaning`,
    );
  }
  return word;
}

/** The word of each value, checked against its trait. */
export function encodeValues(
  traits: readonly Trait[],
  values: Iterable<readonly [name: string, value: TraitInput]>,
): Map<Trait, bigint> {
  const words = new Map<Trait, bigint>();
  for (const [name, value] of values) {
    const trait = findTrait(traits, name);
    if (words.has(trait)) throw new TraitkitError(`${labelOf(trait)} is given twice.`);
    words.set(trait, encodeValue(trait, value));
  }
  return words;
}

/**
 * The value that a word stands for; undefined where the document maps it to null. A word of a foreign contract that
 * is not text comes back as hex.
 *
 * @example decodeValue(heroClass, 2n) // "Ranger"
 */
export function decodeValue(trait: Trait, word: bigint): TraitValue | undefined {
  const mapped = trait.mappings.get(word);
  if (mapped !== undefined) return mapped ?? undefined;
  if (trait.type === "boolean") return word !== 0n;
  if (trait.type !== "string") {
    return new JsonNumber(formatDecimal(trait.signed ? BigInt.asIntN(256, word) : word, trait.decimals));
  }
  return trait.closed ? undefined : (wordToText(word) ?? wordToHex(word));
}

/** What token JSON shows for a stored word, or for none: an unset trait shows only a default that zero is mapped to. */
export function shownValue(trait: Trait, word: bigint | undefined): TraitValue | undefined {
  return word === undefined ? (trait.mappings.get(0n) ?? undefined) : decodeValue(trait, word);
}

/** Reads what was typed on a command line or in a cell as the trait's type. Dates may be ISO 8601. */
export function parseValue(trait: Trait, text: string): TraitValue {
  if (trait.type === "string") return text;
  if (trait.type === "boolean") return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : text;
  if (parseDecimal(text) !== undefined) return new JsonNumber(canonicalDecimal(text));
  // A hash is kept as a whole number, and is known to people in hex.
  if (trait.type === "decimal" && /^0x[0-9a-f]{64}$/i.test(text)) return new JsonNumber(BigInt(text).toString());
  return trait.type === "epochSeconds" ? (isoSeconds(text) ?? text) : text;
}

/** A value as plain text. Two values of one trait are equal when their texts are. */
export function valueText(value: TraitValue): string {
  return value instanceof JsonNumber ? canonicalDecimal(value.value) : String(value);
}

/** The labels of a closed list, in the document's order. */
export function labelsOf(trait: Trait): string[] {
  return [...wordsByValue(trait).keys()];
}

// A time with no zone would mean something else on each machine, so only a plain date or a zoned time is read.
function isoSeconds(text: string): JsonNumber | undefined {
  const day = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.0+)?)?(Z|[+-]\d\d:\d\d))?$/.exec(text)?.[1];
  if (day === undefined || Number.isNaN(Date.parse(text))) return undefined;
  return new Date(day).toISOString().startsWith(day) ? new JsonNumber(String(Date.parse(text) / 1000)) : undefined;
}

function typedValue(trait: Trait, input: Exclude<TraitInput, null>): TraitValue {
  const isNumeric = trait.type === "decimal" || trait.type === "epochSeconds";
  if (input instanceof Date) {
    if (trait.type !== "epochSeconds" || Number.isNaN(input.getTime())) throw refusal(trait, "cannot be that date");
    return new JsonNumber(String(Math.floor(input.getTime() / 1000)));
  }
  if (typeof input === "number" && !(Math.abs(input) <= Number.MAX_SAFE_INTEGER)) {
    throw refusal(trait, `cannot be ${input}, which a JavaScript number does not hold exactly. Give a bigint`);
  }
  let value = typeof input === "number" || typeof input === "bigint" ? new JsonNumber(String(input)) : input;
  if (isNumeric && typeof value === "string") value = parseValue(trait, value);
  if (isNumeric ? value instanceof JsonNumber : typeof value === trait.type) return value;
  const wanted = {
    string: "text",
    decimal: "a number",
    boolean: "true or false",
    epochSeconds: "seconds or an ISO date",
  };
  throw refusal(trait, `takes ${wanted[trait.type]}, not ${shown(value)}`);
}

function plainWord(trait: Trait, value: TraitValue): bigint {
  if (typeof value === "boolean") return value ? 1n : 0n;
  if (value instanceof JsonNumber) return numberWord(trait, value);
  if (trait.closed)
    throw refusal(trait, `has no label ${quote(value)}. Its labels are ${listed(labelsOf(trait).map(quote))}`);

  if (!value.isWellFormed() || value.includes("\0")) {
    throw refusal(trait, `${quote(value)} holds a zero byte or half a character, which free text cannot`);
  }
  const { length } = utf8Of(value);
  const size = `${quote(value)} is ${counted(length, "byte")} long`;
  if (length > trait.max) throw refusal(trait, `${size}, above its maximum of ${trait.max}`);
  if (length < trait.min) throw refusal(trait, `${size}, below its minimum of ${trait.min}`);
  return textToWord(value);
}

function numberWord(trait: Trait, value: JsonNumber): bigint {
  const decimal = parseDecimal(value.value);
  const scaled = decimal && scaleDecimal(decimal, trait.decimals);
  const bound = (limit: bigint): string => formatDecimal(limit, trait.decimals);
  if (decimal === undefined) throw refusal(trait, `${value.value} is out of range`);
  if (scaled === undefined)
    throw refusal(trait, `${value.value} has more than ${counted(trait.decimals, "decimal place")}`);
  if (scaled > trait.max) throw refusal(trait, `${value.value} is above its maximum of ${bound(trait.max)}`);
  if (scaled < trait.min) throw refusal(trait, `${value.value} is below its minimum of ${bound(trait.min)}`);
  return BigInt.asUintN(256, scaled);
}

const reverseMappings = new WeakMap<Trait["mappings"], Map<string, bigint>>();

function wordsByValue(trait: Trait): Map<string, bigint> {
  let words = reverseMappings.get(trait.mappings);
  if (words === undefined) {
    words = new Map();
    for (const [word, value] of trait.mappings) {
      if (value !== null && !words.has(valueText(value))) words.set(valueText(value), word);
    }
    reverseMappings.set(trait.mappings, words);
  }
  return words;
}

function shown(value: TraitValue): string {
  return typeof value === "string" ? quote(value) : String(value);
}

function refusal(trait: Trait, reason: string): TraitkitError {
  return new TraitkitError(`${labelOf(trait)} ${reason}.`);
}
