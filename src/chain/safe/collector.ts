import type { Job, Sender, Spent } from "../../rpc/sender/job.js";
import { nothingSpent } from "../../rpc/sender/run-jobs.js";

/** Lets `local` deploy and do the jobs that anyone may, and puts the others in `kept`, for a Safe. */
export function collecting(local: Sender, kept: Job[]): Sender {
  function run(job: Job): Promise<Spent> {
    if (job.needsNoRole === true) return local.run(job);
    if (job.count > 0) kept.push(job);
    return Promise.resolve(nothingSpent());
  }
  return {
    address: local.address,
    run,
    runAll: (jobs) => Promise.all(jobs.map(run)),
    deploy: (label, data, remember) => local.deploy(label, data, remember),
    estimate: (job) => local.estimate(job),
    close: () => local.close(),
  };
}
