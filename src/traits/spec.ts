import { TraitkitError } from "../common/errors.js";
import { counted } from "../common/text.js";
import { formatDecimal } from "./decimal.js";
import { labelOf, type Trait } from "./trait.js";
import { bitLength } from "./word.js";

/** How the contract stores a trait. Mirrors `Kind` in contracts/traits/TraitTypes.sol. */
export const Kind = { Number: 0, List: 1, KeyedList: 2, Text: 3, WideNumber: 4 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** The `changeLimit` of a dynamic trait. */
export const UNLIMITED = 0xffff;

/** What the contract is told about a trait, and enforces. Mirrors `TraitSpec` in contracts/traits/TraitTypes.sol. */
export interface TraitSpec {
  key: string;
  kind: Kind;
  /** Its width in the record. */
  bits: number;
  /** Words: a negative bound is in two's complement. For a list, 1 and the number of labels. */
  min: bigint;
  max: bigint;
  changeLimit: number;
  holderCanUpdate: boolean;
  /** Writing zero makes the trait unset. */
  zeroClears: boolean;
}

/** A spec, and the words that the contract accepts by name: a keyed list's labels, or a wide trait's mapped words. */
export interface TraitStorage extends TraitSpec {
  mapped: bigint[];
}

/** The narrowest width that lets a list of `count` labels grow by a quarter, and by at least five. */
export function listBits(count: number): number {
  return bitLength(count + Math.max(5, Math.floor(count / 4)));
}

/** The highest number that a width holds. One of its patterns means unset. */
export function highestIn(min: bigint, bits: number): bigint {
  return min + 2n ** BigInt(bits) - 2n;
}

/** The highest `maxValue` that the contract lets a narrow number rise to. It keeps 0 to 1 in two bits: a boolean is so. */
export function highestRaise(min: bigint, max: bigint, bits: number): bigint {
  return min === 0n && max === 1n && bits === 2 ? max : highestIn(min, bits);
}

/** Whether values of this kind have a storage word each, and only a "set" bit in the record. */
export function isWide(kind: Kind): boolean {
  return kind === Kind.Text || kind === Kind.WideNumber;
}

/**
 * How a trait of the document is stored.
 *
 * @example storageOf(level).bits // 7, for levels 1 to 99
 */
export function storageOf(trait: Trait): TraitStorage {
  const { key, mutability, holderCanUpdate, mappings } = trait;
  const changeLimit = mutability === "dynamic" ? UNLIMITED : mutability === "fixed" ? 0 : mutability;
  return { key, changeLimit, holderCanUpdate, zeroClears: mappings.has(0n), ...shapeOf(trait) };
}

type Shape = Pick<TraitStorage, "kind" | "bits" | "min" | "max" | "mapped">;

function shapeOf(trait: Trait): Shape {
  const { min, max } = trait;
  const words = [...trait.mappings.keys()].filter((word) => word !== 0n);
  if (trait.closed) return listShape(trait, words);
  if (trait.type === "string") return { kind: Kind.Text, bits: 1, min, max, mapped: words };
  if (trait.type === "boolean" && words.some((word) => word > 1n)) return booleanShape(trait, words);

  const bounds = { min: BigInt.asUintN(256, min), max: BigInt.asUintN(256, max) };
  const outside = words.filter((word) => BigInt.asUintN(256, word - min) > max - min);
  const bits = trait.bits ?? bitLength(max - min + 1n);
  if (max > highestIn(min, bits)) {
    throw new TraitkitError(
      `${labelOf(trait)} has ${counted(bits, "bit")}, so the highest maxValue that fits is ` +
        `${formatDecimal(highestIn(min, bits), trait.decimals)}. Before the launch, raise its bits; after it, add a new trait.`,
    );
  }
  return bits <= 96 && BigInt.asIntN(96, min) === min && outside.length === 0
    ? { kind: Kind.Number, bits, ...bounds, mapped: [] }
    : { kind: Kind.WideNumber, bits: 1, ...bounds, mapped: outside };
}

function listShape(trait: Trait, words: bigint[]): Shape {
  const count = BigInt(words.length);
  const bits = trait.bits ?? listBits(words.length);
  if (bitLength(count) > bits) {
    throw new TraitkitError(
      `${labelOf(trait)} has ${counted(count, "label")}, and ${counted(bits, "bit")} hold ${2 ** bits - 1}. ` +
        "Before the launch, raise its bits; after it, add a new trait.",
    );
  }
  const isNumbered = words.every((word) => word <= count);
  return { kind: isNumbered ? Kind.List : Kind.KeyedList, bits, min: 1n, max: count, mapped: isNumbered ? [] : words };
}

// A boolean with keys of its own is a list of those, and of the plain 0 or 1 for a value that has no key.
function booleanShape(trait: Trait, words: bigint[]): Shape {
  const values = [...trait.mappings.values()];
  const plain = [0n, 1n].filter((word) => !trait.mappings.has(word) && !values.includes(word === 1n));
  const mapped = [...words, ...plain];
  return { kind: Kind.KeyedList, bits: bitLength(mapped.length), min: 1n, max: BigInt(mapped.length), mapped };
}
