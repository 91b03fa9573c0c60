import { grouped } from "../../common/text.js";
import { least } from "./fees.js";
import type { Job } from "./job.js";
import type { Call, Head, Node } from "./node.js";
import type { Refusal } from "./refusal.js";
import type { Settings } from "./settings.js";
import { failed, type Failure, GAS_CAP, limitFor, measure, tryCall } from "./simulate.js";

/** Items `start` to `end - 1` as a call that passes in the chain's present state. */
export interface Batch {
  start: number;
  end: number;
  call: Call;
  /** The gas limit to send it with. */
  gas: bigint;
  /** The node's estimate, where one was made. */
  needed?: bigint;
  /** Why the batch fails with one more item, if the contract gives a reason. */
  stoppedBy?: Failure;
}

/** What a node takes in one transaction. They only fall, each time that it refuses one. */
export interface Limits {
  gas: bigint;
  bytes: number;
}

/** Pools refuse transactions over 128 KiB, of which the other fields and the signature take a little. */
export const firstLimits = (): Limits => ({ gas: GAS_CAP, bytes: 128 * 1024 - 512 });

const FIRST_SAMPLE = 8;
/** A batch aims at this share of its gas limit, and must pass with the larger one. The rest is for a changed state. */
const [AIM, MUST_PASS] = [0.93, 0.97];

const bytesOf = (call: Call): number => call.data.length / 2 - 1;
const share = (gas: bigint, part: number): bigint => BigInt(Math.floor(Number(gas) * part));

/**
 * Cuts one job into batches. An estimate runs a call some twenty times, so only small samples are estimated: the
 * size of a batch is predicted from them, later from receipts, and proved by running it once.
 */
export class Cutter {
  /** The gas of a batch is about `fixed + each * items`. */
  #model: { fixed: number; each: number } | undefined;
  /** Of the last call that was built. It spares building calls that are far too long. */
  #bytesEach = 0;
  /** The gas limit from before a refusal in unknown words, while a smaller batch is on trial. */
  #gasBeforeTrial: bigint | undefined;

  constructor(
    private readonly node: Node,
    private readonly job: Job,
    private readonly limits: Limits,
    private readonly explain: Settings["explain"],
  ) {}

