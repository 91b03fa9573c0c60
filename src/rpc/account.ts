import { setTimeout as sleep } from "node:timers/promises";
import type { Provider, Signer, TransactionReceipt, TransactionResponse } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { isLocalChain } from "./chain-id.js";
import { faultOf, revertIn } from "./node-errors.js";
import { NodeProvider } from "./provider.js";
import { least } from "./sender/fees.js";
import { providerOf } from "./sender/funds.js";
import type { Job } from "./sender/job.js";
import { GAS_CAP } from "./sender/simulate.js";

export interface WriteOptions {
  /** The blocks, its own included, after which a write counts as done. The default is 1. */
  confirmations?: number;
  /** How long to wait for that. The default is five minutes. */
  timeoutMs?: number;
}

type Call = ReturnType<Job["request"]>;

/** The writes of one account on one chain, whichever collection, signer object or provider they go through. */
interface Lane {
  turn: Promise<unknown>;
  last?: TransactionResponse;
}
const lanes = new Map<string, Lane>();

/** A write that is estimated behind others may find another state, and need a new storage word: 110,020 at most. */
const SPARE_GAS = 125_000n;
const POLL_MS = { first: 25, longest: 1000 };
/** A list of this many ids and values is half of what a pool takes in one transaction. */
const MOST_ITEMS = 1000;

/**
 * Sends a program's writes through any ethers signer, in the order in which they were asked for, without waiting for
 * one to be mined before the next. Unlike the sender it keeps no journal, and never sends a call a second time.
 */
export class Account {
  readonly #provider: Provider;
  readonly #lane: Lane;

  constructor(
    private readonly signer: Signer,
    readonly address: string,
    private readonly chainId: number,
    private readonly options: WriteOptions,
  ) {
    const key = `${chainId}:${address.toLowerCase()}`;
    this.#provider = providerOf(signer);
    this.#lane = lanes.get(key) ?? { turn: Promise.resolve() };
    lanes.set(key, this.#lane);
  }

  /** Returns once the call is confirmed. One that the contract refuses fails with the revert, also if it was mined. */
  async send(call: Call, knownGas?: bigint): Promise<TransactionReceipt> {
    const lane = this.#lane;
    const sending = lane.turn.then(async () => {
      const gas = knownGas ?? (await this.signer.estimateGas(call));
      const gasLimit = gas >= GAS_CAP ? gas : least(gas + gas / 8n + SPARE_GAS, GAS_CAP);
      return (lane.last = await this.signer.sendTransaction({ ...call, gasLimit, nonce: await this.#nextNonce() }));
    });
    lane.turn = sending.catch(() => undefined);

    const receipt = await this.#confirmed((await sending).hash);
    if (this.#provider instanceof NodeProvider) {
      this.#provider.readFrom(Math.max(this.#provider.floor, receipt.blockNumber));
    }
    if (receipt.status === 1) return receipt;
    // A receipt gives no reason. Whatever came first in its block still stands, so the same call fails the same way.
    await this.signer.call({ ...call, blockTag: receipt.blockNumber });
    throw new TraitkitError(`the transaction ${receipt.hash} passed when it was tried, and failed when it was mined.`);
  }

  /** Sends independent jobs, once all of them are known to pass. */
  async sendJobs(jobs: readonly Job[]): Promise<TransactionReceipt[]> {
    const blockGas = (await this.#provider.getBlock("latest"))?.gasLimit ?? GAS_CAP;
    const ceiling = (least(blockGas, GAS_CAP) * 3n) / 4n;
    const parts: [Call, bigint][] = [];
    for (const job of jobs) {
      for (let [start, size] = [0, MOST_ITEMS]; start < job.count;) {
        size = Math.min(size, job.count - start);
        const call = job.request(start, start + size);
        const gas = await this.signer.estimateGas(call).catch((error: unknown) => {
          // Running out of gas gives no revert data.
          if (size === 1 || faultOf(error) === undefined || (revertIn(error) ?? "0x") !== "0x") throw error;
          return GAS_CAP;
        });
        if (gas > ceiling && size > 1) size = Math.ceil(size / 2);
        else {
          parts.push([call, gas]);
          start += size;
        }
      }
    }
    const sent = parts.map(([call, gas]) => this.send(call, gas));
    await Promise.allSettled(sent);
    return Promise.all(sent);
  }

  /** The node's count alone will not do: ethers caches it, and a node may not have heard of the last write yet. */
  async #nextNonce(): Promise<number> {
    const { last } = this.#lane;
    const pending = await this.#provider.getTransactionCount(this.address, "pending");
    if (last === undefined || pending > last.nonce) return pending;
    const wasRewound = isLocalChain(this.chainId) && (await this.#provider.getTransaction(last.hash)) === null;
    return wasRewound ? pending : last.nonce + 1;
  }

  async #confirmed(hash: string): Promise<TransactionReceipt> {
    const { confirmations = 1, timeoutMs = 300_000 } = this.options;
    const deadline = Date.now() + timeoutMs;
    let cause: unknown;
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(2 * pauseMs, POLL_MS.longest)) {
      try {
        const receipt = await this.#provider.getTransactionReceipt(hash);
        if (receipt !== null && (confirmations <= 1 || (await receipt.confirmations()) >= confirmations))
          return receipt;
      } catch (error) {
        cause = error;
      }
      if (Date.now() >= deadline) break;
      await sleep(pauseMs);
    }
    // If the pool has lost it, the node's count is the gap that later writes wait behind.
    this.#lane.last = undefined;
    throw new TraitkitError(
      `the transaction ${hash} was sent, and is not confirmed after ${timeoutMs / 1000} s. It may still be mined.`,
      { cause },
    );
  }
}
