import { type Provider, toQuantity } from "ethers";
import { messageOf, TraitkitError } from "../../common/errors.js";
import { retry, type RetryOptions, Transient } from "../../common/retry.js";
import type { Transport } from "../http.js";
import { faultOf, isPassing } from "../node-errors.js";
import { behind, NodeProvider } from "../provider.js";

export interface Head {
  number: number;
  gasLimit: bigint;
  /** Undefined on a chain without EIP-1559. */
  baseFee: bigint | undefined;
}

/** A call, or without `to` a deployment. */
export interface Call {
  to?: string;
  data: string;
  /** Wei, as a JSON-RPC quantity. */
  value?: string;
}

export interface Receipt {
  hash: string;
  succeeded: boolean;
  blockNumber: number;
  gasUsed: bigint;
  cost: bigint;
}

/** The fields that the sender reads of a transaction in a block or in the pool. */
export interface SeenTransaction {
  hash: string;
  from: string;
  to: string | null;
  nonce: string;
  input: string;
  value?: string;
  gasPrice?: string;
  maxFeePerGas?: string;
  maxPriorityFeePerGas?: string;
}

/** What a development node, Hardhat's or Anvil, says of itself. */
interface Metadata {
  instanceId: string;
  latestBlockNumber: number;
}

interface Rpc {
  send(method: string, params: unknown[]): Promise<unknown>;
}

const LOST_REPLY = /^(SERVER_ERROR|TIMEOUT|NETWORK_ERROR|ECONN\w+|EPIPE|ETIMEDOUT)$/;
/** What geth says of any hash that it does not know, until it has indexed the whole chain. */
const INDEXING = /indexing is in progress/i;

/**
 * What the sender asks a node about one account. It goes round ethers' cache, and names the block of every read, so
 * that answers from a node that lags are never mixed with newer ones.
 */
export class Node {
  readonly #rpc: NodeProvider;
  #floor = 0;
  #metadata: Promise<Metadata | undefined> | undefined;

  constructor(
    provider: Provider,
    readonly account: string,
    readonly retryOptions: RetryOptions = {},
  ) {
    if (!("send" in provider)) throw new TraitkitError("The signer needs a JSON-RPC provider, such as openProvider's.");
    this.#rpc = provider instanceof NodeProvider ? provider : guarded(provider as Rpc, retryOptions);
  }

  ask<T>(method: string, ...params: unknown[]): Promise<T> {
    return this.#rpc.send(method, params) as Promise<T>;
  }

  /** For a method that a node need not offer. */
  async askIfOffered<T>(method: string, ...params: unknown[]): Promise<T | undefined> {
    try {
      return (await this.ask<T | null>(method, ...params)) ?? undefined;
    } catch (error) {
      // Some gateways answer a method that they do not know with a 5xx.
      const wasRetried = error instanceof Error && error.cause instanceof Transient;
      if (faultOf(error) === undefined && !wasRetried) throw error;
      return undefined;
    }
  }

  /** The newest block that is known to be confirmed. */
  get floor(): number {
    return this.#floor;
  }

  /** From now on no read, the caller's included, sees a state older than `block`. */
  readFrom(block: number): void {
    this.#floor = Math.max(this.#floor, block);
    this.#rpc.readFrom(this.#floor);
  }

  /** Starts from the block that an earlier sender on this provider saw confirmed. */
  async inheritFloor(): Promise<void> {
    const { floor } = this.#rpc;
    this.readFrom((await this.wasRewoundBefore(floor)) ? 0 : floor);
  }

  /** Whether this is a development node that has been reset to before a block. Any other node merely lags. */
  async wasRewoundBefore(block: number): Promise<boolean> {
    return ((await this.metadata())?.latestBlockNumber ?? block) < block;
  }

