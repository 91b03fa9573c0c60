import { VoidSigner } from "ethers";
import { readPaintedFolder } from "../art/paint.js";
import type { DynamicCollection } from "../bindings/index.js";
import { collectionAt } from "../chain/contracts.js";
import { requireRecord, type DeploymentRecord } from "../chain/deployment-record.js";
import type { HistoryOptions } from "../chain/history.js";
import { launch } from "../chain/launch/index.js";
import { estimateJobs, sendJobs } from "../chain/writes/index.js";
import type { Collection } from "../collection/collection.js";
import { beforeSending } from "../common/errors.js";
import { ensureFunds, openSender, type Job, type Sender } from "../rpc/sender/index.js";
import { announceConfirmations } from "../rpc/sender/prompts.js";
import type { CommandContext } from "./command.js";
import { connect, type Connection, type SigningConnection } from "./connection.js";
import type { Sent } from "./cost-report.js";
import { openLocalSender, type SendingArgs } from "./local-sender.js";
import { ownContracts } from "./own-contracts.js";
import { isNotPermitted, suggestSafe } from "./safe/hint.js";
import { propose, safeOf, tryJobs, type Proposing } from "./safe/propose.js";

/** A collection folder, and its contract on the chain that the command runs on. */
export interface OnChain {
  collection: Collection;
  record: DeploymentRecord;
  contract: DynamicCollection;
  connection: Connection;
  /** For reading its logs. The embedded chain gets no checkpoint. */
  history: HistoryOptions;
}

export type { SendingArgs };

export const REHEARSAL_NOTE =
  "This is a rehearsal on the embedded chain, which keeps nothing. Give --network for a real one.";

/** Runs `work` on the folder's contract. On an embedded chain the folder is launched first. */
export async function withLaunched<T>(
  dir: string,
  { hre, reporter }: CommandContext,
  work: (onChain: OnChain) => Promise<T>,
  needsSigner = false,
): Promise<T> {
  const collection = await readPaintedFolder(dir);
  const isSimulated = hre.config.networks[hre.globalOptions.network]?.type !== "http";
  const connection = await connect(hre, { signer: needsSigner || isSimulated, reporter });
  try {
    const { provider, signer, embedded } = connection;
    if (embedded) reporter.note(`${REHEARSAL_NOTE} Launching first.`);
    const record =
      embedded && signer !== undefined
        ? (await launch(dir, collection, signer, { contracts: ownContracts(hre), reporter, temporary: true })).record
        : await requireRecord(dir, provider);
    const contract = collectionAt(record.token.address, provider);
    const history = { dir: embedded ? undefined : dir, reporter };
    return await work({ collection, record, contract, connection, history });
  } finally {
    await connection.close();
  }
}

/**
 * Sends the independent jobs that `plan` gives, or under `--dry-run` estimates them. `plan` runs once the account has
 * nothing pending, so what it reads of the chain is final. Nothing is sent until every job is known to pass, the account
 * to cover them, and `approve` has returned. Under `--safe` they are planned and tried as the Safe, and written to files.
 */
export function sendPlanned<Plan extends { jobs: readonly Job[] }>(
  args: SendingArgs,
  context: CommandContext,
  plan: Planner<Plan>,
  approve?: (plan: Plan) => Promise<void>,
): Promise<{ plan: Plan; bill: Sent; onChain: OnChain }> {
  return withLaunched(
    args.dir,
    context,
    (onChain) => sendOn(onChain, args, context, plan, approve),
    args.safe === undefined,
  );
}

type Planner<Plan> = (onChain: OnChain, account: string, sender: Pick<Sender, "inherited">) => Promise<Plan>;

/** `sendPlanned` inside `withLaunched`, for a command that sends several plans in turn. */
export async function sendOn<Plan extends { jobs: readonly Job[] }>(
  onChain: OnChain,
  args: SendingArgs,
  context: CommandContext,
  plan: Planner<Plan>,
  approve?: (plan: Plan) => Promise<void>,
): Promise<{ plan: Plan; bill: Sent; onChain: OnChain }> {
  const { collection, record, history } = onChain;
  const safe = await safeOf(args, onChain.connection);
  if (safe !== undefined) {
    const as = { safe, collection, connection: onChain.connection, args, context };
    const planned = await plan(onChain, safe, {}).catch(beforeSending);
    const calls = await tryJobs(planned.jobs, record.token.address, as).catch(beforeSending);
    // A key is asked for only if there is something to send with it.
    const withLocal: Proposing["withLocal"] = async (work) => {
      const own = await connect(context.hre, { signer: true, reporter: context.reporter });
      try {
        const local = await openLocalSender(collection, own, args, context);
        return await work(local, own.provider).finally(() => local.close());
      } finally {
        await own.close();
      }
    };
    return { plan: planned, bill: await propose(calls, as, { record, withLocal }), onChain };
  }

  const connection = onChain.connection as SigningConnection;
  const { provider } = connection;
  const sender = await openLocalSender(collection, connection, args, context);
  try {
    const planned = await plan(onChain, sender.address, sender).catch(beforeSending);
    const estimate = await estimateJobs(planned.jobs, sender).catch(beforeSending);
    if (args.dryRun) return { plan: planned, bill: estimate, onChain };
    await ensureFunds(connection.signer, estimate).catch(beforeSending);
    announceConfirmations(connection.signer, estimate, context.reporter);
    if (planned.jobs.length > 0) await approve?.(planned).catch(beforeSending);
    return { plan: planned, bill: await sendJobs(planned.jobs, sender), onChain };
  } catch (error) {
    if (!isNotPermitted(error)) throw error;
    return await suggestSafe(error, { record, provider, history }, async (other) => {
      const asOther = await openSender({ signer: new VoidSigner(other, provider), dryRun: true });
      await estimateJobs((await plan(onChain, other, {})).jobs.slice(0, 1), asOther);
    });
  } finally {
    await sender.close();
  }
}
