// Reads the sale, and buys, through the visitor's wallet.
import { Interface, type Result } from "ethers";
import type { SaleTerms } from "../../src/chain/drop/offer.js";
import { termsOf, type Pass } from "../../src/collection/drop/phases.js";
import type { DropFile } from "../../src/export/site-format.js";
import { Plain } from "./failures.js";
import { ask, quantityOf, type Provider } from "./wallet.js";

const abi = new Interface([
  "function phases() view returns ((uint40 start, uint40 end, uint128 price, uint32 perWallet, bool isPublic, bytes32 allowlist)[])",
  "function paused() view returns (bool)",
  "function closed() view returns (bool)",
  "function reserveLeft() view returns (uint32)",
  "function bought(uint256, address) view returns (uint256)",
  "function buy(uint256, uint256, uint256, bytes32[]) payable",
  "function deckState() view returns (address, uint256 firstId, uint256 size, uint256 dealt, bool isShuffled, uint256 seed)",
  "function balanceOf(address) view returns (uint256)",
  "function tokenURI(uint256) view returns (string)",
]);

/** The sale at one block. */
export interface Sale extends Omit<SaleTerms, "now"> {
  block: string;
  hash: string;
  /** By how many seconds the chain's clock is ahead of the visitor's, if it is. */
  lead: number;
  firstId: number;
  size: number;
  /** The deck is shuffled, and not revealed. */
  isHidden: boolean;
}

export const nowOf = (sale?: Sale): number => Math.floor(Date.now() / 1000 + (sale?.lead ?? 0));

export async function view(
  provider: Provider,
  block: string,
  to: string,
  name: string,
  ...args: unknown[]
): Promise<Result> {
  const reply = await ask(provider, "eth_call", { to, data: abi.encodeFunctionData(name, args) }, block);
  if (reply === "0x")
    throw new Plain("Your wallet's node does not have this sale. Check the wallet's network settings.");
  return abi.decodeFunctionResult(name, reply);
}

/** Gives `last` again while there is no new block. */
export async function readSale(provider: Provider, drop: DropFile, last?: Sale): Promise<Sale> {
  type Head = Record<"number" | "hash" | "timestamp", string>;
  const { number: block, hash, timestamp } = await ask<Head>(provider, "eth_getBlockByNumber", "latest", false);
  if (hash === last?.hash) return last;
  const ofSale = async <T>(name: string): Promise<T> => (await view(provider, block, drop.sale, name))[0] as T;
  const [deck, phases, paused, closed, reserveLeft] = await Promise.all([
    view(provider, block, drop.token, "deckState"),
    ofSale<Parameters<typeof termsOf>[0][]>("phases"),
    ofSale<boolean>("paused"),
    ofSale<boolean>("closed"),
    ofSale<bigint>("reserveLeft"),
  ]);
  return {
    ...{ block, hash, paused, closed },
    lead: Math.max(0, Number(timestamp) - Date.now() / 1000),
    phases: [...phases].map(termsOf),
    reserveLeft: Number(reserveLeft),
    firstId: Number(deck.firstId),
    size: Number(deck.size),
    left: Number(deck.size) - Number(deck.dealt),
    isHidden: deck.isShuffled === true && deck.seed === 0n,
  };
}

/** The transaction of a purchase. It names the chain, so that a wallet which has just switched refuses it. */
export function purchaseOf(
  drop: DropFile,
  from: string,
  phase: { index: number; price: bigint },
  quantity: number,
  { limit, proof }: Pass,
): Record<"from" | "to" | "value" | "data" | "chainId", string> {
  const data = abi.encodeFunctionData("buy", [phase.index, quantity, limit, proof]);
  const value = quantityOf(phase.price * BigInt(quantity));
  return { from, to: drop.sale, value, data, chainId: quantityOf(drop.chainId) };
}
