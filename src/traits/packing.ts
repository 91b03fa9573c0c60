import { recordsPerWord } from "./layout.js";
import { isWide, Kind, type TraitStorage } from "./spec.js";
import { wordToHex } from "./word.js";

/** A token's stored words by trait key. An unset trait is absent. */
export type TraitWords = ReadonlyMap<string, bigint>;

/** The traits of one record, as the contract has them, in their order there. */
export interface Group {
  index: number;
  traits: readonly TraitStorage[];
}

/** One group's first values for consecutive tokens. Mirrors `TraitLoad` in contracts/traits/TraitTypes.sol. */
export interface TraitLoad {
  group: number;
  firstId: bigint;
  lastId: bigint;
  words: bigint[];
  wideValues: string[];
}

/**
 * Packs the values of the tokens `firstId`, `firstId + 1`, ... into the very words that the contract stores.
 *
 * @example await token.loadTraits([packGroup(group, 1n, [first, second, third])]);
 */
export function packGroup(group: Group, firstId: bigint, tokens: readonly TraitWords[]): TraitLoad {
  const bits = group.traits.reduce((sum, trait) => sum + trait.bits, 0);
  const perWord = recordsPerWord(bits);
  const skipped = Number(firstId % BigInt(perWord));
  const words = new Array<bigint>(Math.ceil((skipped + tokens.length) / perWord)).fill(0n);
  const wideValues: string[] = [];

  let offset = 0;
  for (const trait of group.traits) {
    tokens.forEach((token, position) => {
      const word = token.get(trait.key);
      if (word === undefined || (word === 0n && trait.zeroClears)) return;
      const index = Math.floor((skipped + position) / perWord);
      const shift = ((skipped + position) % perWord) * (bits + 1) + offset;
      words[index] = (words[index] ?? 0n) | (cellOf(trait, word) << BigInt(shift));
      if (isWide(trait.kind)) wideValues.push(wordToHex(word));
    });
    offset += trait.bits;
  }
  return { group: group.index, firstId, lastId: firstId + BigInt(tokens.length - 1), words, wideValues };
}

const labelCells = new WeakMap<TraitStorage, Map<bigint, bigint>>();

/** The cell that stores a word. */
export function cellOf(trait: TraitStorage, word: bigint): bigint {
  if (isWide(trait.kind)) return 1n;
  let cell: bigint | undefined = BigInt.asUintN(256, word - trait.min) + 1n;
  if (trait.kind === Kind.KeyedList) {
    if (!labelCells.has(trait)) labelCells.set(trait, new Map(trait.mapped.map((key, at) => [key, BigInt(at + 1)])));
    cell = labelCells.get(trait)?.get(word);
  }
  // A cell that is too wide would spill into its neighbour, where the contract could not tell it from a real value.
  if (cell === undefined || cell >> BigInt(trait.bits) !== 0n) {
    throw new RangeError(`${wordToHex(word)} is not a value of the trait ${trait.key}`);
  }
  return cell;
}
