import { Contract, Interface, type TransactionRequest } from "ethers";
import type { Hex } from "viem";
import type { DynamicCollection } from "../../src/bindings/index.js";
import { readTokens } from "../../src/chain/reader.js";
import { mapConcurrently } from "../../src/common/batches.js";
import { wordToHex } from "../../src/traits/word.js";
import { gettersAbi } from "./abi.js";
import { answerTo } from "./node.js";
import { settings, target } from "./setup.js";
import type { BlockMemory, Words } from "./step.js";

const CALLS_AT_ONCE = 8;

/** For the library's reader, which takes an ethers contract. */
const ethersAbi = new Interface(gettersAbi);

/** One trait of these tokens at the block's end. A token that is gone by then is left out. */
export async function readWords(
  block: BlockMemory,
  ids: readonly bigint[],
  key: Hex,
  allKeys: readonly Hex[],
): Promise<Map<bigint, Hex | null>> {
  // A mint announces each trait by itself. Reading all traits of all new tokens at the first answers the rest too.
  if (ids.some((id) => block.unread.has(id))) {
    await load(block, [...block.unread], allKeys);
    block.unread.clear();
  }
  const missing = ids.filter((id) => block.words.get(id) !== null && !block.words.get(id)?.has(key));
  await load(block, missing, [key]);

  const found = new Map<bigint, Hex | null>();
  for (const id of ids) {
    const word = block.words.get(id)?.get(key);
    if (word !== undefined) found.set(id, word);
  }
  return found;
}

/** Whether an ERC-1155 id outlives its copies: at the block's end, the contract keeps its items and has this one. */
export async function isKeptItem(block: BlockMemory, id: bigint): Promise<boolean> {
  if (!target.isOurs || (await answerTo(block.contract.holdsItemsForGood())) !== true) return false;
  return (await readInBatches(block, [id], []))[0] !== null;
}

async function load(block: BlockMemory, ids: readonly bigint[], keys: readonly Hex[]): Promise<void> {
  const tokens = await (target.isOurs ? readInBatches : readOneByOne)(block, ids, keys);
  ids.forEach((id, index) => {
    const words = tokens[index] ?? null;
    block.words.set(id, words && new Map([...(block.words.get(id) ?? []), ...words]));
  });
}

type Read = (block: BlockMemory, ids: readonly bigint[], keys: readonly Hex[]) => Promise<(Words | null)[]>;

const readInBatches: Read = async (block, ids, keys) => {
  const hex = (word: bigint | undefined): Hex | null => (word === undefined ? null : (wordToHex(word) as Hex));
  const runner = { provider: null, call: ({ to, data }: TransactionRequest) => block.call({ to, data }) };
  const contract = new Contract(settings.contract, ethersAbi, runner) as unknown as DynamicCollection;
  return (await readTokens(contract, ids, keys)).map(({ exists, words }) =>
    exists ? new Map(keys.map((key) => [key, hex(words.get(key))])) : null,
  );
};

// The standard's getters revert alike for a missing token and for a key that the contract does not have (yet).
const readOneByOne: Read = (block, ids, keys) =>
  mapConcurrently(ids, CALLS_AT_ONCE, async (id) => {
    const together = keys.length > 1 ? await answerTo(block.contract.getTraitValues([id, keys])) : undefined;
    const words: Words = new Map();
    for (const [index, key] of keys.entries()) {
      const word = together?.[index] ?? (await answerTo(block.contract.getTraitValue([id, key])));
      if (word !== undefined) words.set(key, word);
    }
    return words;
  });
