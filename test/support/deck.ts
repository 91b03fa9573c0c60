import { id as hashText } from "ethers";
import { CodeStore } from "../../src/chain/presentation/code-store.js";
import { readLayout } from "../../src/chain/reader.js";
import type { Collection } from "../../src/collection/collection.js";
import { packDeck } from "../../src/traits/deck.js";
import type { Group, TraitWords } from "../../src/traits/packing.js";
import type { Evm } from "./evm.js";

/** Words by trait name, as a row holds them. */
export const row = (words: Record<string, number | bigint | string>): TraitWords =>
  new Map(Object.entries(words).map(([name, value]) => [hashText(name), BigInt.asUintN(256, BigInt(value))]));

/** Launches a collection, with helpers that store and attach pages as a user's own script would. */
export async function launchWithDeck(evm: Evm, collection: Collection) {
  const { token, record } = await evm.launch(collection);
  const renderer = await evm.at("TraitRenderer", record.renderer!.address);
  const layout = await readLayout(token as never);
  const groups = [...new Set(layout.map(({ group }) => group))].map((index) => ({
    index,
    traits: layout.filter(({ group }) => group === index),
  }));
  async function store(...pages: Uint8Array[]) {
    await renderer.store(pages);
    return pages.map((page) => new CodeStore(record.renderer!.address).add(page));
  }
  async function attach(group: Group, firstId: bigint, rows: TraitWords[]) {
    const pointers = await store(...packDeck(group, firstId, rows).map(({ data }) => data));
    return token.attachDeck(group.index, firstId, firstId + BigInt(rows.length - 1), pointers, renderer);
  }
  return { token, renderer, groups, store, attach };
}

/** Whole numbers below a bound, which follow from the seed. */
export function seeded(seed: string): (below: number | bigint) => bigint {
  let state = seed;
  return (below) => BigInt((state = hashText(state))) % BigInt(below);
}
