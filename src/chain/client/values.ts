import { TraitkitError } from "../../common/errors.js";
import { JsonNumber } from "../../common/json.js";
import { decodeValue, encodeValue, encodeValues, type TraitInput, valueText } from "../../traits/codec.js";
import { canonicalDecimal } from "../../traits/decimal.js";
import { labelOf, type Trait, type TraitValue } from "../../traits/trait.js";

/** A value as a program gets it. */
export type NativeValue = string | number | bigint | boolean;

/** The traits of a collection whose types were not generated. */
export type AnyTraits = Record<string, NativeValue | Date | null>;

/** What reading gives for a trait of type `V`. Null and Date are in a generated type only to be written. */
export type Output<V> = Exclude<V, Date | null>;

/** What writing takes for a trait of type `V`. A number may come in any exact form. */
export type Input<V> = V extends number | bigint ? Amount : `${number}` extends V ? V | Amount : V;

/** A number of any size. Give digits as text where a JavaScript number would round them. */
export type Amount = number | bigint | `${number}`;

/** A token's values. An unset trait is absent. */
export type Values<T> = { [Name in keyof T]?: Output<T[Name]> };

/** New values for some traits. */
export type Inputs<T> = { [Name in keyof T]?: string extends T[Name] ? T[Name] : Input<T[Name]> };

/** The names of the traits that are numbers or dates. */
export type NumberName<T> = string extends keyof T
  ? string
  : { [Name in keyof T]: Output<T[Name]> extends Amount ? Name : never }[keyof T] & string;

/** A float keeps every decimal of up to 15 digits, and every whole number up to 2^53 - 1. */
const EXACT = { decimal: 10n ** 15n - 1n, whole: BigInt(Number.MAX_SAFE_INTEGER) };

const isExact = (digits: string): boolean =>
  Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER && canonicalDecimal(String(Number(digits))) === digits;

/** The type that holds every value of a number or a date exactly. */
export function numberTypeOf({ min, max, decimals, mappings }: Trait): "number" | "bigint" | "digits" {
  const mapped = [...mappings.values()].flatMap((value) => (value === null ? [] : [valueText(value)]));
  const limit = decimals > 0 ? EXACT.decimal : EXACT.whole;
  if (-limit <= min && max <= limit && mapped.every(isExact)) return "number";
  return decimals === 0 && !mapped.some((digits) => digits.includes(".")) ? "bigint" : "digits";
}

/** A value in the type that `nft types` gives its trait. */
export function nativeValue(trait: Trait, value: TraitValue): NativeValue {
  if (!(value instanceof JsonNumber)) return value;
  const [type, digits] = [numberTypeOf(trait), valueText(value)];
  // Another contract need not keep to the bounds in its document.
  if (type === "number" && isExact(digits)) return Number(digits);
  return type === "digits" || digits.includes(".") ? digits : BigInt(digits);
}

/** Whether the document says what a stored word means. A list may have gained labels since it was read. */
export function isKnownWord(trait: Trait, word: bigint): boolean {
  return !trait.closed || word === 0n || trait.mappings.has(word);
}

/** The value of a stored word; null where it stands for none. */
export function readWord(trait: Trait, word: bigint): NativeValue | null {
  if (!isKnownWord(trait, word)) {
    throw new TraitkitError(`${labelOf(trait)} has a label that its document lacks. Bring the document up to date.`);
  }
  const value = decodeValue(trait, word);
  return value === undefined ? null : nativeValue(trait, value);
}

/** The values that were given, by trait name. */
export function givenValues(values: object): Map<string, TraitInput> {
  return new Map(Object.entries(values).filter(([, value]) => value !== undefined));
}

/** The words of the values that were given, by trait key. */
export function wordsFor(traits: readonly Trait[], values: object): Map<string, bigint> {
  return new Map(Array.from(encodeValues(traits, givenValues(values)), ([{ key }, word]) => [key, word]));
}

/** An amount to add to a number, scaled as the contract stores it. */
export function deltaFor(trait: Trait, delta: Amount): bigint {
  if (trait.type !== "decimal" && trait.type !== "epochSeconds") {
    throw new TraitkitError(`${labelOf(trait)} is not a number, so nothing can be added to it.`);
  }
  const anyAmount: Trait = { ...trait, type: "decimal", min: -(2n ** 255n), max: 2n ** 255n - 1n, mappings: new Map() };
  return BigInt.asIntN(256, encodeValue(anyAmount, delta));
}
