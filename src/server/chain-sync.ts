import { setTimeout as sleep } from "node:timers/promises";
import { applyTransfer, type CollectionEvent, type Holdings } from "../chain/events.js";
import { blockOf, cursorAfter, follow } from "../chain/follow.js";
import { scanHistory } from "../chain/history.js";
import { readHoldings } from "../chain/holdings.js";
import type { Collection } from "../collection/collection.js";
import { briefly } from "../common/errors.js";
import { silent, type Reporter } from "../common/reporter.js";
import { MAX_WORD } from "../traits/word.js";
import type { Health } from "./api-schemas.js";
import type { Mirror, Stale } from "./chain-mirror.js";

export interface SyncOptions {
  pollMs: number;
  /** The folder that keeps the checkpoint. */
  dir?: string;
  /** See `FollowOptions`. */
  lagMs?: number;
  reporter: Reporter;
  /** The folder, if it was edited since the last call. */
  editedFolder(): Promise<Collection | undefined>;
}

/** The checkpoint is moved on after so many blocks. */
const CHECKPOINT_BLOCKS = 1000;
/** The node counts as down once it has left a question unanswered for so many polls. */
const SILENT_POLLS = 5;

const PROBLEMS = {
  node: "The node does not answer, so recent changes may be missing.",
  chain: "The collection cannot be read from the node, so recent changes may be missing.",
  folder: "The collection folder has an error, so its last good version is served.",
} as const;
const RECOVERIES = {
  node: "The node answers again.",
  chain: "Up to date again.",
  folder: "The folder is valid again.",
};

/** Keeps a mirror up to date. Events only mark tokens as stale; every value is read again from the chain. */
export class Sync {
  readonly #mirror: Mirror;
  readonly #options: SyncOptions;
  readonly #stop = new AbortController();
  readonly #problems = new Set<keyof typeof PROBLEMS>();
  #holdings: Holdings = new Map();
  #stale: Stale = { head: false, tokens: [] };
  /** The block up to which all events have been taken in. Undefined while catching up. */
  #block: number | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #isStarted = false;
  /** The head when the checkpoint was last moved on. Undefined if the start did not need the logs. */
  #checkpointed: number | undefined;
  /** Counts the follower's pages, each of which shows that the node answered. */
  #pages = 0;

  constructor(mirror: Mirror, options: SyncOptions) {
    this.#mirror = mirror;
    this.#options = options;
  }

  get isNodeUp(): boolean {
    return !this.#problems.has("node");
  }

