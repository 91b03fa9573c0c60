import { setTimeout as sleep } from "node:timers/promises";
import { slicesOf } from "../../common/batches.js";
import { briefly } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { backoffMs, Transient } from "../../common/retry.js";
import { counted, grouped } from "../../common/text.js";
import { LONGEST_WAIT_MS, RateLimited } from "../api.js";
import type { Queue } from "./queue.js";
import type { ShownToken, Sink } from "./sink.js";
import type { Reading } from "./source.js";

/** What became of one sink's tokens in a run. */
export interface SinkReport {
  pushed: number;
  /** Still to push, apart from the refused. A later run goes on with them. */
  waiting: number;
  /** A later run tries them again. */
  refused: { id: string; reason: string }[];
  /** Why the sink was given up. */
  error?: string;
}

/** What a lane needs of the relay. */
export interface LaneHost {
  /** Reads at the newest confirmed block, once the state file covers that block. */
  read(ids: readonly bigint[], withMetadata: boolean): Promise<Reading>;
  /** A queue has changed. */
  touch(): void;
  /** This many more of the tokens that were owed at the start have to be settled, and this many more are. */
  advance(total: number, done: number): void;
  /** End once the tokens that are owed at the start are settled, and give up on a sink that stays down. */
  once: boolean;
  firstDelayMs: number;
  reporter: Reporter;
  signal: AbortSignal;
}

/** Tokens that are read at one block, which a node must not have pruned before the last of them. */
const READ_AT_ONCE = 250;
const FAILURES_TO_GIVE_UP = 8;
const LONGEST_PAUSE_MS = 60_000;
const WORTH_A_NOTE_MS = 2000;
/** A refused token may only be unknown to the service so far. It is tried again after this many first delays. */
const REFUSAL_DELAYS = 120;
const LONGEST_REFUSAL_MS = 86_400_000;

/** The failure to read from the node or the folder, which is no fault of the sink's. */
class Unread extends Transient {}

/** Takes one sink's queue to the sink, at that sink's own pace. */
export class Lane {
  #pushed = 0;
  #error: string | undefined;
  /** Pauses since the last batch that went through, and how many of those followed a failure. */
  #pauses = 0;
  #failures = 0;
  /** Halves while batches fail, so that a token on which a service chokes ends up alone. */
  #cap = Infinity;
  #due: Set<bigint> | undefined;
  #wake: (() => void) | undefined;
  readonly #retries = new Map<bigint, { count: number; timer: NodeJS.Timeout }>();

  constructor(
    readonly sink: Sink,
    private readonly queue: Queue,
    private readonly host: LaneHost,
  ) {}

  /** Says that the queue may have grown. */
  wake(): void {
    this.#wake?.();
  }

