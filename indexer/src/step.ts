import type { Context } from "ponder:registry";
import type { change } from "ponder:schema";
import type { Hex } from "viem";
import { callsAt, gettersOf, type Getters } from "./node.js";
import { request, settings, target } from "./setup.js";

export type Db = Context["db"];
export type Change = typeof change.$inferSelect;

/** A token's stored words by key, null where unset. */
export type Words = Map<Hex, Hex | null>;

export type Provisional = Pick<Change, "logIndex" | "oldWord">;

/** What is remembered while one block is indexed. Ponder indexes a block whole or not at all. */
export class BlockMemory {
  /** The tokens minted so far and not burned, with all their attributes, which saves asking the database. */
  readonly minted = new Map<bigint, Words>();
  /** The tokens minted so far whose traits have not been read. */
  readonly unread = new Set<bigint>();
  /** What has been read of the state at the block's end. Null for a token that is gone by then. */
  readonly words = new Map<bigint, Words | null>();
  /** By key and token: the changes that rest on a read, which a later event of the block would overturn. */
  readonly provisional = new Map<Hex, Map<bigint, Provisional>>();
  hasReadDocument = false;
  /** Calls the contract as it is at the block's end. */
  readonly call: (request: object) => Promise<Hex>;
  readonly contract: Getters;

  constructor(readonly header: { number: bigint; hash: Hex }) {
    this.call = callsAt(request, header, target.isLocal);
    this.contract = gettersOf(settings.contract, this.call);
  }
}

/** One event's turn. */
export interface Step {
  db: Db;
  block: BlockMemory;
  place: Pick<Change, "block" | "logIndex" | "timestamp" | "transaction">;
}

export interface LogEvent {
  block: { number: bigint; hash: Hex; timestamp: bigint };
  transaction: { hash: Hex };
  log: { logIndex: number };
}

let last: Step | undefined;

export function stepOf(db: Db, { block: { number, hash, timestamp }, transaction, log }: LogEvent): Step {
  // A log that does not follow the last one is Ponder starting the block again, after rolling it back.
  const memory = last?.block.header.hash === hash && last.place.logIndex < log.logIndex ? last.block : undefined;
  const place = { block: number, logIndex: log.logIndex, timestamp, transaction: transaction.hash };
  return (last = { db, block: memory ?? new BlockMemory({ number, hash }), place });
}