  /** The causes go to the log alone: they may name a path or a part of the node's address. */
  health(): Health {
    return {
      status: this.#problems.size === 0 ? "ok" : "degraded",
      node: this.isNodeUp ? "up" : "down",
      block: this.#mirror.block,
      tokens: this.#mirror.entries.length,
      problems: [...this.#problems].map((problem) => PROBLEMS[problem]),
    };
  }

  /** Resolves once the whole collection has been read. Until then a failure is final; afterwards none is. */
  async start(): Promise<void> {
    await new Promise<void>((resolve, reject) => void this.#run(resolve).catch(reject));
    void this.#every(2, () => this.#probe());
    void this.#every(1, () => this.#flush());
    void this.#every(1, () => this.#moveCheckpoint());
  }

  stop(): void {
    this.#stop.abort();
  }

  async #run(onReady: () => void): Promise<void> {
    while (!this.#stop.signal.aborted) {
      try {
        await this.#followUntilReset(onReady);
      } catch (error) {
        if (!this.#isStarted) throw error;
        this.#raise("chain", error);
        await this.#pause(2);
      }
    }
  }

  async #followUntilReset(onReady: () => void): Promise<void> {
    const { provider, record, folder } = this.#mirror;
    const { pollMs, lagMs, dir, reporter } = this.#options;
    this.#block = undefined;
    const { holdings, block, source } = await readHoldings(provider, record, { dir, reporter, tokens: folder.tokens });
    this.#holdings = holdings;
    this.#checkpointed = source === "logs" ? block.number : undefined;
    this.#stale = { head: true, tokens: [{ firstId: 0n, lastId: MAX_WORD }] };

    const options = { cursor: cursorAfter(block), pollMs, lagMs, signal: this.#stop.signal };
    for await (const page of follow(provider, record.token.address, options)) {
      this.#block = undefined;
      if (page.type === "reset") return;
      if (page.type === "down") {
        if (!this.#isStarted) throw page.error;
        this.#raise("chain", page.error);
        continue;
      }
      this.#pages++;
      this.#clear("node");
      for (const event of page.events) this.#take(event, page.type === "undone");
      if (page.type === "undone" || !page.caughtUp) continue;
      this.#block = Math.max(blockOf(page.cursor), 0);
      await this.#flush();
      this.#isStarted = true;
      onReady();
    }
  }

  #take(event: CollectionEvent, isUndone: boolean): void {
    if (event.type === "transfer") {
      applyTransfer(this.#holdings, isUndone ? { ...event, from: event.to, to: event.from } : event);
    }
    if ("id" in event) this.#stale.tokens.push({ ids: [event.id] });
    else if ("tokens" in event && event.tokens !== undefined) this.#stale.tokens.push(event.tokens);
    else this.#stale.head = true;
  }

  /** One at a time, so that an older reading never replaces a newer one. */
  #flush(): Promise<unknown> {
    // The folder comes first: a token that was just minted may have its text there.
    return (this.#queue = this.#queue.then(() => this.#readFolder()).then(() => this.#readChain()));
  }

  async #readFolder(): Promise<void> {
    if (!this.#isStarted) return;
    try {
      const edited = await this.#options.editedFolder();
      if (edited === undefined) return;
      this.#mirror.useFolder(edited);
      this.#clear("folder");
    } catch (error) {
      this.#raise("folder", error);
    }
  }

  async #readChain(): Promise<void> {
    const [stale, block] = [this.#stale, this.#block];
    if (block === undefined || this.#stop.signal.aborted) return;
    this.#stale = { head: false, tokens: [] };
    try {
      await this.#mirror.refresh(stale, this.#holdings, block, this.#isStarted ? undefined : this.#options.reporter);
      this.#clear("chain");
    } catch (error) {
      if (!this.#isStarted) throw error;
      this.#stale = { head: stale.head || this.#stale.head, tokens: stale.tokens.concat(this.#stale.tokens) };
      this.#raise("chain", error);
    }
  }

  /** So that a restart after months has no more to read than one after a minute. */
  async #moveCheckpoint(): Promise<void> {
    const { provider, record, block } = this.#mirror;
    const { dir, reporter } = this.#options;
    if (dir === undefined || block - (this.#checkpointed ?? block) < CHECKPOINT_BLOCKS) return;
    this.#checkpointed = block;
    const quiet = { ...silent, note: (text: string) => reporter.note(text) };
    try {
      for await (const { isKept } of scanHistory(provider, record, { dir, reporter: quiet })) {
        // In a folder that cannot be written, each turn would read more than the last, and keep none of it.
        if (!isKept) this.#checkpointed = undefined;
        if (!isKept || this.#stop.signal.aborted) return;
      }
    } catch {
      // The follower tells of a node that fails, and the next turn reads what this one left.
    }
  }

  // A provider tries again for a long while before it fails, and a quiet chain gives the follower nothing to tell.
  async #probe(): Promise<void> {
    const pages = this.#pages;
    // A question that was lost in an outage may fail only after the node is back.
    const fail = (error?: unknown): void => (pages === this.#pages ? this.#raise("node", error) : undefined);
    const timer = setTimeout(fail, SILENT_POLLS * this.#options.pollMs).unref();
    await this.#mirror.provider.getBlockNumber().then(() => this.#clear("node"), fail);
    clearTimeout(timer);
  }

  async #every(polls: number, work: () => Promise<unknown>): Promise<void> {
    for (await this.#pause(polls); !this.#stop.signal.aborted; await this.#pause(polls)) await work();
  }

  #pause(polls: number): Promise<unknown> {
    return sleep(polls * this.#options.pollMs, undefined, { signal: this.#stop.signal }).catch(() => undefined);
  }

  #raise(problem: keyof typeof PROBLEMS, cause?: unknown): void {
    if (this.#problems.has(problem) || this.#stop.signal.aborted) return;
    this.#problems.add(problem);
    this.#options.reporter.note(`${PROBLEMS[problem]} ${cause === undefined ? "" : briefly(cause)}`.trim());
  }

  #clear(problem: keyof typeof PROBLEMS): void {
    if (this.#problems.delete(problem)) this.#options.reporter.note(RECOVERIES[problem]);
  }
}
