import { change } from "ponder:schema";
import { zeroHash, type Hex } from "viem";
import { meaningOf, type TraitRow } from "./meaning.js";
import { readWords } from "./reads.js";
import { save, storedWords, type Write } from "./rows.js";
import { target } from "./setup.js";
import type { Change, Provisional, Step } from "./step.js";
import { keysOf, traitFor } from "./traits.js";

/** A trait event for these tokens, all of which exist. Without `word`, the values are read from the contract. */
export async function updateTrait(
  step: Step,
  key: Hex,
  pages: AsyncIterable<bigint[]> | bigint[][],
  word?: Hex,
): Promise<void> {
  const trait = await traitFor(step, key);
  for await (const ids of pages) {
    if (word === undefined) {
      await store(step, trait, await readWords(step.block, ids, key, await keysOf(step)), "read");
    } else {
      const stored = word === zeroHash && trait.zeroClears ? null : word;
      await store(step, trait, new Map(ids.map((id) => [id, stored])), "event");
    }
  }
}

/** Unsets all of a burned token's traits, for which no trait event comes. */
export async function clearTraits(step: Step, id: bigint): Promise<void> {
  for (const key of await keysOf(step)) await store(step, await traitFor(step, key), new Map([[id, null]]), "burn");
}

/**
 * Gives tokens their words for one trait, and records those that differ.
 *
 * A read sees the block's end, so it is the value after this event only if no later event of the block covers the
 * same token and trait. When one does, the change that the read suggested is taken back.
 */
async function store(
  step: Step,
  trait: TraitRow,
  words: ReadonlyMap<bigint, Hex | null>,
  source: Change["source"],
): Promise<void> {
  const { db, block, place } = step;
  const { key, name } = trait;
  const stored = await storedWords(step, key, [...words.keys()]);
  const provisional = block.provisional.get(key) ?? new Map<bigint, Provisional>();
  block.provisional.set(key, provisional);

  const writes: Write[] = [];
  for (const [tokenId, word] of words) {
    const present = stored.get(tokenId) ?? null;
    const overturned = provisional.get(tokenId);
    if (overturned !== undefined) {
      await db.delete(change, { tokenId, block: place.block, logIndex: overturned.logIndex, key });
      provisional.delete(tokenId);
    }
    const oldWord = overturned === undefined ? present : overturned.oldWord;
    // The standard's getters give zero for a value that was never set.
    const newWord = source === "read" && !target.isOurs && word === zeroHash && oldWord === null ? null : word;
    if (newWord === oldWord && newWord === present) continue;

    const { value: newValue, number } = meaningOf(trait, newWord);
    writes.push({ tokenId, oldWord, newWord, oldValue: meaningOf(trait, oldWord).value, newValue, number });
    if (source === "read" && newWord !== oldWord) provisional.set(tokenId, { logIndex: place.logIndex, oldWord });
  }
  await save(step, { key, name, source }, writes);
}