  head(): Promise<Head> {
    return retry(async () => {
      type Block = { number: string; gasLimit: string; baseFeePerGas?: string | null };
      const block = await this.ask<Block>("eth_getBlockByNumber", "latest", false);
      const number = Number(block.number);
      if (number < this.#floor) throw behind(number, this.#floor);
      const baseFee = typeof block.baseFeePerGas === "string" ? BigInt(block.baseFeePerGas) : undefined;
      return { number, gasLimit: BigInt(block.gasLimit), baseFee };
    }, this.retryOptions);
  }

  /** How many transactions the account has sent by a block; with `pending`, also those in the pool up to a gap. */
  async count(block: number | "pending", account = this.account): Promise<number> {
    return Number(await this.ask("eth_getTransactionCount", account, block === "pending" ? block : toQuantity(block)));
  }

  /** What is left for gas once a call has its value. */
  async balance({ value = "0x0" }: Pick<Call, "value"> = {}): Promise<bigint> {
    const held = BigInt(await this.ask<string>("eth_getBalance", this.account, toQuantity((await this.head()).number)));
    return held > BigInt(value) ? held - BigInt(value) : 0n;
  }

  async receipt(hash: string): Promise<Receipt | undefined> {
    type Fields = Record<"status" | "blockNumber" | "gasUsed", string> & { effectiveGasPrice?: string; l1Fee?: string };
    const found = await this.ask<Fields | null>("eth_getTransactionReceipt", hash).catch((error: unknown) => {
      if (!INDEXING.test(faultOf(error)?.message ?? messageOf(error))) throw error;
      return null;
    });
    if (found === null) return undefined;
    const gasUsed = BigInt(found.gasUsed);
    const cost = gasUsed * BigInt(found.effectiveGasPrice ?? 0) + BigInt(found.l1Fee ?? 0);
    return { hash, succeeded: Number(found.status) === 1, blockNumber: Number(found.blockNumber), gasUsed, cost };
  }

  /** The transaction that used a nonce, in block `upTo` or before. It looks backwards, as old state may be pruned. */
  async userOf(nonce: number, upTo: number): Promise<SeenTransaction | undefined> {
    let after = upTo - 1;
    for (let step = 2; after > 0 && (await this.count(after)) > nonce; step *= 2) {
      [upTo, after] = [after, Math.max(after - step, 0)];
    }
    while (upTo - after > 1) {
      const middle = Math.floor((after + upTo) / 2);
      if ((await this.count(middle)) > nonce) upTo = middle;
      else after = middle;
    }
    type Block = { transactions: SeenTransaction[] } | null;
    const block = await this.ask<Block>("eth_getBlockByNumber", toQuantity(upTo), true);
    return block?.transactions.find((seen) => this.#isMine(seen) && Number(seen.nonce) === nonce);
  }

  /** As of the first time that it was asked for. Undefined unless this is a development node. */
  metadata(): Promise<Metadata | undefined> {
    return (this.#metadata ??= this.askIfOffered("hardhat_metadata"));
  }

  /** Whether the node makes a block for each transaction, and none in between. */
  async isAutomining(): Promise<boolean> {
    return (await this.metadata()) !== undefined && (await this.askIfOffered("hardhat_getAutomine")) === true;
  }

  /** The account's transactions in the pool, also those behind a gap. Undefined where the node does not show them. */
  async pool(): Promise<SeenTransaction[] | undefined> {
    // Other nodes answer this one too, but only for the accounts whose keys they hold.
    const all = (await this.metadata()) && (await this.askIfOffered<SeenTransaction[]>("eth_pendingTransactions"));
    if (all !== undefined) return all.filter((seen) => this.#isMine(seen));
    type Content = Record<"pending" | "queued", Record<string, SeenTransaction> | undefined>;
    const content = await this.askIfOffered<Content>("txpool_contentFrom", this.account);
    return content && Object.values({ ...content.pending, ...content.queued });
  }

  #isMine(seen: SeenTransaction): boolean {
    return seen.from.toLowerCase() === this.account.toLowerCase();
  }
}

/** Puts ours around a provider that neither tries again nor doubts an empty answer. Only its `send` is used. */
function guarded(rpc: Rpc, retryOptions: RetryOptions): NodeProvider {
  const transport: Transport = async (method, params) => {
    try {
      return { result: await rpc.send(method, params as unknown[]) };
    } catch (error) {
      const fault = faultOf(error);
      if (fault !== undefined && !isPassing(fault)) return { error: fault };
      const code = error instanceof Error && "code" in error ? String(error.code) : "";
      if (fault === undefined && !LOST_REPLY.test(code)) throw error;
      throw new Transient(`The node is busy or failing (${fault?.message ?? code}). Try again later.`);
    }
  };
  return new NodeProvider(transport, 0, retryOptions);
}
