import type { Collection } from "../../collection/collection.js";
import { wordsOf, type Token } from "../../collection/token.js";
import { slicesOf } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, grouped, listed } from "../../common/text.js";
import { packDeck, rowsPerBlock, type DeckPage } from "../../traits/deck.js";
import {
  chooseRuns,
  consecutive,
  isWantedInDeck,
  takesRows,
  WIDE_VALUE_GAS,
  type FirstValues,
} from "../../traits/first-values.js";
import type { Group } from "../../traits/packing.js";
import { isWide, storageOf } from "../../traits/spec.js";
import { labelOf } from "../../traits/trait.js";
import type { ChainDeck } from "../deck.js";
import { readAttached, requireUsableRows, type AttachedRows } from "./attached-rows.js";
import type { DeckSupport } from "./deck-support.js";
import type { TraitPlan } from "./trait-plan.js";

/** Once it has minted, the contract asks of each id of a page whether it exists. On ERC721A that reads no new word. */
const CHECK_GAS = { erc721: 2_500, erc721a: 400, erc1155: 0 };
/** So many of those checks fit in a transaction on any chain. */
const MOST_CHECKED_ROWS = 2048;

/** What a launch has to do about the deck. */
export interface DeckPlan {
  /** Pages to store and attach. Those of one entry follow each other, so any run of them is one call. */
  toAttach: { group: Group; pages: DeckPage[] }[];
  /** By group: the ids of the tokens to mint that have a row by then. */
  rows: Map<number, Set<bigint>>;
}

/** Plans rows for tokens that are about to be minted, as `firstValues` asks. One with no traits gets none. */
export async function planDeck(
  collection: Collection,
  traits: TraitPlan,
  toMint: readonly Token[],
  { mode, deck }: DeckSupport,
  reporter: Reporter,
): Promise<DeckPlan> {
  if (deck?.isSealed === true && toMint.length > 0) {
    throw new TraitkitError(
      `the deck is sealed, so only its dealer can mint, and the folder has ${counted(toMint.length, "token")} to mint.`,
    );
  }
  const isOpen = (group: Group): boolean =>
    takesRows(group.traits, mode) && !group.traits.some(({ key }) => traits.frozen.has(key));
  const besideLoads = !traits.groups.every(isOpen);
  const checkGas = deck?.hasMinted === true ? CHECK_GAS[collection.config.standard] : 0;
  const valued = toMint.filter((token) => token.traits.size > 0);

  const plan = await planRows(collection, traits, toMint, deck, ({ group, pages, rows }) => {
    const fresh = valued.map(({ id }) => id).filter((id) => !rows.has(id));
    const starts = pages.map(({ firstId }) => firstId);
    return isOpen(group) ? chooseRuns(group.traits, { mode, fresh, checkGas }, besideLoads, starts) : [];
  });

  if (plan.toAttach.length > 0) noteWideValues(collection, valued, mode, reporter);
  const narrow = traits.groups.filter((group) => group.traits.some(({ kind }) => !isWide(kind)));
  const left = valued.filter(({ id }) => narrow.some(({ index }) => plan.rows.get(index)?.has(id) !== true));
  if (mode === "code" && left.length > 0) {
    reporter.note(
      `Kept in storage: first values of ${counted(left.length, "token")} (${listed(left.map(({ id }) => String(id)))}). ` +
        "The deck is for long runs of ids, and for traits that are not stored beside a wide or a frozen one.",
    );
  }
  return plan;
}

/**
 * Plans a row in every narrow group for each of the tokens, whatever that costs, as a deck needs that is to be sealed.
 * Their ids must ascend, and must not exist. `planTraits` with `planDeckGroups` puts every narrow trait in such a group.
 */
export function planWholeDeck(
  collection: Collection,
  traits: TraitPlan,
  tokens: readonly Token[],
  deck?: ChainDeck,
): Promise<DeckPlan> {
  return planRows(collection, traits, tokens, deck, ({ group, rows }) =>
    takesRows(group.traits, "code") ? consecutive(tokens.map(({ id }) => id).filter((id) => !rows.has(id))) : [],
  );
}

async function planRows(
  { document }: Collection,
  { groups, newGroups, frozen }: TraitPlan,
  tokens: readonly Token[],
  deck: ChainDeck | undefined,
  runsFor: (attached: AttachedRows) => bigint[][],
): Promise<DeckPlan> {
  const attached: AttachedRows[] = [];
  for (const group of groups) {
    const isNew = deck === undefined || newGroups.includes(group);
    attached.push(isNew ? { group, pages: [], rows: new Map() } : await readAttached(deck, group, tokens));
  }
  requireUsableRows(attached, tokens, document.traits, frozen);

  const values = new Map(tokens.map((token) => [token.id, token.traits]));
  const plan: DeckPlan = { toAttach: [], rows: new Map() };
  for (const present of attached) {
    const { group } = present;
    const members = document.traits.filter(({ key }) => group.traits.some((member) => member.key === key));
    const runs = runsFor(present);
    const mustCut = deck?.hasMinted === true && rowsPerBlock(group) > MOST_CHECKED_ROWS;
    for (const ids of runs.flatMap((run) => (mustCut ? slicesOf(run, MOST_CHECKED_ROWS) : [run]))) {
      const words = ids.map((id) => wordsOf(members, values.get(id) ?? new Map()));
      plan.toAttach.push({ group, pages: packDeck(group, ids[0] as bigint, words) });
    }
    plan.rows.set(group.index, new Set([...present.rows.keys(), ...runs.flat()]));
  }
  return plan;
}

function noteWideValues(
  { document }: Collection,
  tokens: readonly Token[],
  mode: FirstValues,
  reporter: Reporter,
): void {
  for (const trait of document.traits) {
    const stored = storageOf(trait);
    if (!isWide(stored.kind) || !isWantedInDeck(stored, mode)) continue;
    const count = tokens.filter((token) => token.traits.has(trait.name)).length;
    if (count === 0) continue;
    reporter.note(
      `Kept in storage: ${labelOf(trait)}, which is too wide for the deck. That is about ` +
        `${grouped(count * WIDE_VALUE_GAS)} gas for ${counted(count, "value")}. Labels or bounds would make it narrow.`,
    );
  }
}
