import { ZeroAddress } from "ethers";
import type { CollectionEvent } from "../../chain/events.js";
import { ascending } from "../../traits/word.js";

type Range = { firstId: bigint; lastId: bigint };

/** What some events say about which tokens to read again. */
export interface Stale {
  /** Their JSON may have changed. */
  changed: bigint[];
  minted: bigint[];
  burned: bigint[];
}

/** Adds the minted ids to `known`, all that were ever minted, and finds the ones among those that the events cover. */
export function staleAfter(events: readonly CollectionEvent[], known: Set<bigint>): Stale {
  const [minted, burned]: [bigint[], bigint[]] = [[], []];
  const ranges: Range[] = [];
  for (const event of events) {
    if (event.type === "transfer") {
      if (event.from === ZeroAddress) minted.push(event.id);
      if (event.to === ZeroAddress) burned.push(event.id);
    } else if (event.type === "trait" || event.type === "metadata") {
      if ("ids" in event.tokens) for (const id of event.tokens.ids) ranges.push({ firstId: id, lastId: id });
      else if (event.tokens.firstId <= event.tokens.lastId) ranges.push(event.tokens);
    }
  }
  for (const id of minted) known.add(id);
  return { changed: within(merged(ranges), known), minted, burned };
}

/** In order, and none overlapping. */
function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const { firstId, lastId } of ranges.sort((a, b) => ascending(a.firstId, b.firstId))) {
    const last = result.at(-1);
    if (last === undefined || firstId > last.lastId) result.push({ firstId, lastId });
    else if (lastId > last.lastId) last.lastId = lastId;
  }
  return result;
}

/** Walks the ranges or the tokens, whichever are fewer: a range may span all of uint256. */
function within(ranges: readonly Range[], known: ReadonlySet<bigint>): bigint[] {
  const width = ranges.reduce((sum, { firstId, lastId }) => sum + lastId - firstId + 1n, 0n);
  if (width > known.size) return [...known].filter((id) => covers(ranges, id)).sort(ascending);
  const ids: bigint[] = [];
  for (const { firstId, lastId } of ranges) for (let id = firstId; id <= lastId; id++) if (known.has(id)) ids.push(id);
  return ids;
}

function covers(ranges: readonly Range[], id: bigint): boolean {
  for (let [low, high] = [0, ranges.length]; low < high;) {
    const middle = (low + high) >> 1;
    const { firstId, lastId } = ranges[middle] as Range;
    if (id < firstId) high = middle;
    else if (id > lastId) low = middle + 1;
    else return true;
  }
  return false;
}
