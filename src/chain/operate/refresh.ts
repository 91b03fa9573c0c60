import type { Provider } from "ethers";
import { runsOf } from "../../common/batches.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { ascending, MAX_WORD } from "../../traits/word.js";
import { collectionAbi, collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { type HoldingsOptions, readHoldings } from "../holdings.js";
import { requireRole } from "../roles.js";
import { emitsUri } from "../writes/index.js";
import { readNamedTokens, type NamedId } from "./ids.js";

/** Passing over this many missing ids costs an ERC-1155 about as much as another transaction. */
const WIDEST_GAP = 12n;

/** The calls that announce the named tokens, or without any the whole collection. `tokens` is how many, where known. */
export async function planRefresh(
  named: readonly NamedId[] | undefined,
  record: DeploymentRecord,
  provider: Provider,
  account: string,
  options: HoldingsOptions,
): Promise<{ jobs: Job[]; tokens?: number }> {
  const to = record.token.address;
  const contract = collectionAt(to, provider);
  const data = (firstId: bigint, lastId: bigint): string =>
    collectionAbi.encodeFunctionData("refresh", [firstId, lastId]);
  await requireRole(contract, account, "metadata", "announce changes");
  // The range that stands for the whole collection gives no URI event, so a hosted ERC-1155 needs its ids spelt out.
  const byId = await emitsUri(contract);
  if (named === undefined && !byId) return { jobs: [singleCall("Announcing", to, data(0n, MAX_WORD))] };

  const ids =
    named === undefined
      ? [...(await readHoldings(provider, record, options)).holdings.keys()].sort(ascending)
      : (await readNamedTokens(contract, named)).map(({ id }) => id);
  // A range may pass over ids that are known to be missing, and never over a token that was not asked for.
  const asked = named && new Set(named.map(({ id }) => id));
  const bridges = (before: bigint, id: bigint): boolean => {
    if (byId && (id - before - 1n > WIDEST_GAP || id === MAX_WORD)) return false;
    for (let between = before + 1n; between < id; between++) if (asked?.has(between) === false) return false;
    return true;
  };
  const jobs = runsOf(ids, bridges).map((run): Job => {
    if (!byId) return singleCall("Announcing", to, data(run[0], run.at(-1) ?? 0n));
    const request: Job["request"] = (start, end) => ({ to, data: data(run[start] ?? 0n, run[end - 1] ?? 0n) });
    return { label: "Announcing", count: run.length, request, placeOf: (index) => `token ${run[index]}` };
  });
  return { jobs, tokens: ids.length };
}
