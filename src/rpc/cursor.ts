import type { Log } from "ethers";
import * as z from "zod/mini";
import { readVersioned } from "../common/versioned.js";
import type { Block } from "./blocks.js";

const CURSOR_FORMAT = 1;

/** A cursor is stored after every page, so it forgets old blocks early rather than grow past about this size. */
const MOST_CHARACTERS = 1_000_000;

const keptLogSchema = z.object({
  transactionHash: z.string(),
  index: z.int(),
  topics: z.array(z.string()),
  data: z.string(),
});

const checkpointSchema = z.object({ number: z.int().check(z.gte(0)), hash: z.string(), logs: z.array(keptLogSchema) });

const cursorSchema = z.object({
  format: z.literal(CURSOR_FORMAT),
  /** Where following began, and begins again after a reset. */
  firstBlock: z.int().check(z.gte(0)),
  /**
   * Oldest first. The last is the newest block that was read. Every block with logs after the first is here; the first
   * only anchors the rest, and keeps no logs.
   */
  blocks: z.array(checkpointSchema),
});

/** A block that was read, by which a reorganisation is noticed, and its logs, by which it is undone. */
export type Checkpoint = z.infer<typeof checkpointSchema>;

/** How far a follower has come. Plain JSON. */
export type Cursor = z.infer<typeof cursorSchema>;

/** A cursor from which the first events are those of `firstBlock`. */
export function cursorAt(firstBlock: number): Cursor {
  return { format: CURSOR_FORMAT, firstBlock, blocks: [] };
}

/** A cursor from which the first events are those after `block`. If that leaves the chain, there is a reset. */
export function cursorAfter(block: Block): Cursor {
  return { ...cursorAt(block.number + 1), blocks: [{ ...block, logs: [] }] };
}

/** Checks a cursor that was stored. */
export function parseCursor(json: unknown): Cursor {
  return readVersioned(cursorSchema, CURSOR_FORMAT, json);
}

/** The newest block whose events have all been given. */
export function blockOf(cursor: Cursor): number {
  return cursor.blocks.at(-1)?.number ?? cursor.firstBlock - 1;
}

/** One checkpoint for each block that has logs, and one for `end`, the last block that was read. */
export function checkpointsOf(logs: readonly Log[], end: Block): Checkpoint[] {
  const blocks: Checkpoint[] = [];
  for (const { blockNumber, blockHash, transactionHash, index, topics, data } of logs) {
    if (blocks.at(-1)?.number !== blockNumber) blocks.push({ number: blockNumber, hash: blockHash, logs: [] });
    blocks.at(-1)?.logs.push({ transactionHash, index, topics: [...topics], data });
  }
  return blocks.at(-1)?.number === end.number ? blocks : [...blocks, { ...end, logs: [] }];
}

/** The cursor after `added`, remembering no more than it takes to undo `depth` blocks. */
export function advanced(cursor: Cursor, added: readonly Checkpoint[], depth: number): Cursor {
  const all = [...cursor.blocks, ...added];
  const oldest = (all.at(-1)?.number ?? 0) - depth;
  const kept: Checkpoint[] = [];
  let size = 0;
  for (const block of all.toReversed()) {
    size += JSON.stringify(block).length;
    const isAnchor = block.number <= oldest || size > MOST_CHARACTERS;
    kept.push(isAnchor ? { ...block, logs: [] } : block);
    if (isAnchor) break;
  }
  return { ...cursor, blocks: kept.reverse() };
}
