import { isWide, storageOf } from "./spec.js";
import type { Trait } from "./trait.js";

/** The bits that a record's traits may take together: it also has one flag, and must be narrower than a word. */
const MAX_RECORD_BITS = 254;

/** A group is defined in one transaction, and the rules of a trait take up to four storage words. */
const MAX_GROUP_TRAITS = 127;

/** What one more group must save, in words a token, to make up for the word that it adds to a write or a burn. */
const GROUP_PENALTY = 0.05;

/** How many tokens share a word, when their traits take `bits` together. */
export function recordsPerWord(bits: number): number {
  return Math.floor(256 / (bits + 1));
}

/** The bits that these traits take in a record. */
export function bitsOf(traits: readonly Trait[]): number {
  return traits.reduce((sum, trait) => sum + storageOf(trait).bits, 0);
}

/**
 * Splits traits into the groups that take the fewest storage words, keeping their order. A trait that asks for its own
 * column gets one. Fixed traits, and those that holders write, are kept apart: on the first release's contracts a
 * write ends a record's chance of a load.
 *
 * @example planGroups(traits).map((group) => recordsPerWord(bitsOf(group))) // [5]
 */
export function planGroups(traits: readonly Trait[]): Trait[][] {
  const shared = traits.filter((trait) => !trait.ownColumn);
  return [
    ...cheapestSplit(shared.filter((trait) => trait.mutability === "fixed")),
    ...cheapestSplit(shared.filter((trait) => trait.mutability !== "fixed" && !trait.holderCanUpdate)),
    ...cheapestSplit(shared.filter((trait) => trait.holderCanUpdate)),
    ...traits.filter((trait) => trait.ownColumn).map((trait) => [trait]),
  ];
}

/**
 * Splits traits for a deck. A row is whole bytes and each group has pages of its own, so the narrow traits that are
 * wanted there share as few groups as hold them. The others are split as for storage.
 */
export function planDeckGroups(traits: readonly Trait[], isWanted: (trait: Trait) => boolean = () => true): Trait[][] {
  const shared = traits.filter((trait) => isWanted(trait) && !trait.ownColumn && !isWide(storageOf(trait).kind));
  const groups: { bits: number; traits: Trait[] }[] = [];
  for (const trait of shared) {
    const { bits } = storageOf(trait);
    const group = groups.find((one) => one.bits + bits <= MAX_RECORD_BITS && one.traits.length < MAX_GROUP_TRAITS);
    if (group === undefined) groups.push({ bits, traits: [trait] });
    else [group.bits, group.traits] = [group.bits + bits, [...group.traits, trait]];
  }
  return [...groups.map((group) => group.traits), ...planGroups(traits.filter((trait) => !shared.includes(trait)))];
}

function cheapestSplit(shared: readonly Trait[]): Trait[][] {
  const widths = shared.map((trait) => storageOf(trait).bits);

  // best[n] is the cheapest split of the first n traits.
  const best: { cost: number; groups: Trait[][] }[] = [{ cost: 0, groups: [] }];
  for (let end = 1; end <= shared.length; end++) {
    let choice = { cost: Infinity, groups: [] as Trait[][] };
    let bits = 0;
    for (let start = end - 1; start >= 0; start--) {
      bits += widths[start] ?? 0;
      const before = best[start];
      if (bits > MAX_RECORD_BITS || end - start > MAX_GROUP_TRAITS || before === undefined) break;
      const cost = before.cost + 1 / recordsPerWord(bits) + GROUP_PENALTY;
      if (cost < choice.cost) choice = { cost, groups: [...before.groups, shared.slice(start, end)] };
    }
    best.push(choice);
  }
  return best.at(-1)?.groups ?? [];
}

/** The storage words that a token takes, if ids are consecutive and every trait is set. */
export function wordsPerToken(traits: readonly Trait[]): number {
  const wide = traits.filter((trait) => isWide(storageOf(trait).kind)).length;
  return planGroups(traits).reduce((sum, group) => sum + 1 / recordsPerWord(bitsOf(group)), wide);
}
