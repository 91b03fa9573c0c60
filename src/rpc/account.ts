import { getBigInt, isError, type Signer, toQuantity, type TransactionReceipt } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { retry, Transient } from "../common/retry.js";
import { faultOf, isPassing, revertIn } from "./node-errors.js";
import { NodeProvider } from "./provider.js";
import { FeeLimits } from "./sender/fee-limits.js";
import { least } from "./sender/fees.js";
import { providerOf } from "./sender/funds.js";
import type { Job } from "./sender/job.js";
import { GAS_CAP } from "./sender/simulate.js";
import { Lane } from "./writes/nonces.js";
import { Write, type Writer } from "./writes/write.js";

export interface WriteOptions {
  /** The blocks, its own included, after which a write counts as done. The default is 1. */
  confirmations?: number;
  /** How long to wait for that. The default is five minutes. */
  timeoutMs?: number;
  /** In wei per gas. A write waits while gas costs more, and never offers more. */
  maxFee?: bigint;
  /** How long a write may wait before its fee is raised. The default is 45 seconds. */
  stuckMs?: number;
}

type Call = ReturnType<Job["request"]>;

/** A write that is estimated behind others may find another state, and need a new storage word: 110,020 at most. */
const SPARE_GAS = 125_000n;
/** A list of this many ids and values is half of what a pool takes in one transaction. */
const MOST_ITEMS = 1000;

/**
 * Sends a program's writes through any ethers signer, in the order in which they were asked for, without waiting for
 * one to be mined before the next. Unlike the sender it keeps no journal.
 */
export class Account {
  readonly #writer: Writer;
  readonly #lane: Lane;

  constructor(
    signer: Signer,
    readonly address: string,
    chainId: number,
    { confirmations = 1, timeoutMs = 300_000, stuckMs = 45_000, maxFee }: WriteOptions,
  ) {
    const [provider, limits] = [providerOf(signer), new FeeLimits(maxFee)];
    this.#writer = { signer, provider, address, chainId, limits, confirmations, timeoutMs, stuckMs };
    this.#lane = Lane.of(chainId, address);
  }

  /** Returns once the call is confirmed. One that the contract refuses fails with the revert, also if it was mined. */
  async send(call: Call, knownGas?: bigint): Promise<TransactionReceipt> {
    const { signer, provider } = this.#writer;
    const write = await this.#lane.inTurn(async () => {
      const gas = knownGas ?? (await this.#estimate(call));
      const gasLimit = gas >= GAS_CAP ? gas : least(gas + gas / 8n + SPARE_GAS, GAS_CAP);
      return new Write(this.#writer, call, gasLimit, await this.#lane.nextNonce(provider)).start();
    });

    const receipt = await write.confirmed();
    if (provider instanceof NodeProvider) provider.readFrom(Math.max(provider.floor, receipt.blockNumber));
    if (receipt.status === 1) return receipt;
    // A receipt gives no reason. Whatever came first in its block still stands, so the same call fails the same way.
    await despiteLag(() => signer.call({ ...call, blockTag: receipt.blockNumber }));
    throw new TraitkitError(`the transaction ${receipt.hash} passed when it was tried, and failed when it was mined.`);
  }

  /** Sends independent jobs, once all of them are known to pass. */
  async sendJobs(jobs: readonly Job[]): Promise<TransactionReceipt[]> {
    const blockGas = (await this.#writer.provider.getBlock("latest"))?.gasLimit ?? GAS_CAP;
    const ceiling = (least(blockGas, GAS_CAP) * 3n) / 4n;
    const parts: [Call, bigint][] = [];
    for (const job of jobs) {
      for (let [start, size] = [0, MOST_ITEMS]; start < job.count;) {
        size = Math.min(size, job.count - start);
        const call = job.request(start, start + size);
        const gas = await this.#estimate(call).catch((error: unknown) => {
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

  /** It names its block where it can, so that a node that has not seen the last write does not refuse the next. */
  #estimate(call: Call): Promise<bigint> {
    const { signer, provider } = this.#writer;
    return despiteLag(async () => {
      if (!(provider instanceof NodeProvider) || provider.floor === 0) return signer.estimateGas(call);
      const block = toQuantity(await provider.getBlockNumber());
      return getBigInt((await provider.send("eth_estimateGas", [{ ...call, from: this.address }, block])) as string);
    });
  }
}

/** Asks again while the answer is that of a node which lacks the block: an error, or a null that ethers rejects. */
function despiteLag<T>(ask: () => Promise<T>): Promise<T> {
  return retry(() =>
    ask().catch((error: unknown) => {
      const fault = faultOf(error);
      const isNull = isError(error, "INVALID_ARGUMENT") && error.value === null;
      if (!isNull && (fault === undefined || !isPassing(fault))) throw error;
      throw new Transient(`the node is busy or behind (${fault?.message ?? "it gives no result"}). Try again later.`);
    }),
  );
}
