import { EventEmitter, once as next, setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Provider } from "ethers";
import type { DeploymentRecord } from "../../chain/deployment-record.js";
import { blockOf, follow, type Page } from "../../chain/follow.js";
import { TraitkitError } from "../../common/errors.js";
import { silent, type Reporter } from "../../common/reporter.js";
import { counted, grouped } from "../../common/text.js";
import type { Block } from "../../rpc/blocks.js";
import { Lane, reasonOf, type LaneHost, type SinkReport } from "./lane.js";
import { Queue } from "./queue.js";
import type { Sink } from "./sink.js";
import { Source, type Reading } from "./source.js";
import { staleAfter } from "./stale.js";
import { RelayState } from "./state.js";

export interface RelayOptions {
  /** The collection folder, which gives the text of hosted tokens. */
  dir: string;
  record: DeploymentRecord;
  provider: Provider;
  sinks: readonly Sink[];
  /** Where progress is kept. Without it, every run is a first run. */
  statePath?: string;
  /** Push what is owed up to the newest confirmed block, and end. */
  once?: boolean;
  /** Push every token, changed or not. */
  all?: boolean;
  /** A sink that is new to the state gets only later changes, and not every token first. */
  fromNow?: boolean;
  /** The default is 1: as soon as a change is mined. */
  confirmations?: number;
  /** The default is 1,000. */
  pollMs?: number;
  /** The first pause after a sink has failed. The default is 250. */
  firstDelayMs?: number;
  reporter?: Reporter;
  /** Ends the run, with its progress saved. */
  signal?: AbortSignal;
}

export interface RelayReport {
  /** The newest block whose changes were read. */
  block: number;
  sinks: Record<string, SinkReport>;
}

/** A crash repeats what was pushed in about this time before it. */
const SAVE_EVERY_MS = 1000;
/** A cursor that has only passed empty blocks is not worth a write each time. */
const IDLE_SAVE_MS = 60_000;
/** The provider has tried each request many times by itself. */
const POLLS_TO_GIVE_UP = 3;

/**
 * Follows a collection's confirmed changes, and pushes each changed token to every sink at least once. It ends when
 * `signal` says so, when every sink has been given up, or with `once` when it has caught up.
 *
 * @example await relay({ dir, record, provider, sinks: [jsonLinesSink(process.stdout, record)], once: true });
 */
export async function relay(options: RelayOptions): Promise<RelayReport> {
  const state = await RelayState.open(options.record, options.statePath);
  try {
    return await new Relay(options, state).run();
  } finally {
    await state.close();
  }
}

class Relay {
  readonly #stop = new AbortController();
  readonly #pages = new EventEmitter().setMaxListeners(0);
  readonly #source: Source;
  readonly #reporter: Reporter;
  #lanes: Lane[] | undefined;
  /** Where tokens may be read: the cursor's block, while that is the newest confirmed one. */
  #confirmed: Block | undefined;
  /** The write that holds the last events. */
  #saved: Promise<void> = Promise.resolve();
  #savedAt = 0;
  #failedPolls = 0;
  /** Of all sinks together, since there is one bar. */
  #progress = { total: 0, done: 0 };

