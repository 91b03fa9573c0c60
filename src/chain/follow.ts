import type { Provider } from "ethers";
import { followLogs, type FollowOptions, type PageOf, type Step } from "../rpc/follow-logs.js";
import { type CollectionEvent, decodeLog } from "./events.js";

export { blockOf, type Cursor, cursorAfter, cursorAt, parseCursor } from "../rpc/cursor.js";
export type { FollowOptions };

/** Where an event is on the chain. The events of one ERC-1155 batch share a log. */
export interface Position {
  block: number;
  transactionHash: string;
  logIndex: number;
}

export type FollowedEvent = CollectionEvent & Position;

/** What a follower has to tell. Store `cursor` once the page is dealt with, and nothing is lost in a crash. */
export type Page<Event = FollowedEvent> = PageOf<Event>;

/**
 * Follows one contract's events for ever. The first poll gives a page even if nothing is new.
 *
 * @example
 * for await (const page of follow(provider, address, { cursor: cursorAt(record.firstBlock), signal })) {
 *   if (page.type === "events") page.events.forEach(apply);
 *   await store(page.cursor);
 * }
 */
export async function* follow(provider: Provider, address: string, options: FollowOptions): AsyncGenerator<Page> {
  for await (const step of followLogs(provider, address, options)) yield decoded(step);
}

function decoded(step: Step): Page {
  if (step.type !== "events" && step.type !== "undone") return step;
  const events = step.events.flatMap(({ number, logs }) =>
    logs.flatMap((log) => {
      const position = { block: number, transactionHash: log.transactionHash, logIndex: log.index };
      return decodeLog(log).map((event) => ({ ...event, ...position }));
    }),
  );
  return { ...step, events: step.type === "undone" ? events.reverse() : events };
}
