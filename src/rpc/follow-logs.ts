import type { Provider, TopicFilter } from "ethers";
import { backoffMs, Transient } from "../common/retry.js";
import { sleep } from "../common/sleep.js";
import { type Block, blockAt, isOnChain } from "./blocks.js";
import { advanced, blockOf, type Checkpoint, checkpointsOf, type Cursor, cursorAt } from "./cursor.js";
import { readLogs } from "./logs.js";

/** One report of a follower, with the cursor that comes after it. */
export type PageOf<Event> = { cursor: Cursor } & (
  | /** The next events, oldest first; perhaps none. `caughtUp`: no confirmed block was left to read. */
    { type: "events"; events: Event[]; caughtUp: boolean }
    /** These events, newest first, are no longer on the chain. Those that were mined again will come again. */
  | { type: "undone"; events: Event[] }
  /** The chain changed further back than the cursor remembers. Drop everything: all events come again from the start. */
  | { type: "reset" }
  /** A poll failed, and will be tried again. The next page of another type says that the node is back. */
  | { type: "down"; error: unknown; retryInMs: number }
);

export interface FollowOptions {
  /** From an earlier page, or `cursorAt(firstBlock)`. */
  cursor: Cursor;
  /** Blocks that must hold or follow an event before it is given. The default is 1: as soon as it is mined. */
  confirmations?: number;
  /** The default is 1,000. */
  pollMs?: number;
  /** The deepest reorganisation, in blocks, that can be undone event by event. The default is 128. */
  depth?: number;
  /**
   * A chain that only got shorter looks just like a node that lags. It is taken for a reorganisation once it has stayed
   * so for this long. The default is 15,000.
   */
  lagMs?: number;
  topics?: TopicFilter;
  /** Ends the generator, also in the middle of a request. */
  signal?: AbortSignal;
}

/** A page whose logs are not decoded yet. */
export type Step = PageOf<Checkpoint>;

const LONGEST_PAUSE_MS = 30_000;

/** Follows one contract's logs for ever, through reorganisations. The first poll gives a page even if nothing is new. */
export async function* followLogs(provider: Provider, address: string, options: FollowOptions): AsyncGenerator<Step> {
  const { pollMs = 1000, signal } = options;
  const poller = new Poller(provider, address, options);
  let { cursor } = options;
  let failures = 0;
  let owesPage = true;

  while (signal?.aborted !== true) {
    let pauseMs = pollMs;
    const steps = poller.poll(cursor);
    for (;;) {
      let next: IteratorResult<Step> | undefined;
      try {
        next = await unlessAborted(() => steps.next(), signal);
      } catch (error) {
        pauseMs = backoffMs(failures++, { firstDelayMs: pollMs, maxDelayMs: Math.max(pollMs, LONGEST_PAUSE_MS) });
        owesPage = true;
        yield { type: "down", error, retryInMs: Math.round(pauseMs), cursor };
      }
      if (next === undefined || next.done === true) break;
      const step = next.value;
      failures = 0;
      if (step.cursor === cursor && !owesPage) continue;
      cursor = step.cursor;
      owesPage = step.type !== "events";
      yield step;
    }
    await sleep(pauseMs, signal).catch(() => undefined);
  }
}

function unlessAborted<T>(work: () => Promise<T>, signal: AbortSignal | undefined): Promise<T | undefined> {
  if (signal?.aborted === true) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(undefined);
    signal?.addEventListener("abort", stop);
    void work()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", stop));
  });
}

class Poller {
  /** Since when the node's chain has been shorter than the cursor's. */
  #shortSince: number | undefined;

  constructor(
    private readonly provider: Provider,
    private readonly address: string,
    private readonly options: FollowOptions,
  ) {}

  /**
   * Everything is read between two looks at one block, `head`. If that is still on the chain at the second look, all
   * that was read belongs to its chain; if not, the poll ends and gives nothing more.
   */
  async *poll(start: Cursor): AsyncGenerator<Step> {
    const { confirmations = 1, depth = 128, topics } = this.options;
    const head = await this.#head();
    const mending = await this.#mend(start, head);
    if (mending === "wait") return;
    if (mending !== undefined) yield mending;
    let cursor = mending?.cursor ?? start;

    const last = head.number - Math.max(confirmations, 1) + 1;
    if (last <= Math.max(blockOf(cursor), 0)) return yield { type: "events", events: [], caughtUp: true, cursor };
    if (cursor.blocks.length === 0) {
      cursor = advanced(cursor, [{ ...(await blockAt(this.provider, Math.max(blockOf(cursor), 0))), logs: [] }], depth);
    }
    const filter = { address: this.address, ...(topics && { topics }) };
    for await (const { logs, toBlock } of readLogs(this.provider, filter, blockOf(cursor) + 1, last)) {
      const events = checkpointsOf(logs, toBlock === head.number ? head : await blockAt(this.provider, toBlock));
      // Behind one URL, the node that gave the logs may be on another fork than the one that gave the head.
      const newest = events.findLast((block) => block.logs.length > 0);
      if (newest !== undefined && newest.hash !== head.hash && !(await this.#holds(newest))) return;
      if (!(await this.#holds(head))) return;
      cursor = advanced(cursor, events, depth);
      yield { type: "events", events, caughtUp: toBlock === last, cursor };
    }
  }

  /** The step that takes the cursor back onto the chain of `head`, if it has left it. */
  async #mend(cursor: Cursor, head: Block): Promise<Step | "wait" | undefined> {
    const { blocks } = cursor;
    const reachable = blocks.filter(({ number }) => number <= head.number);
    let shared = reachable.length;
    for (const block of reachable.toReversed()) {
      if (block.number === head.number ? block.hash === head.hash : await this.#holds(block)) break;
      shared--;
    }
    if (shared === reachable.length && shared < blocks.length) {
      this.#shortSince ??= Date.now();
      if (Date.now() - this.#shortSince < (this.options.lagMs ?? 15_000)) return "wait";
    }
    this.#shortSince = undefined;
    if (shared === blocks.length) return undefined;
    if (shared === 0) return { type: "reset", cursor: cursorAt(Math.min(cursor.firstBlock, head.number + 1)) };
    return { type: "undone", events: blocks.slice(shared), cursor: { ...cursor, blocks: blocks.slice(0, shared) } };
  }

  #holds(block: Block): Promise<boolean> {
    return isOnChain(this.provider, block);
  }

  async #head(): Promise<Block> {
    const block = await this.provider.getBlock("latest");
    if (block?.hash == null) throw new Transient("The node does not tell its newest block.");
    return { number: block.number, hash: block.hash };
  }
}
