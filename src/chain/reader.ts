import { type BlockTag, getBytes } from "ethers";
import type { DynamicCollection } from "../bindings/index.js";
import { mapConcurrently, slicesOf } from "../common/batches.js";
import { TraitkitError } from "../common/errors.js";
import { silent, type Reporter } from "../common/reporter.js";
import { headFrom } from "../rpc/blocks.js";
import { mayLackGas } from "../rpc/node-errors.js";
import { shownValue } from "../traits/codec.js";
import { isWide, Kind, type TraitStorage } from "../traits/spec.js";
import type { Trait, TraitValues } from "../traits/trait.js";

/** A token as the contract has it. */
export interface TokenState {
  id: bigint;
  exists: boolean;
  /** By itself: the collection's freeze is not counted. */
  frozen: boolean;
  /** The id has been burned at some time. It may have been minted again since. */
  wasBurned: boolean;
  /** Stored words by trait key. An unset trait is absent. */
  words: Map<string, bigint>;
  /** The keys of the traits that a packed load could still give their first value. */
  unsealed: string[];
}

/** A trait as the contract has it. */
export interface ChainTrait extends TraitStorage {
  group: number;
  frozen: boolean;
}

export interface ReadOptions {
  blockTag?: BlockTag;
  /** Without `blockTag`, each call reads the newest block, and refuses a node that has not reached this one. */
  notBefore?: number;
  reporter?: Reporter;
}

// The flags of contracts/interfaces/IDynamicTraits.sol.
const [WAS_BURNED, FROZEN, EXISTS] = [1, 2, 8];
const [SET, SEALED] = [1, 2];

/** Every node allows a view 15M gas. The costs are the worst ones in storage: each id and value in a word of its own. */
const GAS = { call: 14_000_000, token: 7_500, value: 6_500 };
const CALLS_AT_ONCE = 4;

/**
 * Reads the traits with these keys for many tokens, in as few calls as fit.
 *
 * @example const [hero] = await readTokens(contract, [7n], traits.map((trait) => trait.key));
 */
export async function readTokens(
  contract: DynamicCollection,
  ids: readonly bigint[],
  keys: readonly string[],
  { blockTag, notBefore, reporter = silent }: ReadOptions = {},
): Promise<TokenState[]> {
  let pageSize = Math.floor(GAS.call / (GAS.token + GAS.value * keys.length));
  const provider = contract.runner?.provider;
  let done = 0;

  /** A deck can be dearer to read than storage, a small shuffled one above all. Once halved, pages stay so. */
  async function readFitting(some: bigint[]): Promise<TokenState[]> {
    const states: TokenState[] = [];
    while (states.length < some.length) {
      const page = some.slice(states.length, states.length + pageSize);
      try {
        states.push(...(await readStates(page)));
      } catch (error) {
        if (page.length === 1 || !mayLackGas(error)) throw error;
        pageSize = Math.min(pageSize, Math.ceil(page.length / 2));
      }
    }
    return states;
  }

  async function readStates(page: bigint[]): Promise<TokenState[]> {
    const at = blockTag ?? (provider && notBefore !== undefined ? await headFrom(provider, notBefore) : undefined);
    const { tokenFlags, valueFlags, valueAt } = await readPage(contract, page, keys, at);
    reporter.progress("Reading", (done += page.length), ids.length);
    return page.map((id, row): TokenState => {
      const has = (flag: number): boolean => ((tokenFlags[row] ?? 0) & flag) !== 0;
      const words = new Map<string, bigint>();
      const unsealed: string[] = [];
      keys.forEach((key, column) => {
        const position = row * keys.length + column;
        const flags = valueFlags[position] ?? 0;
        if (flags & SET) words.set(key, valueAt(position));
        if (!(flags & SEALED)) unsealed.push(key);
      });
      return { id, exists: has(EXISTS), frozen: has(FROZEN), wasBurned: has(WAS_BURNED), words, unsealed };
    });
  }
  return (await mapConcurrently(slicesOf(ids, pageSize), CALLS_AT_ONCE, readFitting)).flat();
}

/** Calls `readTraits`. The reply is cut up here, because ethers takes a second to decode 10,000 words. */
async function readPage(
  contract: DynamicCollection,
  ids: bigint[],
  keys: readonly string[],
  blockTag: BlockTag | undefined,
): Promise<{ tokenFlags: Uint8Array; valueFlags: Uint8Array; valueAt(position: number): bigint }> {
  const request = await contract.readTraits.populateTransaction(ids, [...keys]);
  const reply = ((await contract.runner?.call?.({ ...request, blockTag })) ?? "0x").slice(2);
  const hexAt = (offset: number, length: number): string => reply.slice(2 * offset, 2 * (offset + length));
  const wordAt = (offset: number): bigint => BigInt(`0x0${hexAt(offset, 32)}`);
  const arrayAt = (slot: number, length: number, itemBytes: number): number => {
    const start = Number(wordAt(32 * slot)) + 32;
    if (start + length * itemBytes <= reply.length / 2 && wordAt(start - 32) === BigInt(length)) return start;
    throw new TraitkitError(`${request.to} does not answer readTraits as a Traitkit collection does.`);
  };
  const count = ids.length * keys.length;
  const [tokenFlags, valueFlags, values] = [arrayAt(0, ids.length, 1), arrayAt(1, count, 1), arrayAt(2, count, 32)];
  return {
    tokenFlags: getBytes(`0x${hexAt(tokenFlags, ids.length)}`),
    valueFlags: getBytes(`0x${hexAt(valueFlags, count)}`),
    valueAt: (position) => wordAt(values + 32 * position),
  };
}

/** The contract's traits, in its own order. */
export async function readLayout(contract: DynamicCollection, { blockTag }: ReadOptions = {}): Promise<ChainTrait[]> {
  return mapConcurrently([...(await contract.getTraitKeys({ blockTag }))], CALLS_AT_ONCE, async (key) => {
    const { spec, group, frozen } = await contract.getTraitInfo(key, { blockTag });
    const kind = Number(spec.kind) as Kind;
    const mapped = kind === Kind.KeyedList || isWide(kind) ? await contract.getMappedWords(key, { blockTag }) : [];
    const { min, max, holderCanUpdate, zeroClears } = spec;
    const sizes = { bits: Number(spec.bits), changeLimit: Number(spec.changeLimit), group: Number(group) };
    return { key, kind, min, max, holderCanUpdate, zeroClears, frozen, mapped: [...mapped].map(BigInt), ...sizes };
  });
}

/** The values that a token's JSON shows for its stored words. */
export function valuesOf(traits: readonly Trait[], words: ReadonlyMap<string, bigint>): TraitValues {
  const values: TraitValues = new Map();
  for (const trait of traits) {
    const value = shownValue(trait, words.get(trait.key));
    if (value !== undefined) values.set(trait.name, value);
  }
  return values;
}
