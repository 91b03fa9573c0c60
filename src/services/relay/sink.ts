import type { JsonObject } from "../../common/json.js";
import type { Allowance } from "../api.js";

/** A token that exists, as the chain showed it at a confirmed block. */
export interface ShownToken {
  id: bigint;
  block: number;
  /** Empty for a sink that does not need it. */
  metadata: JsonObject;
}

/** How a sink tells what became of a batch. A token of which it says nothing comes again in the next one. */
export interface Delivery {
  accepted(ids: readonly bigint[]): void;
  /** `reason` reads on from "token 7 did not reach Immutable: ". */
  refused(id: bigint, reason: string): void;
  note(message: string): void;
  signal: AbortSignal;
}

/** Somewhere that changes go. */
export interface Sink {
  /** Names its queue in the state file. */
  name: string;
  /** Names it in messages. */
  title: string;
  /** False for one that reads the token itself, and only has to be told which. */
  needsMetadata: boolean;
  /** False for one that learns of new tokens by itself. */
  needsMints: boolean;
  /** The relay waits for this before it reads a batch, so that what it sends is fresh. */
  allowance?: Allowance;
  /** The most tokens that the next batch may have. */
  batchSize(): number;
  /** Throws a Transient to be tried again after a pause. Any other error stops this sink, and no other. */
  push(tokens: readonly ShownToken[], delivery: Delivery): Promise<void>;
}
