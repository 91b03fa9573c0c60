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
/** So many more calls of one item may wait than batches. That makes 16, for which a pool keeps room for any account. */
const SINGLE_CALLS_TO_A_BATCH = 4;

export const nothingSpent = (): Spent => ({ transactions: 0, gasUsed: 0n, cost: 0n });

export function addReceipt(spent: Spent, { gasUsed, cost }: Receipt): void {
  spent.transactions++;
  spent.gasUsed += gasUsed;
  spent.cost += cost;
}

/** A job under way, and what it has taken. */
export interface Task {
  job: Job;
  cutter: Cutter;
  spent: Spent;
}

/** Items of a task that are still to be sent. */
interface Range {
  task: Task;
  start: number;
  end: number;
  /** The transactions that began with its first item, and failed. */
  failures: string[];
}

/** Sends independent jobs batch by batch, the next without waiting for the one before, and adds up what each takes. */
export async function runTasks(tasks: readonly Task[], { queue, settings }: Parts): Promise<void> {
  /** The next to send is the last. */
  const todo = tasks.map((task): Range => ({ task, start: 0, end: task.job.count, failures: [] })).reverse();
  /** What failed when it was mined. It is sent again before anything else. */
  const again: Range[] = [];
  const steps = new Map<string, { done: number; total: number }>();
  for (const { job } of tasks) steps.set(job.label, { done: 0, total: (steps.get(job.label)?.total ?? 0) + job.count });

  function onConfirmed(range: Range, batch: Batch, receipt: Receipt): void {
    const { job, cutter, spent } = range.task;
    const step = steps.get(job.label) ?? { done: 0, total: 0 };
    addReceipt(spent, receipt);
    if (receipt.succeeded) {
      cutter.learn(batch, receipt.gasUsed);
      settings.reporter.progress(job.label, (step.done += batch.end - batch.start), step.total);
    } else {
      // It changed nothing. Cutting its items afresh either finds the one at fault, or gives them the gas they need.
      again.push({ ...range, failures: [...range.failures, receipt.hash] });
      again.sort((a, b) => a.start - b.start);
    }
  }

  for (const [label, { total }] of [...steps].slice(0, 1)) settings.reporter.progress(label, 0, total);
  const next = (): Range | undefined => again[0] ?? todo.at(-1);
  while (next() !== undefined || !queue.isEmpty) {
    const { task, failures = [] } = next() ?? {};
    if (task === undefined || failures.length > 0) await queue.drain();
    else if (task.job.ordered !== true) await queue.room(task.job.count === 1 ? SINGLE_CALLS_TO_A_BATCH : 1);
    else if (await queue.lastFailed()) await queue.drain();
    const range = next();
    if (range === undefined) continue;
    const { cutter } = range.task;

    let batch: Batch;
    try {
      batch = await cutter.cut(range.start, range.end);
    } catch (error) {
      // The verdict only counts on a settled state, and a failed run should leave nothing in flight.
      if (queue.isEmpty) throw error;
      await queue.drain();
      continue;
    }
    if (range.failures.length >= MOST_TRIES) {
      await queue.drain();
      throw new TraitkitError(
        `${cutter.placeOf(batch.start)}: the call passes when it is tried, and keeps failing when it is mined. ` +
          `See transaction ${range.failures.at(-1)}.`,
      );
    }
    const sent = { ...range, end: batch.end };
    const order = { ...batch, isDivisible: batch.end - batch.start > 1 };
    const refusal = await queue.add(order, (receipt) => onConfirmed(sent, batch, receipt));
    if (refusal !== undefined) {
      if (cutter.shrink(batch, refusal)) continue;
      await queue.drain();
      throw refused(cutter.placeOf(batch.start), refusal);
    }
    cutter.accepted();
    [range.start, range.failures] = [batch.end, []];
    if (range.start < range.end) continue;
    if (range === todo.at(-1)) todo.pop();
    else again.splice(again.indexOf(range), 1);
  }
}

/** Cuts a job as `runTasks` would, and adds up what each batch would use. */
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
