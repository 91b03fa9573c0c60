import { TraitkitError } from "../../common/errors.js";
import { JsonNumber, type JsonObject } from "../../common/json.js";
import { formatDecimal, parseDecimal, scaleDecimal } from "../../traits/decimal.js";
import { bitsOf, planGroups, recordsPerWord } from "../../traits/layout.js";
import type { Trait } from "../../traits/trait.js";
import { bitLength } from "../../traits/word.js";

/** A number may grow to this many times the largest seen, and takes a byte at least. */
const GROWTH = 4n;
const MIN_NUMBER_BITS = 8;
const MAX_PACKED_BITS = 96;

/** A counter can pass four thousand million, whatever it starts from. */
const COUNTER_BITS = 32;
const COUNTER_NAME =
  /(^|[^a-z])(e?xp|experience|score|points|kills|wins|losses|battles|gold|coins|steps|counter)($|[^a-z])/i;

/** Dates up to the year 2514. */
export const DATE_BITS = 34;

/** No spare bit goes to a list that has this many. */
const AMPLE_LIST_BITS = 16;

/** Whether a number's values say nothing of how far it will go: it is zero on every token, or named as a tally is. */
export function looksLikeCounter(name: string, values: readonly JsonNumber[]): boolean {
  return COUNTER_NAME.test(name.replace(/([a-z])([A-Z])/g, "$1 $2")) || values.every(({ value }) => value === "0");
}

/** The `dataType` of a number that holds these values, with room to grow, to count, or for any word. */
export function numberType(values: Iterable<JsonNumber>, room: "growth" | "counter" | "word" = "growth"): JsonObject {
  const decimals = [...values].map(({ value }) => parseDecimal(value) ?? tooLong(value));
  const places = decimals.reduce((most, decimal) => Math.max(most, decimal.places), 0);
  let [largest, signed] = [0n, false];
  for (const decimal of decimals) {
    const scaled = scaleDecimal(decimal, places) ?? 0n;
    const size = scaled < 0n ? -scaled : scaled;
    signed ||= scaled < 0n;
    if (size > largest) largest = size;
  }
  if (places > 76 || bitLength(largest) > (signed ? 255 : 256)) tooLong(formatDecimal(largest, places));

  const type = { type: "decimal", signed, decimals: new JsonNumber(String(places)) };
  const counterBits = Math.min(MAX_PACKED_BITS, COUNTER_BITS + Math.ceil(places * Math.log2(10)) + (signed ? 1 : 0));
  const bits = Math.max(
    room === "counter" ? counterBits : MIN_NUMBER_BITS,
    bitLength(largest * GROWTH + 1n) + (signed ? 1 : 0),
  );
  // Past this width a number has a word to itself, and bounds would save nothing.
  if (bits > MAX_PACKED_BITS || room === "word") return type;
  // One of the 2^bits patterns means unset.
  const max = signed ? 2n ** BigInt(bits - 1) - 1n : 2n ** BigInt(bits) - 2n;
  const bound = (scaled: bigint): JsonNumber => new JsonNumber(formatDecimal(scaled, places));
  return { ...type, minValue: bound(signed ? -max : 0n), maxValue: bound(max) };
}

/** Traits that share one list of labels, and so one width. */
export interface List {
  names: readonly string[];
  labels: number;
  bits: number;
}

/** Widens the tightest lists by the bits that their records have left over, which cost no storage. */
export function spendSpareBits(traits: readonly Trait[], lists: readonly List[]): void {
  const groups = planGroups(traits).map((group) => ({
    names: new Set(group.map((trait) => trait.name)),
    spare: Math.min(254, Math.floor(256 / recordsPerWord(bitsOf(group))) - 1) - bitsOf(group),
  }));
  const cost = (list: List, names: Set<string>): number => list.names.filter((name) => names.has(name)).length;
  const room = (list: List): number => (2 ** list.bits - 1) / list.labels;
  for (;;) {
    const [tightest] = lists
      .filter((list) => list.bits < AMPLE_LIST_BITS && groups.every(({ names, spare }) => cost(list, names) <= spare))
      .sort((a, b) => room(a) - room(b));
    if (tightest === undefined) return;
    tightest.bits++;
    for (const group of groups) group.spare -= cost(tightest, group.names);
  }
}

function tooLong(number: string): never {
  throw new TraitkitError(
    `${number.slice(0, 90)} has more digits than 256 bits hold. Read it as labels with --columns.`,
  );
}
