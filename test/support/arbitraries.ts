import { id as hashText } from "ethers";
import * as fc from "fast-check";
import { JsonNumber } from "../../src/common/json.js";
import { formatDecimal } from "../../src/traits/decimal.js";
import type { TraitValue } from "../../src/traits/trait.js";
import { MAX_WORD, wordToHex } from "../../src/traits/word.js";

const TRICKY = [...'"\\/\b\f\n\r\t\x01\x1f\x7f\u2028\ufeff<>&%#?{}:, aZ09é€🙂'];

/** Text that JSON, URIs and templates have to escape. */
export const anyText = (maxLength: number) =>
  fc.string({
    maxLength,
    unit: fc.oneof(fc.constantFrom(...TRICKY), fc.string({ unit: "binary", minLength: 1, maxLength: 1 })),
  });

/** A trait's entry in a document, and the values that it allows. Null clears it. */
export interface RandomTrait {
  entry: { dataType: object; traitkit?: object };
  values: fc.Arbitrary<TraitValue | null>;
}

const between = (min: bigint, max: bigint) => fc.oneof(fc.constantFrom(min, max), fc.bigInt({ min, max }));

// Widths and starting points on both sides of the 96 bits that fit in a record.
const number = fc
  .record({
    bits: fc.oneof(fc.integer({ min: 0, max: 20 }), fc.constantFrom(62, 95, 96, 97, 200, 256)),
    short: fc.constantFrom(0n, 1n, 2n),
    start: fc.oneof(fc.bigInt({ min: -300n, max: 300n }), fc.constantFrom(0n, -(2n ** 95n), 2n ** 95n, -(2n ** 255n))),
    decimals: fc.constantFrom(0, 0, 1, 2, 18, 76),
  })
  .map(({ bits, short, start: min, decimals }): RandomTrait => {
    const highest = min < 0n ? 2n ** 255n - 1n : MAX_WORD;
    const wanted = min + 2n ** BigInt(bits) - (bits === 0 ? 1n : short);
    const max = wanted > highest ? highest : wanted;
    const json = (scaled: bigint) => new JsonNumber(formatDecimal(scaled, decimals));
    const dataType = { type: "decimal", signed: min < 0n, decimals, minValue: json(min), maxValue: json(max) };
    return { entry: { dataType }, values: between(min, max).map(json) };
  });

const list = fc
  .record({
    labels: fc.uniqueArray(anyText(40), { minLength: 1, maxLength: 9 }),
    keyed: fc.boolean(),
    clears: fc.boolean(),
  })
  .map(({ labels, keyed, clears }): RandomTrait => {
    const pairs = labels.map((label, index) => [keyed ? hashText(label) : wordToHex(BigInt(index + 1)), label]);
    const valueMappings = Object.fromEntries(clears ? [[wordToHex(0n), null], ...pairs] : pairs);
    const values = fc.constantFrom<(string | null)[]>(...labels, ...(clears ? [null] : []));
    return { entry: { dataType: { type: "string", valueMappings }, traitkit: { closed: true } }, values };
  });

const LONG = "A label that is longer than the 32 bytes of a word";
const freeText = anyText(14).filter((text) => !text.includes("\0") && Buffer.byteLength(text) <= 32);
const fixedShapes = fc.constantFrom<RandomTrait[]>(
  { entry: { dataType: { type: "string" } }, values: freeText },
  {
    entry: { dataType: { type: "string", valueMappings: { [wordToHex(0n)]: "Unnamed", [hashText(LONG)]: LONG } } },
    values: fc.oneof(freeText.filter(Boolean), fc.constantFrom(LONG, "Unnamed", null)),
  },
  { entry: { dataType: { type: "boolean" } }, values: fc.boolean() },
  { entry: { dataType: { type: "boolean", valueMappings: { "0xaa": true } } }, values: fc.boolean() },
  {
    entry: { dataType: { type: "epochSeconds" } },
    values: between(0n, 2n ** 44n - 2n).map((at) => new JsonNumber(String(at))),
  },
  {
    entry: { dataType: { type: "decimal", maxValue: 9, valueMappings: { [wordToHex(MAX_WORD)]: 1000.5 } } },
    values: fc.constantFrom("0", "9", "1000.5").map((text) => new JsonNumber(text)),
  },
);

/** A dynamic trait of any type, width and kind of storage. */
export const anyTrait: fc.Arbitrary<RandomTrait> = fc
  .tuple(fc.oneof(number, list, fixedShapes), fc.nat(5))
  .map(([{ entry, values }, roll]) => ({
    entry: { ...entry, traitkit: { ...entry.traitkit, ownColumn: roll === 0 } },
    values,
  }));

/** The `traits` of a document, called t0, t1 and so on. */
export function entriesOf(traits: readonly RandomTrait[]) {
  return Object.fromEntries(traits.map(({ entry }, index) => [`t${index}`, entry]));
}

/** Values for some of those traits, by name. */
export function someValues(traits: readonly RandomTrait[]): fc.Arbitrary<Record<string, TraitValue | null>> {
  return fc.record(Object.fromEntries(traits.map(({ values }, index) => [`t${index}`, values])), { requiredKeys: [] });
}