  constructor(
    private readonly options: RelayOptions,
    private readonly state: RelayState,
  ) {
    this.#source = new Source(options.provider, options.record.token.address, options.dir);
    this.#reporter = options.reporter ?? silent;
    setMaxListeners(0, this.#stop.signal);
  }

  async run(): Promise<RelayReport> {
    const { provider, record, sinks, confirmations, pollMs, signal } = this.options;
    const stop = (): void => this.#stop.abort();
    signal?.addEventListener("abort", stop);
    if (signal?.aborted === true) stop();
    // A write that fails ends the run, and closing the state then throws its error.
    this.#keepSaving().catch(stop);
    try {
      const following = { cursor: this.state.cursor, confirmations, pollMs, signal: this.#stop.signal };
      for await (const page of follow(provider, record.token.address, following)) await this.#take(page);
    } finally {
      stop();
      signal?.removeEventListener("abort", stop);
      this.state.touch();
    }
    const lanes =
      this.#lanes ?? sinks.map((sink) => this.#laneOf(sink, this.state.queues.get(sink.name) ?? new Queue()));
    const reports = lanes.map((lane) => [lane.sink.name, lane.report()] as const);
    return { block: blockOf(this.state.cursor), sinks: Object.fromEntries(reports) };
  }

  /** A write for a million tokens takes a second, so the pause grows with it. */
  async #keepSaving(): Promise<never> {
    for (let tookMs = 0; ;) {
      await sleep(SAVE_EVERY_MS + 4 * tookMs, undefined, { signal: this.#stop.signal });
      const start = Date.now();
      await this.state.save();
      tookMs = Date.now() - start;
    }
  }

  async #take(page: Page): Promise<void> {
    const isCaughtUp = page.type === "events" && page.caughtUp;
    this.#confirmed = isCaughtUp ? page.cursor.blocks.at(-1) : undefined;
    if (page.type === "down") {
      const reason = reasonOf(page.error);
      if (++this.#failedPolls >= POLLS_TO_GIVE_UP && this.options.once === true) throw new TraitkitError(reason);
      return this.#reporter.note(`${reason} Trying again in ${Math.ceil(page.retryInMs / 1000)} s.`);
    }
    if (this.#failedPolls > 0) this.#reporter.note("The node answers again.");
    this.#failedPolls = 0;

    // Nothing is awaited from here to the write, so the cursor and the queues move as one.
    const hasMarked = this.#mark(page);
    this.state.cursor = page.cursor;
    const lanes = isCaughtUp && this.#lanes === undefined ? this.#enrol() : undefined;
    if (hasMarked || lanes !== undefined || Date.now() - this.#savedAt >= IDLE_SAVE_MS) {
      this.state.touch();
      [this.#saved, this.#savedAt] = [this.state.save(), Date.now()];
      await this.#saved;
    }
    if (lanes !== undefined) void Promise.all(lanes.map((lane) => lane.run())).then(() => this.#stop.abort());
    this.#pages.emit("page");
    for (const lane of this.#lanes ?? []) lane.wake();
  }

  /** Whether the page made any token stale. */
  #mark(page: Page & { type: "events" | "undone" | "reset" }): boolean {
    const { queues, minted: known } = this.state;
    if (page.type === "reset") {
      this.#reporter.note("The chain was reorganised further back than the relay remembers. Every token goes again.");
      for (const queue of queues.values()) queue.mark(known);
      return true;
    }
    const { changed, minted, burned } = staleAfter(page.events, known);
    if (page.type === "undone") {
      const stale = new Set([...changed, ...minted, ...burned]);
      const affected = counted(stale.size, "token");
      if (stale.size > 0) this.#reporter.note(`A reorganisation of the chain has undone changes to ${affected}.`);
      for (const queue of queues.values()) queue.mark(stale);
      return true;
    }
    for (const [name, queue] of queues) {
      // Of a sink that this run leaves out nothing is known, and a push too many does no harm.
      if (this.options.sinks.find((sink) => sink.name === name)?.needsMints !== false) queue.mark(minted);
      queue.mark(changed);
    }
    return changed.length + minted.length > 0;
  }

  /** Only now that all tokens are known does a new sink enter the state, so a crash on the way leaves it new. */
  #enrol(): Lane[] {
    const { sinks, all, fromNow } = this.options;
    const { queues, minted, cursor } = this.state;
    this.#lanes = sinks.map((sink) => {
      const queue = queues.get(sink.name) ?? new Queue(fromNow === true ? [] : minted);
      if (all === true) queue.mark(minted);
      queues.set(sink.name, queue);
      const owed = counted(queue.owed().size, "token");
      this.#reporter.note(`At block ${grouped(blockOf(cursor))}, ${sink.title} is owed ${owed}.`);
      return this.#laneOf(sink, queue);
    });
    return this.#lanes;
  }

  #laneOf(sink: Sink, queue: Queue): Lane {
    const { once = false, firstDelayMs = 250 } = this.options;
    const host: LaneHost = {
      read: (ids, withMetadata) => this.#read(ids, withMetadata),
      touch: () => this.state.touch(),
      advance: (total, done) => {
        const progress = (this.#progress = { total: this.#progress.total + total, done: this.#progress.done + done });
        if (done > 0) this.#reporter.progress("Pushing", progress.done, progress.total);
      },
      once,
      firstDelayMs,
      reporter: this.#reporter,
      signal: this.#stop.signal,
    };
    return new Lane(sink, queue, host);
  }

  /**
   * A value is pushed only when the event behind it is in the state file. If that event is then reorganised away, this
   * run or a later one undoes it, and pushes the token again. A read of the latest block would have no such cover.
   */
  async #read(ids: readonly bigint[], withMetadata: boolean): Promise<Reading> {
    while (this.#confirmed === undefined) await next(this.#pages, "page", { signal: this.#stop.signal });
    const block = this.#confirmed;
    await this.#saved;
    return this.#source.read(ids, block, withMetadata);
  }
}
