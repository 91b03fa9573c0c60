import { getCreateAddress } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { Cutter, firstLimits } from "./batches.js";
import { providerOf } from "./funds.js";
import type { Job, Sender, Spent } from "./job.js";
import { lock } from "./lock.js";
import { type Call, Node } from "./node.js";
import { type Entry, Outbox } from "./outbox.js";
import { Queue } from "./queue.js";
import { loadJournal, type Parts, settle } from "./recover.js";
import { interference, undone } from "./refusal.js";
import { addReceipt, estimateJob, nothingSpent, runTasks } from "./run-jobs.js";
import { type SenderOptions, settingsOf } from "./settings.js";
import { emptyCall, failed, limitFor, measure } from "./simulate.js";

export { ensureFunds } from "./funds.js";
export type { Job, Sender, Spent } from "./job.js";
export type { SenderOptions } from "./settings.js";

/**
 * Takes the journal's lock, finishes what an earlier run left, and returns once the account has nothing pending. Read
 * the chain only after that: what it shows as missing is then all that is left to do.
 *
 * @example
 * const sender = await openSender({ signer, journal: "heroes/deployments/1.journal" });
 * await sender.run({ label: "Minting", count: ids.length, request }).finally(() => sender.close());
 */
export async function openSender(options: SenderOptions): Promise<Sender> {
  const settings = settingsOf(options);
  const { signer, journal, dryRun = false } = settings;
  const node = new Node(providerOf(signer), await signer.getAddress(), settings.retry);
  const outbox = new Outbox(node, signer, Number(await node.ask("eth_chainId")), settings.reporter);
  const parts = { node, outbox, settings, queue: new Queue(node, outbox, settings) };
  if (dryRun) return new AccountSender(parts, false);

  const unlock = journal === undefined ? undefined : await lock(journal);
  try {
    await node.inheritFloor();
    const isJournalLost = journal !== undefined && !(await loadJournal(journal, parts));
    const left = [...outbox.entries];
    const isPoolShown = await settle(parts);
    return new AccountSender(parts, isJournalLost && !isPoolShown, unlock, left);
  } catch (error) {
    await unlock?.();
    throw error;
  }
}

class AccountSender implements Sender {
  readonly address: string;
  readonly #limits = firstLimits();
  #turn: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(
    private readonly parts: Parts,
    /** A transaction of a lost journal may wait behind a gap, and would be mined as soon as the next nonce is used. */
    private mayHaveGap: boolean,
    private readonly unlock?: () => Promise<void>,
    private readonly left: readonly Entry[] = [],
  ) {
    this.address = parts.node.account;
  }

  async run(job: Job): Promise<Spent> {
    return (await this.runAll([job]))[0] as Spent;
  }

  async runAll(jobs: readonly Job[]): Promise<Spent[]> {
    const all = jobs.map((job) => ({ job, cutter: this.#cutter(job), spent: nothingSpent() }));
    const tasks = all.filter(({ job }) => job.count > 0);
    const [first] = tasks;
    if (first !== undefined) {
      await this.#inTurn(async () => {
        if (this.mayHaveGap) {
          await first.cutter.cut(0, first.job.count);
          await this.#closeGap(first.spent);
        }
        await runTasks(tasks, this.parts);
      });
    }
    return all.map(({ spent }) => spent);
  }

  deploy(label: string, data: string, remember: (address: string) => Promise<void>): ReturnType<Sender["deploy"]> {
    return this.#inTurn(async () => {
      const { node, queue, settings } = this.parts;
      const head = await node.head();
      const needed = await measure(node, head, { data });
      if (typeof needed !== "bigint") throw failed(label, needed, settings.explain);
      await remember(getCreateAddress({ from: this.address, nonce: queue.next }));

      const receipt = await queue.sendOne(label, { call: { data }, gas: limitFor(needed, head), needed });
      // A deployment closes a gap as well as an empty transaction does.
      this.mayHaveGap = false;
      if (!receipt.succeeded) {
        throw new TraitkitError(`${label}: the deployment failed when it was mined. See transaction ${receipt.hash}.`);
      }
      return { transactions: 1, gasUsed: receipt.gasUsed, cost: receipt.cost, blockNumber: receipt.blockNumber };
    });
  }

  estimate(job: Job): Promise<Spent> {
    return estimateJob(job, this.#cutter(job), this.parts);
  }

  async inherited(): Promise<Call[]> {
    const { node } = this.parts;
    const calls: Call[] = [];
    for (const { nonce, call } of this.left) {
      // By its nonce, since a node that signs may have sent it under a hash that was never written down.
      const { number } = await node.head();
      const user = (await node.count(number)) > nonce ? await node.userOf(nonce, number) : undefined;
      if (user?.input === call.data && (await node.receipt(user.hash))?.succeeded === true) calls.push(call);
    }
    return calls;
  }

  async close(): Promise<void> {
    await this.#turn;
    this.#isClosed = true;
    await this.unlock?.();
  }

  #cutter(job: Job): Cutter {
    return new Cutter(this.parts.node, job, this.#limits, this.parts.settings.explain);
  }

  /** Runs one piece of work at a time, and only on the account's state that the caller has seen. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(async () => {
      if (this.#isClosed) throw new TraitkitError("The sender is closed.");
      if (this.parts.settings.dryRun === true) throw new TraitkitError("A dry run sends nothing.");
      await this.#ensureUndisturbed();
      return work();
    });
    this.#turn = result.catch(() => undefined);
    return result;
  }

  async #ensureUndisturbed(): Promise<void> {
    const { node, queue } = this.parts;
    const [mined, pending] = await Promise.all([node.count((await node.head()).number), node.count("pending")]);
    if (queue.isEmpty && mined === queue.next && pending <= mined) return;
    const isUndone = queue.isEmpty && mined < queue.next;
    await settle(this.parts);
    throw isUndone ? undone() : interference(this.address);
  }

  async #closeGap(spent: Spent): Promise<void> {
    const { node, queue, settings } = this.parts;
    settings.reporter.note("There is no journal yet. Sending an empty transaction, to bring out any that still waits.");
    addReceipt(spent, await queue.sendOne(`Nonce ${queue.next}`, await emptyCall(node)));
    this.mayHaveGap = false;
    await this.#ensureUndisturbed();
  }
}
