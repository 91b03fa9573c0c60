import { JsonRpcSigner } from "ethers";
import { settingsIn, withSettings, writeRecord, type DeploymentRecord } from "../../chain/deployment-record.js";
import { executeLaunch } from "../../chain/launch/execute.js";
import { heedWarnings, prepareLaunch, type LaunchOptions } from "../../chain/launch/index.js";
import { isDone, type LaunchPlan } from "../../chain/launch/plan.js";
import { collecting } from "../../chain/safe/collector.js";
import type { DescribedCall } from "../../chain/safe/files.js";
import { beforeSending, TraitkitError } from "../../common/errors.js";
import type { NodeProvider } from "../../rpc/provider.js";
import { ensureFunds, openSender, type Job, type Sender } from "../../rpc/sender/index.js";
import { announceConfirmations } from "../../rpc/sender/prompts.js";
import { Tally } from "../../rpc/sender/spending.js";
import type { SigningConnection } from "../connection.js";
import type { Sent } from "../cost-report.js";
import { openLocalSender } from "../local-sender.js";
import { impersonate, onFork, pricedOn } from "../rehearsal.js";
import { propose, tryJobs, tryOn, type AsSafe, type Proposing } from "./propose.js";

type Launching = AsSafe & { connection: SigningConnection };

/** What a launch has sent, and what it leaves to the Safe. `record` is as it will be once the Safe has done that. */
interface Prepared {
  record: DeploymentRecord;
  tally: Tally;
  calls: DescribedCall[];
}

/**
 * Launches as a Safe. The local account deploys and stores, which needs no role, and new contracts are the Safe's from
 * their constructors on. All of it is rehearsed before anything is sent.
 */
export async function launchAsSafe(
  as: Launching,
  options: LaunchOptions,
): Promise<{ plan: LaunchPlan; record: DeploymentRecord; bill: Sent }> {
  const { safe, args, collection, connection, context } = as;
  const sender = await openLocalSender(collection, connection, args, context);
  try {
    const plan = await prepareLaunch(args.dir, collection, connection.provider, safe, options);
    if (plan.deployToken?.constructorArguments.length === 0) {
      throw new TraitkitError(
        `the constructor of ${plan.deployToken.contract} takes no owner. Launch without --safe, and then run "nft roles ${args.dir} handover ${safe}".`,
      );
    }
    const save = (record: DeploymentRecord): Promise<void> =>
      args.dryRun ? Promise.resolve() : writeRecord(args.dir, record);
    const withLocal: Proposing["withLocal"] = (work) => work(sender, connection.provider);
    if (isDone(plan)) {
      const { record } = await executeLaunch(plan, collecting(sender, []), connection.provider, save);
      return { plan, record, bill: await propose([], as, { record, withLocal }) };
    }

    await heedWarnings(args.dir, plan, connection.local || args.dryRun || options.acceptWarnings === true, options);
    let prepared = await rehearse(plan, sender.address, as).catch(beforeSending);
    // Until the Safe has run its files, the record tells only of what has been deployed.
    const soFar = (record: DeploymentRecord): DeploymentRecord => ({
      ...withSettings(record, { ...plan.record, ...plan.settings.settled }),
      ...(record.blueprintDecoder?.pending === true && { blueprintDecoder: record.blueprintDecoder }),
      proposed: plan.record.proposed,
    });
    if (!args.dryRun && prepared.tally.bill.transactions > 0) {
      await ensureFunds(connection.signer, prepared.tally.bill).catch(beforeSending);
      announceConfirmations(connection.signer, prepared.tally.bill, context.reporter);
      const { jobs, ...sent } = await execute(plan, sender, connection.provider, as, (record) => save(soFar(record)));
      prepared = { ...sent, calls: await tryJobs(jobs, sent.record.token.address, as) };
    }
    const { record, tally, calls } = prepared;
    const bill = await propose(calls, as, {
      ...{ record: soFar(record), withLocal, tally },
      afterwards: ({ sequencer }, mark) => ({ safe, sequencer, mark, settings: settingsIn(record) }),
    });
    return { plan, record, bill };
  } finally {
    await sender.close();
  }
}

function rehearse(plan: LaunchPlan, local: string, as: Launching): Promise<Prepared> {
  return onFork(as.connection, as.context, async (fork) => {
    await impersonate(fork, local);
    const sender = await openSender({ signer: new JsonRpcSigner(fork, local) });
    const { jobs, record, tally } = await execute(plan, sender, fork, as).finally(() => sender.close());
    const priced = new Tally();
    for (const step of (await pricedOn(as.connection.provider, tally.bill)).steps) priced.add(step.step, step);
    return { record, tally: priced, calls: await tryOn(fork, jobs, record.token.address, as) };
  });
}

async function execute(
  plan: LaunchPlan,
  local: Sender,
  provider: NodeProvider,
  { args, connection, context }: Launching,
  save: (record: DeploymentRecord) => Promise<void> = () => Promise.resolve(),
): Promise<Omit<Prepared, "calls"> & { jobs: Job[] }> {
  const jobs: Job[] = [];
  // A fork serves no logs, and all that a launch reads of them was there before it began.
  const history = { dir: args.dir, reporter: context.reporter, provider: connection.provider };
  const { record, tally, traitsToPublish } = await executeLaunch(
    plan,
    collecting(local, jobs),
    provider,
    save,
    history,
  );
  if (traitsToPublish !== undefined && provider !== connection.provider) {
    context.reporter.note(
      `The contract will point at ${traitsToPublish}. Publish traits.json with "nft publish ${args.dir}".`,
    );
  }
  return { record, tally, jobs };
}
