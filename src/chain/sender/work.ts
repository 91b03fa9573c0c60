import { TraitkitError } from "../../common/errors.js";
import type { Batch, Cutter } from "./batches.js";
import { least, readMarket } from "./fees.js";
import type { Job, Spent } from "./job.js";
import type { Receipt } from "./node.js";
import type { Parts } from "./recover.js";
import { refused } from "./refusal.js";
import { measure, trace } from "./simulate.js";

/** Calls that pass when tried and fail when mined cost gas each time, so they get few tries. */
const MOST_TRIES = 3;

export const nothingSpent = (): Spent => ({ transactions: 0, gasUsed: 0n, cost: 0n });

export function addReceipt(spent: Spent, { gasUsed, cost }: Receipt): void {
  spent.transactions++;
  spent.gasUsed += gasUsed;
  spent.cost += cost;
}

/** Sends a job batch by batch, and adds what it takes to `spent`. */
export async function runJob(job: Job, cutter: Cutter, { queue, settings }: Parts, spent: Spent): Promise<void> {
  const todo = [{ start: 0, end: job.count }];
  let done = 0;
  /** By the first item of their batch. */
  const failures = new Map<number, string[]>();

  function onConfirmed(batch: Batch, receipt: Receipt): void {
    addReceipt(spent, receipt);
    if (receipt.succeeded) {
      cutter.learn(batch, receipt.gasUsed);
      settings.reporter.progress(job.label, (done += batch.end - batch.start), job.count);
    } else {
      // It changed nothing. Cutting its items afresh either finds the one at fault, or gives them the gas they need.
      failures.set(batch.start, [...(failures.get(batch.start) ?? []), receipt.hash]);
      todo.push({ start: batch.start, end: batch.end });
      todo.sort((a, b) => a.start - b.start);
    }
  }

  settings.reporter.progress(job.label, 0, job.count);
  while (done < job.count) {
    if (todo[0] === undefined || failures.has(todo[0].start)) await queue.drain();
    else if (job.ordered !== true) await queue.room();
    else if (await queue.lastFailed()) await queue.drain();
    const [range] = todo;
    if (range === undefined) continue;

    let batch: Batch;
    try {
      batch = await cutter.cut(range.start, range.end);
    } catch (error) {
      // The verdict only counts on a settled state, and a failed run should leave nothing in flight.
      if (queue.isEmpty) throw error;
      await queue.drain();
      continue;
    }
    const hashes = failures.get(batch.start) ?? [];
    if (hashes.length >= MOST_TRIES) {
      await queue.drain();
      throw new TraitkitError(
        `${cutter.placeOf(batch.start)}: the call passes when it is tried, and keeps failing when it is mined. ` +
          `See transaction ${hashes.at(-1)}.`,
      );
    }
    const refusal = await queue.add(batch.call, batch.gas, (receipt) => onConfirmed(batch, receipt));
    if (refusal !== undefined) {
      if (cutter.shrink(batch, refusal)) continue;
      await queue.drain();
      throw refused(cutter.placeOf(batch.start), refusal);
    }
    range.start = batch.end;
    if (range.start === range.end) todo.splice(todo.indexOf(range), 1);
  }
}

/** Cuts a job as `runJob` would, and adds up what each batch would use. */
export async function estimateJob(job: Job, cutter: Cutter, { node, settings }: Parts): Promise<Spent> {
  const spent = nothingSpent();
  let canTrace = true;
  for (let start = 0; start < job.count;) {
    const batch = await cutter.cut(start, job.count).catch((error: unknown) => {
      if (job.ordered === true && start > 0 && error instanceof TraitkitError) return undefined;
      throw error;
    });
    if (batch === undefined) {
      // The rest is only valid after what comes before it, so it is taken to cost the same per item.
      spent.transactions = Math.ceil((spent.transactions * job.count) / start);
      spent.gasUsed = (spent.gasUsed * BigInt(job.count)) / BigInt(start);
      break;
    }
    const head = await node.head();
    const traced: bigint | undefined = canTrace ? await trace(node, head, batch.call, batch.gas) : undefined;
    canTrace = traced !== undefined;
    const needed = traced ?? batch.needed ?? (await measure(node, head, batch.call));
    if (typeof needed !== "bigint") throw cutter.failure(start, needed);
    // In an ordered job the item cannot be tried alone. With so much gas left, it is the item that stopped the batch.
    if (job.ordered === true && batch.stoppedBy && needed < batch.gas / 2n)
      throw cutter.failure(batch.end, batch.stoppedBy);
    cutter.learn(batch, needed);
    spent.transactions++;
    spent.gasUsed += needed;
    start = batch.end;
  }
  const { price } = await readMarket(node, await node.head());
  return { ...spent, cost: spent.gasUsed * least(price, settings.maxFee ?? price) };
}
