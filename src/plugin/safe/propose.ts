// `--safe`: jobs are tried as a Safe, and written to files for it in place of being sent.
import { join } from "node:path";
import { writeRecord, type DeploymentRecord } from "../../chain/deployment-record.js";
import { explainRevert } from "../../chain/reverts.js";
import { requireSafe } from "../../chain/safe/account.js";
import { FILE_LIMITS, intoFiles } from "../../chain/safe/batch-file.js";
import { decodeCall, type SafeCall } from "../../chain/safe/calls.js";
import { marksOf, planIdOf, retire, writePlan, type DescribedCall, type Shelf } from "../../chain/safe/files.js";
import { deploySequencer, findSequencer, readMark, type Sequence } from "../../chain/safe/sequencer.js";
import { describeCall } from "../../chain/safe/summary.js";
import { tryAlone, tryInOrder, type Trial } from "../../chain/safe/trial.js";
import type { Collection } from "../../collection/collection.js";
import { parseAddress } from "../../collection/config.js";
import { mapConcurrently } from "../../common/batches.js";
import { at, TraitkitError } from "../../common/errors.js";
import { grouped } from "../../common/text.js";
import { readFromNewest } from "../../rpc/blocks.js";
import type { NodeProvider } from "../../rpc/provider.js";
import type { Job, Sender } from "../../rpc/sender/job.js";
import { Tally } from "../../rpc/sender/spending.js";
import type { CommandContext } from "../command.js";
import type { Connection } from "../connection.js";
import type { Sent } from "../cost-report.js";
import type { SendingArgs } from "../local-sender.js";
import { impersonate, onFork } from "../rehearsal.js";

/** A command that runs as a Safe. */
export interface AsSafe {
  safe: string;
  collection: Collection;
  connection: Connection;
  args: SendingArgs;
  context: CommandContext;
}

/** The Safe that `--safe` names, once it is known to be one. */
export async function safeOf({ safe, safeDir }: SendingArgs, connection: Connection): Promise<string | undefined> {
  if (safe === undefined && safeDir !== undefined) throw new TraitkitError("--safe-dir goes with --safe.");
  if (safe === undefined) return undefined;
  const address = at("--safe", () => parseAddress(safe));
  if (connection.embedded) throw new TraitkitError("--safe needs the --network that the Safe is on.");
  await readFromNewest(connection.provider);
  await requireSafe(address, connection.provider);
  return address;
}

/** The calls that do the jobs, each tried as the Safe after the ones before it. Fails where one of them would. */
export async function tryJobs(jobs: readonly Job[], token: string, as: AsSafe): Promise<DescribedCall[]> {
  const [first, ...others] = jobs.filter(({ count }) => count > 0);
  if (first === undefined) return [];
  const isAlone = others.length === 0 && first.count === 1;
  if (!isAlone || ["mintLots", "loadTraits"].includes(decodeCall(first.request(0, 1)).name)) {
    return onFork(as.connection, as.context, (fork) => tryOn(fork, jobs, token, as));
  }
  return described([await tryAlone(first, as.connection.provider, trialOf(as))], token, as);
}

/** `tryJobs` on a fork that is open already. */
export async function tryOn(
  fork: NodeProvider,
  jobs: readonly Job[],
  token: string,
  as: AsSafe,
): Promise<DescribedCall[]> {
  await impersonate(fork, as.safe);
  return described(await tryInOrder(jobs, fork, trialOf(as)), token, as, fork);
}

function trialOf({ safe, collection, context }: AsSafe): Trial {
  return { safe, reporter: context.reporter, explain: (data) => explainRevert(data, collection.document.traits) };
}

async function described(calls: SafeCall[], token: string, as: AsSafe, after?: NodeProvider): Promise<DescribedCall[]> {
  const { provider } = as.connection;
  // A first launch is rehearsed before its contract exists.
  const before = after === undefined || (await provider.getCode(token)) !== "0x" ? provider : after;
  const scene = { token, traits: as.collection.document.traits, before, after };
  return mapConcurrently(calls, 4, async (call) => ({ ...call, lines: await describeCall(call, scene) }));
}

/** What the local account has done so far, and what a launch wants written down once the Safe has run its files. */
export interface Proposing {
  record: DeploymentRecord;
  withLocal: <T>(work: (sender: Sender, provider: NodeProvider) => Promise<T>) => Promise<T>;
  tally?: Tally;
  afterwards?: (sequence: Sequence, mark: string) => DeploymentRecord["proposed"];
}

/** Writes the files that make the calls, or under `--dry-run` only counts them. */
export async function propose(calls: readonly DescribedCall[], as: AsSafe, proposing: Proposing): Promise<Sent> {
  const { safe, args, connection, context } = as;
  const { provider, chainId } = connection;
  const { record, withLocal, tally = new Tally(), afterwards } = proposing;
  const files = intoFiles(calls);
  const gas = calls.reduce((sum, call) => sum + call.gas, 0n);
  const sent = (paths: string[]): Sent => ({
    ...tally.bill,
    proposal: { safe, calls: calls.length, transactions: files.length, gas, files: paths },
  });
  for (const call of calls.filter((one) => one.gas > FILE_LIMITS.gas)) {
    context.reporter.note(
      `Warning: one call takes ${grouped(call.gas)} gas and cannot be cut. Simulate its file before signing.`,
    );
  }
  if (args.dryRun) return sent([]);

  const collection = record.token.address;
  const shelf: Shelf = { dir: args.safeDir ?? join(args.dir, "safe"), chainId, collection };
  let sequencer = await findSequencer(provider, record.sequencer);
  if (sequencer === undefined && calls.length > 0) {
    sequencer = await withLocal(async (sender, own) => {
      const { address, spent } = await deploySequencer(sender, own);
      tally.add("Deploying the sequencer", spent);
      provider.readFrom(await own.getBlockNumber());
      return address;
    });
  }
  if (sequencer === undefined) return sent([]);

  const sequence = { sequencer, safe, collection };
  const marks = marksOf(await readMark(sequence, provider), files);
  const [done, last] = [marks[0], marks.at(-1)] as [string, string];
  await retire(shelf, (planId) => planId === planIdOf(done));
  if (calls.length === 0) return sent([]);
  for (const planId of await retire(shelf, (other) => other !== planIdOf(last))) {
    context.reporter.note(
      `Moved the files of plan ${planId} to ${join(shelf.dir, "old")}. Reject any that wait in the Safe, and run their command again afterwards.`,
    );
  }
  await writeRecord(args.dir, { ...record, sequencer, ...(afterwards && { proposed: afterwards(sequence, last) }) });
  return sent(await writePlan(shelf, { sequence, title: record.name, files, marks }));
}
