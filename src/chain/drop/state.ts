import { Contract, ZeroAddress, type BlockTag, type JsonRpcApiProvider, type Provider } from "ethers";
import { ITraitDeck__factory } from "../../bindings/factories/interfaces/ITraitDeck.sol/ITraitDeck__factory.js";
import type { DropSale } from "../../bindings/index.js";
import { termsOf } from "../../collection/drop/phases.js";
import { TraitkitError } from "../../common/errors.js";
import { chainIdOf, isLocalChain } from "../../rpc/chain-id.js";
import { faultOf } from "../../rpc/node-errors.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { phaseAt, stageOf, type SaleTerms } from "./offer.js";
import { saleAbi } from "./sale-abi.js";

/** Mirrors `EntropySource` in contracts/drop/Entropy.sol. */
const SOURCES = ["blockHash", "randao", "arbitrumBlockHash"] as const;

/** A sealed deck, and how far it is dealt. */
export interface SealedDeck {
  /** The only account that can mint. */
  sale: string;
  firstId: bigint;
  size: number;
  /** How many tokens have been minted, the reserve too. */
  dealt: number;
  isShuffled: boolean;
  /** Zero until the draw. */
  seed: bigint;
  /** Whether tokens show their rows. */
  revealed: boolean;
}

/** A drop as the chain has it. Amounts are in wei. */
export interface Drop extends SealedDeck, SaleTerms {
  provider: Provider;
  /** The token's. */
  address: string;
  owner: string;
  payee: string;
  adapter: string;
  reserve: number;
  /** By the sale and by its adapter. */
  sold: number;
  balance: bigint;
  withdrawn: bigint;
  source: (typeof SOURCES)[number];
  /** Zero until a shuffled drop closes. */
  drawBlock: number;
  redraws: number;
  /** No phase can end after this time. */
  latestEnd: number;
}

export function saleAt(address: string, provider: Provider): DropSale {
  return new Contract(address, saleAbi, provider) as unknown as DropSale;
}

/** A job that is one call to a sale. */
export function saleCall(label: string, sale: string, name: string, ...args: unknown[]): Job {
  return singleCall(label, sale, saleAbi.encodeFunctionData(name, args));
}

/** Undefined unless the token has a deck that is sealed. */
export async function findSealedDeck(
  address: string,
  provider: Provider,
  blockTag?: BlockTag,
): Promise<SealedDeck | undefined> {
  const state = await unlessRefused(ITraitDeck__factory.connect(address, provider).deckState({ blockTag }));
  if (state === undefined || state.dealer === ZeroAddress) return undefined;
  const { dealer: sale, firstId, size, dealt, isShuffled, seed } = state;
  const revealed = !isShuffled || seed !== 0n;
  return { sale, firstId, size: Number(size), dealt: Number(dealt), isShuffled, seed, revealed };
}

/** The drop of the token at `address`. Its sale is the one that the token names, whatever a record says. */
export async function readDrop(address: string, provider: Provider): Promise<Drop> {
  const deck = await findSealedDeck(address, provider);
  if (deck === undefined) {
    throw new TraitkitError(
      `the collection at ${address} is not on sale. A drop needs "drop" in collection.json, and "nft launch" run to its end.`,
    );
  }
  const sale = saleAt(deck.sale, provider);
  if ((await unlessRefused(sale.TOKEN())) !== address) {
    throw new TraitkitError(`the deck of ${address} is dealt by ${deck.sale}, which is not its DropSale.`);
  }
  const [owner, payee, adapter, paused, closed, phases, withdrawn, balance, now, ...counts] = await Promise.all([
    sale.owner(),
    sale.payee(),
    sale.adapter(),
    sale.paused(),
    sale.closed(),
    sale.phases(),
    sale.withdrawn(),
    provider.getBalance(deck.sale),
    chainTime(provider),
    sale.RESERVE(),
    sale.reserveLeft(),
    sale.ENTROPY_SOURCE(),
    sale.drawBlock(),
    sale.redraws(),
    sale.LATEST_END(),
  ]);
  const [reserve = 0, reserveLeft = 0, source = 0, drawBlock = 0, redraws = 0, latestEnd = 0] = counts.map(Number);
  return {
    ...deck,
    ...{ provider, address, owner, payee, adapter, paused, closed, withdrawn, balance, now },
    ...{ reserve, reserveLeft, drawBlock, redraws, latestEnd },
    phases: [...phases].map(termsOf),
    source: SOURCES[source] ?? "blockHash",
    left: deck.size - deck.dealt,
    sold: deck.dealt - (reserve - reserveLeft),
  };
}

/** In seconds. An idle local chain makes no blocks, so there it is the time that the next one would have. */
export async function chainTime(provider: Provider): Promise<number> {
  const next = await askLocal<{ timestamp: string }>(provider, "eth_getBlockByNumber", "pending", false);
  return Number(next?.timestamp ?? (await provider.getBlock("latest"))?.timestamp);
}

/** Calls are tried in the newest block. On an idle local chain that may be of another phase, so one more is mined. */
export async function catchUp(drop: Drop): Promise<void> {
  const then = { ...drop, now: (await drop.provider.getBlock("latest"))?.timestamp ?? drop.now };
  if (phaseAt(then) !== phaseAt(drop) || stageOf(then) !== stageOf(drop)) await askLocal(drop.provider, "evm_mine");
}

/** Undefined unless the chain is a local one whose node has the method. */
export async function askLocal<T>(provider: Provider, method: string, ...params: unknown[]): Promise<T | undefined> {
  if (!("send" in provider) || !isLocalChain(await chainIdOf(provider))) return undefined;
  return (provider as JsonRpcApiProvider).send(method, params).catch((error: unknown) => {
    if (faultOf(error) === undefined) throw error;
  });
}

/** Fails unless the account owns the sale. `purpose` completes "only the sale's owner can ...". */
export function requireSaleOwner({ owner }: Pick<Drop, "owner">, account: string, purpose: string): void {
  if (owner.toLowerCase() === account.toLowerCase()) return;
  const who = owner === ZeroAddress ? "It has none" : `That is ${owner}, not ${account}`;
  throw new TraitkitError(`only the sale's owner can ${purpose}. ${who}.`);
}
