import { AbiCoder, getAddress, keccak256, toBeHex, type Provider } from "ethers";
import { ITraitDeck__factory } from "../bindings/factories/interfaces/ITraitDeck.sol/ITraitDeck__factory.js";
import { mapConcurrently } from "../common/batches.js";
import { unlessRefused } from "../rpc/optional-view.js";
import { rowsPerBlock } from "../traits/deck.js";
import type { Group } from "../traits/packing.js";

export const deckAbi = ITraitDeck__factory.createInterface();

/** Mirrors `DECK_STORAGE` in contracts/deck/DeckTable.sol, whose first member is the table of pages. */
const PAGES_SLOT = "0xdc777f169fc2b88b6635d02b03857793b36870d5484d8e87f588b7b21a772300";

/** A deployed contract that has `TraitDeck`. */
export interface ChainDeck {
  address: string;
  provider: Provider;
  isSealed: boolean;
  /** Whether any token was ever minted. */
  hasMinted: boolean;
}

/** Code that holds a group's rows for the ids from `firstId` to `lastId`. */
export interface AttachedPage {
  pointer: string;
  firstId: bigint;
  lastId: bigint;
}

/** Undefined for a contract that cannot have a deck. It is asked, because a clone's code does not tell. */
export async function findDeck(address: string, provider: Provider): Promise<ChainDeck | undefined> {
  const state = await unlessRefused(ITraitDeck__factory.connect(address, provider).deckState());
  return state && { address, provider, isSealed: BigInt(state.dealer) !== 0n, hasMinted: state.dealt > 0n };
}

/**
 * A group's pages in the blocks that these ids fall in. They are read from the contract's table, a word a page:
 * `deckPageFor` would take a call for each id that has no row.
 */
export async function readPages(deck: ChainDeck, group: Group, ids: readonly bigint[]): Promise<AttachedPage[]> {
  const size = BigInt(rowsPerBlock(group));
  const blocks = await mapConcurrently([...new Set(ids.map((id) => id / size))], 8, async (block) => {
    const pages: AttachedPage[] = [];
    for (;;) {
      const slot = [group.index, block, pages.length].reduce<string>(entrySlot, PAGES_SLOT);
      // Mirrors `DeckPage` in contracts/deck/DeckPage.sol.
      const word = BigInt(await deck.provider.getStorage(deck.address, slot));
      if (word === 0n) return pages;
      const firstId = block * size + (word >> 176n);
      const pointer = getAddress(toBeHex(BigInt.asUintN(160, word), 20));
      pages.push({ pointer, firstId, lastId: firstId + BigInt.asUintN(16, word >> 160n) - 1n });
    }
  });
  return blocks.flat();
}

/** The ids that a page has rows for. */
export function idsOn({ firstId, lastId }: Pick<AttachedPage, "firstId" | "lastId">): bigint[] {
  return Array.from({ length: Number(lastId - firstId) + 1 }, (_, index) => firstId + BigInt(index));
}

function entrySlot(mapping: string, key: number | bigint): string {
  return keccak256(AbiCoder.defaultAbiCoder().encode(["uint256", "bytes32"], [key, mapping]));
}
