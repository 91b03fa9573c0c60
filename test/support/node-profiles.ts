import { formatEther, id, Transaction, WeiPerEther } from "ethers";
import type { Answer } from "./rpc-proxy.js";

/** How a kind of node differs from Hardhat's: its limits, and the words in which it refuses. */
export interface NodeProfile {
  /** The most that a transaction's maximum fee times its gas limit may be. */
  feeCap?: { wei: bigint; words(fee: bigint, cap: bigint): string };
  gasCap?: { gas: bigint; words: string };
  /** How many of the newest blocks it has the state of. */
  states?: { kept: number; words(block: number): string };
  /** The most blocks that a request for logs may span. */
  logs?: { blocks: number; words: string };
  /** In wei per byte. It is added to a transaction's cost before that is compared with the balance. */
  l1Fee?: bigint;
  /** Its error for a transaction hash that it does not know, in place of null. */
  unknownHash?: string;
  /** Its answer about a block that it has not reached, which the proxy's `lag` brings about. */
  lacksBlock?(method: string): Answer | undefined;
}

const coins = (wei: bigint) => Number(formatEther(wei)).toFixed(2);
const GAS_CAP = 1n << 24n;

/** What nearly every node does, in geth's words. */
export const USUAL = {
  feeCap: {
    wei: WeiPerEther,
    words: (fee, cap) => `tx fee (${coins(fee)} ether) exceeds the configured cap (${coins(cap)} ether)`,
  },
  states: { kept: 128, words: (block) => `historical state ${id(`${block}`).slice(2)} is not available` },
} satisfies NodeProfile;

const opGeth = { ...USUAL, l1Fee: 10n ** 10n };
const EMPTY = { eth_getLogs: [], eth_getCode: "0x", eth_getTransactionCount: "0x0", eth_getBalance: "0x0" };

export const PROFILES = {
  geth: {
    ...USUAL,
    gasCap: { gas: GAS_CAP, words: "transaction gas limit too high" },
    unknownHash: "transaction indexing is in progress",
  },
  Reth: {
    feeCap: { wei: WeiPerEther, words: (fee, cap) => `tx fee (${fee} wei) exceeds the configured cap (${cap} wei)` },
    gasCap: { gas: GAS_CAP, words: "exceeds max transaction gas limit" },
    states: { kept: 10_064, words: (block) => `state at block #${block} is pruned` },
  },
  Besu: {
    feeCap: { wei: WeiPerEther, words: () => "Transaction fee cap exceeded" },
    gasCap: { gas: GAS_CAP, words: "Transaction gas limit cap exceeded" },
    states: { kept: 512, words: () => "World state unavailable" },
    logs: { blocks: 5000, words: "Requested range exceeds maximum RPC range limit" },
  },
  "op-geth": opGeth,
  "old proxyd": {
    ...opGeth,
    lacksBlock: () => ({ status: 400, error: { code: -32019, message: "block is out of range" } }),
  },
  proxyd: { ...opGeth, lacksBlock: (method) => ({ result: EMPTY[method] ?? null }) },
  "a free plan": {
    ...USUAL,
    logs: {
      blocks: 10,
      words: "Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range.",
    },
  },
} satisfies Record<string, NodeProfile>;

/** Why a node of this profile does not take a signed transaction, if it does not. */
export async function refuseTransaction(
  { feeCap, gasCap, l1Fee }: NodeProfile,
  raw: string,
  balanceOf: (account: string) => Promise<bigint>,
): Promise<Answer | undefined> {
  const refusal = (message: string) => ({ error: { code: -32000, message } });
  const sent = Transaction.from(raw);
  const fee = (sent.maxFeePerGas ?? sent.gasPrice!) * sent.gasLimit;
  if (feeCap && fee > feeCap.wei) return refusal(feeCap.words(fee, feeCap.wei));
  if (gasCap && sent.gasLimit > gasCap.gas) return refusal(gasCap.words);
  if (l1Fee === undefined) return undefined;
  const [balance, cost] = [await balanceOf(sent.from!), fee + sent.value + l1Fee * BigInt(raw.length / 2 - 1)];
  const figures = `balance ${balance}, tx cost ${cost}, overshot ${cost - balance}`;
  return cost > balance ? refusal(`insufficient funds for gas * price + value: ${figures}`) : undefined;
}
