import { runsOf } from "../common/batches.js";
import { ascending, MAX_WORD } from "../traits/word.js";
import { collectionAbi } from "./contracts.js";
import type { Job } from "./sender/job.js";

/** Calls of `refresh` that name exactly these ids, as a hosted ERC-1155 needs in order to emit `URI` for each. */
export function refreshJobs(ids: readonly bigint[], to: string): Job[] {
  // A range that ends at the largest id would stand for the whole collection.
  return runsOf(ids.toSorted(ascending), (a, b) => b === a + 1n && b !== MAX_WORD).map(([first, ...rest]) => ({
    label: "Refreshing",
    count: rest.length + 1,
    request: (start, end) => ({
      to,
      data: collectionAbi.encodeFunctionData("refresh", [first + BigInt(start), first + BigInt(end - 1)]),
    }),
  }));
}
