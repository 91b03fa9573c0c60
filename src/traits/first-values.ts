// Chooses between code and storage for tokens' first values, by what each would cost.
import { runsOf } from "../common/batches.js";
import { rowBytesOf, rowsPerBlock } from "./deck.js";
import { planDeckGroups, planGroups, recordsPerWord } from "./layout.js";
import { isWide, storageOf, type TraitSpec, type TraitStorage } from "./spec.js";
import type { Trait } from "./trait.js";

export const FIRST_VALUES = ["auto", "code", "storage"] as const;
export type FirstValues = (typeof FIRST_VALUES)[number];

/** Fitted to launches on Osaka. Glamsterdam raises code and storage nearly alike, so the choice holds there. */
const PRICES = {
  group: 75_000,
  storage: { word: 23_000, cell: 70, load: 8_000 },
  code: { run: 110_000, page: 70_000, trait: 6_000, byte: 240, rowBesideLoad: 1_400 },
};

/** A read looks through its block's pages in turn, at a cold storage word each. */
const MOST_PAGES_A_BLOCK = 4;

/** What the choice rests on. Ids ascend. */
export interface Circumstances {
  mode: FirstValues;
  /** The ids that are still to be minted, and have values. */
  fresh: readonly bigint[];
  /** Those that exist, so that only a load can give them values. */
  minted?: readonly bigint[];
  /** What the contract spends on each id of a page, to see that it does not exist. */
  checkGas?: number;
}

/** Whether the mode wants a trait in the deck, were it narrow. */
export function isWantedInDeck(trait: TraitSpec, mode: FirstValues): boolean {
  return mode === "code" || (mode === "auto" && trait.changeLimit === 0);
}

/** Whether the mode lets a group have rows. */
export function takesRows(traits: readonly TraitSpec[], mode: FirstValues): boolean {
  return traits.every((trait) => isWantedInDeck(trait, mode) && !isWide(trait.kind));
}

/**
 * The runs of ids that get rows in a group: those that cost less so, and under `code` the longest in any case.
 *
 * @param besideLoads The mint loads another group, which makes the contract look up each row.
 * @param pageStarts The first ids of the pages that the group has.
 */
export function chooseRuns(
  traits: readonly TraitStorage[],
  { mode, fresh, checkGas = 0 }: Circumstances,
  besideLoads: boolean,
  pageStarts: readonly bigint[] = [],
): bigint[][] {
  if (!takesRows(traits, mode)) return [];
  const size = BigInt(rowsPerBlock({ traits }));
  const pages = pageStarts.map((id) => id / size);
  const longestFirst = consecutive(fresh).sort((a, b) => b.length - a.length);
  return longestFirst.filter((run, rank) => {
    const isInsisted = mode === "code" && rank === 0 && (run.length > 1 || fresh.length === 1);
    if (!isInsisted && codeGas(traits, run, besideLoads) + run.length * checkGas >= storageGas(traits, run))
      return false;
    const blocks = blocksOf(run, size);
    if (blocks.some((block) => pages.filter((other) => other === block).length >= MOST_PAGES_A_BLOCK)) return false;
    pages.push(...blocks);
    return true;
  });
}

/** Splits new traits into groups: for the deck where it is to be used, and else for storage. */
export function chooseGroups(traits: readonly Trait[], given: Circumstances): Trait[][] {
  const forStorage = planGroups(traits);
  if (!traits.some((trait) => takesRows([storageOf(trait)], given.mode))) return forStorage;
  const forDeck = planDeckGroups(traits, (trait) => isWantedInDeck(storageOf(trait), given.mode));
  if (forDeck.every((group) => chooseRuns(group.map(storageOf), given, false).length === 0)) return forStorage;
  const total = (groups: Trait[][]): number => groups.length * PRICES.group + recordGas(groups, given);
  return given.mode === "code" || total(forDeck) < total(forStorage) ? forDeck : forStorage;
}

/** The gas of giving tokens their records in these groups, each in the way chosen. Wide values come on top. */
export function recordGas(groups: readonly (readonly Trait[])[], given: Circumstances): number {
  const stored = groups.map((group) => group.map(storageOf));
  const besideLoads = stored.some((traits) => !takesRows(traits, given.mode));
  let gas = 0;
  for (const traits of stored) {
    const runs = chooseRuns(traits, given, besideLoads);
    const inDeck = new Set(runs.flat());
    const loaded = given.fresh.filter((id) => !inDeck.has(id));
    for (const run of runs) gas += codeGas(traits, run, besideLoads);
    gas += storageGas(traits, loaded) + storageGas(traits, given.minted ?? []);
  }
  return gas;
}

/** The gas of one value of a wide trait, which has a storage word to itself. */
export const WIDE_VALUE_GAS = 26_000;

/** Ascending ids, cut at each gap. */
export function consecutive(ids: readonly bigint[]): [bigint, ...bigint[]][] {
  return runsOf(ids, (before, id) => id === before + 1n);
}

function blocksOf(run: readonly bigint[], size: bigint): bigint[] {
  return [...new Set(run.map((id) => id / size))];
}

function codeGas(traits: readonly TraitStorage[], ids: readonly bigint[], besideLoads: boolean): number {
  const { run, page, trait, byte, rowBesideLoad } = PRICES.code;
  const pages = blocksOf(ids, BigInt(rowsPerBlock({ traits }))).length;
  const each = rowBytesOf({ traits }) * byte + (besideLoads ? rowBesideLoad : 0);
  return run + traits.length * trait + pages * page + ids.length * each;
}

function storageGas(traits: readonly TraitStorage[], ids: readonly bigint[]): number {
  const { word, cell, load } = PRICES.storage;
  // Counted by the ids themselves, because sparse ones share no word.
  const words = blocksOf(ids, BigInt(recordsPerWord(traits.reduce((sum, { bits }) => sum + bits, 0)))).length;
  return words * word + consecutive(ids).length * load + ids.length * traits.length * cell;
}