  /** Never rejects: what stops a sink is in its report. */
  async run(): Promise<void> {
    const { signal, once, reporter } = this.host;
    this.#due = once ? this.queue.owed() : undefined;
    this.host.advance(this.#due?.size ?? 0, 0);
    signal.addEventListener("abort", () => this.wake());
    try {
      while (!signal.aborted && this.#due?.size !== 0) {
        if (this.queue.isEmpty) await new Promise<void>((resolve) => (this.#wake = resolve));
        else await this.#turn();
      }
    } catch (error) {
      if (signal.aborted) return;
      this.#error = reasonOf(error);
      reporter.note(`Nothing more goes to ${this.sink.title} in this run. ${this.#error}`);
    } finally {
      for (const { timer } of this.#retries.values()) clearTimeout(timer);
    }
  }

  report(): SinkReport {
    const refused = [...this.queue.refused].map(([id, reason]) => ({ id: String(id), reason }));
    const waiting = this.queue.owed().size - refused.length;
    return { pushed: this.#pushed, waiting, refused, ...(this.#error !== undefined && { error: this.#error }) };
  }

  async #turn(): Promise<void> {
    const { sink, queue } = this;
    const { signal, once, reporter } = this.host;
    const waitMs = sink.allowance?.waitMs() ?? 0;
    if (waitMs >= WORTH_A_NOTE_MS) {
      reporter.note(
        `${sink.title} takes more in ${seconds(waitMs)}. It is owed ${counted(queue.owed().size, "token")}.`,
      );
    }
    await sink.allowance?.wait(1, signal);

    const batch = queue.take(Math.max(1, Math.min(sink.batchSize(), this.#cap)));
    const pushedBefore = this.#pushed;
    try {
      await this.#push(await this.#read(batch));
      if (this.#failures > 0) reporter.note(`Pushing to ${sink.title} works again.`);
      this.#pauses = this.#failures = 0;
      this.#cap = queue.isEmpty ? Infinity : this.#cap * 2;
    } catch (error) {
      if (!(error instanceof Transient) || signal.aborted) throw error;
      if (this.#pushed > pushedBefore) this.#pauses = this.#failures = 0;
      await this.#recover(error, batch);
    }
    if (!once && this.#pushed > pushedBefore && queue.isEmpty) {
      reporter.note(`${sink.title} is up to date (${grouped(this.#pushed)} pushed so far).`);
    }
  }

  async #read(batch: readonly bigint[]): Promise<ShownToken[]> {
    const tokens: ShownToken[] = [];
    for (const ids of slicesOf(batch, READ_AT_ONCE)) {
      const { shown, gone, unreadable } = await this.host.read(ids, this.sink.needsMetadata).catch((error: unknown) => {
        throw new Unread(`Tokens for ${this.sink.title} cannot be read: ${reasonOf(error)}`);
      });
      this.host.signal.throwIfAborted();
      for (const id of gone) this.#settle(id);
      for (const [id, reason] of unreadable) this.#settle(id, reason);
      tokens.push(...shown);
    }
    return tokens;
  }

  async #push(tokens: readonly ShownToken[]): Promise<void> {
    if (tokens.length === 0) return;
    await this.sink.push(tokens, {
      accepted: (ids) => {
        this.#pushed += ids.length;
        for (const id of ids) this.#settle(id);
      },
      refused: (id, reason) => this.#settle(id, reason),
      note: (message) => this.host.reporter.note(message),
      signal: this.host.signal,
    });
  }

  async #recover(error: Transient, batch: readonly bigint[]): Promise<void> {
    const { signal, once, firstDelayMs, reporter } = this.host;
    const isFailure = !(error instanceof RateLimited && error.waitMs !== undefined);
    if (isFailure && ++this.#failures >= FAILURES_TO_GIVE_UP && once) throw error;
    if (!(error instanceof RateLimited || error instanceof Unread) && this.#failures > 1) {
      this.#cap = Math.ceil(batch.length / 2);
      this.queue.postpone(batch);
    }
    const backoff = backoffMs(this.#pauses++, { firstDelayMs, maxDelayMs: LONGEST_PAUSE_MS });
    const pauseMs = Math.max(Math.min(error.waitMs ?? 0, LONGEST_WAIT_MS), backoff);
    if ((isFailure && this.#failures === 1) || pauseMs >= WORTH_A_NOTE_MS) {
      const what = isFailure && batch.length === 1 ? `token ${batch[0]} ` : "";
      reporter.note(`${error.message} Trying ${what}again in ${seconds(pauseMs)}.`);
    }
    await sleep(pauseMs, undefined, { signal });
  }

  #settle(id: bigint, reason?: string): void {
    const { queue, host } = this;
    if (reason !== undefined && reason !== queue.refused.get(id)) {
      host.reporter.note(`Token ${id} did not reach ${this.sink.title}: ${reason}.`);
    }
    queue.settle(id, reason);
    if (this.#due?.delete(id) === true) host.advance(0, 1);
    host.touch();

    const { count = 0, timer } = this.#retries.get(id) ?? {};
    clearTimeout(timer);
    this.#retries.delete(id);
    if (reason === undefined || host.once) return;
    const delays = { firstDelayMs: host.firstDelayMs * REFUSAL_DELAYS, maxDelayMs: LONGEST_REFUSAL_MS };
    const again = (): void => {
      queue.mark([id]);
      this.wake();
    };
    this.#retries.set(id, { count: count + 1, timer: setTimeout(again, backoffMs(count, delays)).unref() });
  }
}

function seconds(ms: number): string {
  return `${grouped(Math.ceil(ms / 1000))} s`;
}

/** As a sentence. */
export function reasonOf(error: unknown): string {
  return briefly(error).replace(/\.?$/, ".");
}