  /** The largest batch from `start` on, up to `end`. Fails, naming the item, if the contract refuses one of them. */
  async cut(start: number, end: number): Promise<Batch> {
    end = Math.min(end, start + (this.job.most ?? Infinity));
    const head = await this.node.head();
    // A transaction that needs a whole block waits long for one.
    const ceiling = least(this.limits.gas, share(head.gasLimit, 0.9));
    const whole = this.#model === undefined ? await this.#sample(head, ceiling, start, end) : undefined;
    if (whole !== undefined) return whole;

    let size = this.#sizeFor(Number(ceiling) * AIM);
    for (let attempt = 0; ; attempt++) {
      const batch = this.#fitted(start, Math.min(start + size, end), ceiling);
      size = batch.end - start;
      if (size === 1) return this.#single(head, start);

      // The node sets aside the price of the whole limit, so a short batch gets a lower one if that is enough.
      const modest = least(ceiling, limitFor(BigInt(Math.ceil(this.#predict(size))), head));
      if (modest < ceiling && (await this.#try(head, batch.call, modest)) === undefined)
        return { ...batch, gas: modest };
      const failure = await this.#try(head, batch.call, ceiling);
      if (failure === undefined) {
        if (attempt > 0) this.learn(batch, share(ceiling, AIM));
        return batch;
      }
      if ("revertData" in failure) return this.#narrow(head, batch, failure);
      size = Math.max(1, Math.floor(size * (attempt < 2 ? 0.8 : 0.5)));
    }
  }

  /** Corrects the prediction by what a batch really took. */
  learn({ start, end }: Batch, gasUsed: bigint): void {
    const fixed = Math.min(this.#model?.fixed ?? 0, Number(gasUsed) / 2);
    this.#model = { fixed, each: (Number(gasUsed) - fixed) / (end - start) };
  }

  /**
   * Lowers the limits after a node refused a batch for its size. False if a smaller batch would not help. Words that
   * are not known may mean the same, so they get one try.
   */
  shrink(batch: Batch, { kind }: Refusal): boolean {
    if (kind === "other" && this.#gasBeforeTrial !== undefined) {
      [this.limits.gas, this.#gasBeforeTrial] = [this.#gasBeforeTrial, undefined];
      return false;
    }
    if (batch.end - batch.start === 1) return false;
    if (kind === "other") this.#gasBeforeTrial = this.limits.gas;
    if (kind === "bytes") this.limits.bytes = Math.floor(bytesOf(batch.call) / 2);
    else if (kind === "gas" || kind === "cap" || kind === "other") this.limits.gas = batch.gas / 2n;
    else return false;
    return true;
  }

  /** The node has taken a batch, so the present limits hold. */
  accepted(): void {
    this.#gasBeforeTrial = undefined;
  }

  failure(index: number, failure: Failure): Error {
    return failed(this.placeOf(index), failure, this.explain);
  }

  placeOf(index: number): string {
    const { job } = this;
    return job.placeOf?.(index) ?? (job.count === 1 ? job.label : `${job.label}, item ${grouped(index + 1)}`);
  }

  /** Estimates a few items, then enough for a tenth of a batch. Returns the batch if a sample is all there is to do. */
  async #sample(head: Head, ceiling: bigint, start: number, end: number): Promise<Batch | undefined> {
    let previous = { size: 0, gas: 0 };
    for (let size = FIRST_SAMPLE, round = 0; round < 2 && size > previous.size; round++) {
      const batch = this.#fitted(start, Math.min(start + size, end), ceiling);
      const needed = await measure(this.node, head, batch.call);
      size = batch.end - start;
      if (typeof needed !== "bigint" || size === previous.size) break;
      if (batch.end === end && needed <= share(ceiling, MUST_PASS)) {
        return { ...batch, gas: least(limitFor(needed, head), ceiling), needed };
      }
      const each = Math.max(1, (Number(needed) - previous.gas) / (size - previous.size));
      this.#model = { fixed: Math.max(0, Number(needed) - each * size), each };
      previous = { size, gas: Number(needed) };
      size = Math.max(this.#sizeFor(Number(ceiling) / 10), Math.min(2 * size, this.#sizeFor(Number(ceiling) * AIM)));
    }
    this.#model ??= { fixed: 0, each: Number(ceiling) / FIRST_SAMPLE };
    return undefined;
  }

  #predict(size: number): number {
    return (this.#model?.fixed ?? 0) + (this.#model?.each ?? 0) * size;
  }

  #sizeFor(gas: number): number {
    return Math.max(1, Math.floor((gas - this.#predict(0)) / (this.#model?.each ?? gas)));
  }

  /** As many of these items as the pool takes bytes for. */
  #fitted(start: number, end: number, gas: bigint): Batch {
    end = Math.min(end, start + Math.ceil((1.25 * this.limits.bytes) / this.#bytesEach));
    for (;;) {
      const call = this.job.request(start, end);
      this.#bytesEach = bytesOf(call) / (end - start);
      if (bytesOf(call) <= this.limits.bytes || end - start === 1) return { start, end, call, gas };
      end = start + Math.max(1, Math.floor(((end - start) * this.limits.bytes * 0.99) / bytesOf(call)));
    }
  }

  #try(head: Head, call: Call, gas: bigint): Promise<Failure | undefined> {
    return tryCall(this.node, head, call, share(gas, MUST_PASS));
  }

  /** One item cannot be cut, so it gets whatever gas the chain allows. */
  async #single(head: Head, start: number): Promise<Batch> {
    const call = this.job.request(start, start + 1);
    const needed = await measure(this.node, head, call);
    if (typeof needed !== "bigint") throw this.failure(start, needed);
    return { start, end: start + 1, call, gas: limitFor(needed, head), needed };
  }

  /**
   * Finds the first item with which a batch reverts, and blames it only if it also fails alone: a contract may limit
   * its batches, or turn an inner call's lack of gas into a revert. Otherwise the items before it are the batch.
   */
  async #narrow(head: Head, { start, end, gas }: Batch, failure: Failure): Promise<Batch> {
    let [passes, fails] = [start, end];
    while (fails - passes > 1) {
      const middle = Math.floor((passes + fails) / 2);
      const outcome = await this.#try(head, this.job.request(start, middle), gas);
      if (outcome === undefined) passes = middle;
      else [fails, failure] = [middle, outcome];
    }
    if (passes === start) return this.#single(head, start);
    if (this.job.ordered !== true) await this.#single(head, passes);
    return { start, end: passes, call: this.job.request(start, passes), gas, stoppedBy: failure };
  }
}
