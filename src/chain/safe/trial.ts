import { toQuantity } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import type { NodeProvider } from "../../rpc/provider.js";
import { Cutter } from "../../rpc/sender/batches.js";
import type { Job } from "../../rpc/sender/job.js";
import { Node } from "../../rpc/sender/node.js";
import type { SafeCall } from "./calls.js";

/** A call must leave room in its file for the sequencer's call and the Safe's own work. */
const CALL_LIMITS = { gas: 11_000_000n, bytes: 58_000 };

export interface Trial {
  safe: string;
  explain: (revertData: string) => string | undefined;
  reporter: Reporter;
}

/** Tries a job that is one call. It rests on no other, so any node can. */
export async function tryAlone(job: Job, provider: NodeProvider, trial: Trial): Promise<SafeCall> {
  const { needed, gas } = await cutterOf(job, provider, trial).cut(0, 1);
  return callOf(job, 0, 1, needed ?? gas);
}

/** Cuts jobs into calls, and runs each as the Safe on what the ones before it left. `fork` must let the Safe send. */
export async function tryInOrder(jobs: readonly Job[], fork: NodeProvider, trial: Trial): Promise<SafeCall[]> {
  const calls: SafeCall[] = [];
  const total = jobs.reduce((sum, { count }) => sum + count, 0);
  let done = 0;
  for (const job of jobs) {
    const cutter = cutterOf(job, fork, trial);
    for (let start = 0; start < job.count;) {
      const batch = await cutter.cut(start, job.count);
      const hash = await fork.send("eth_sendTransaction", [
        { ...batch.call, from: trial.safe, gas: toQuantity(batch.gas) },
      ]);
      const receipt = await fork.getTransactionReceipt(hash as string);
      if (receipt?.status !== 1) throw new TraitkitError(`${cutter.placeOf(start)}: the call fails as the Safe.`);
      cutter.learn(batch, receipt.gasUsed);
      calls.push(callOf(job, start, batch.end, batch.needed ?? receipt.gasUsed));
      trial.reporter.progress("Trying as the Safe", (done += batch.end - start), total);
      start = batch.end;
    }
  }
  return calls;
}

function cutterOf(job: Job, provider: NodeProvider, { safe, explain }: Trial): Cutter {
  return new Cutter(new Node(provider, safe), job, { ...CALL_LIMITS }, explain);
}

function callOf(job: Job, start: number, end: number, gas: bigint): SafeCall {
  const { to, data, value = 0 } = job.request(start, end);
  return { to, data, value: BigInt(value), gas };
}
