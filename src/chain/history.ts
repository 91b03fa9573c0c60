import type { Log, Provider } from "ethers";
import { silent, type Reporter } from "../common/reporter.js";
import { Transient } from "../common/retry.js";
import { grouped } from "../common/text.js";
import { type Block, blockAt, BRIEFLY, headFrom, isOnChain } from "../rpc/blocks.js";
import { readLogs } from "../rpc/logs.js";
import { collectionAbi } from "./contracts.js";
import type { DeploymentRecord } from "./deployment-record.js";
import { applyTransfer, decodeLog, type Holdings, TRANSFER_TOPICS } from "./events.js";
import { Items } from "./items.js";
import { type History, HistoryCheckpoint } from "./history-checkpoint.js";

export interface HistoryOptions {
  /** The collection folder, which keeps the checkpoint. Without it, the logs are read from the first block. */
  dir?: string;
  reporter?: Reporter;
}

/** The history up to `block`, the newest when the scan began, and what is still to be read before it is whole. */
export interface Scan extends History {
  block: Block;
  /** At the width of the last page. */
  requestsLeft: number;
  /** Whether what is read goes into a checkpoint. */
  isKept: boolean;
}

/** The checkpoint stays this far behind the head, so that an everyday reorganisation does not touch it. */
const SETTLED_BLOCKS = 64;
/** A long scan is saved after so many pages or so long, and less often as the file grows. */
const SAVE_AFTER = { pages: 50, ms: 10_000, tokensThatDouble: 50_000 };

const GRANTED = collectionAbi.getEvent("RoleGranted").topicHash;
const REVOKED = collectionAbi.getEvent("RoleRevoked").topicHash;

/**
 * Reads the transfers and role changes since the checkpoint, and moves that on. It yields after each page, so that its
 * caller can stop; only the last value, with no `requestsLeft`, is true of `block`.
 */
export async function* scanHistory(
  provider: Provider,
  record: DeploymentRecord,
  options: HistoryOptions,
): AsyncGenerator<Scan> {
  const { dir, reporter = silent } = options;
  const checkpoint = dir === undefined ? undefined : new HistoryCheckpoint(dir, record, reporter);
  const stored = checkpoint && (await resume(provider, checkpoint, record));
  const keepsEmpty = record.standard === "erc1155";
  const history: History = stored ?? { holdings: new Map() as Holdings, roles: new Map() };
  const first = stored === undefined ? record.firstBlock : stored.block.number + 1;
  const block = await blockAt(provider, await headFrom(provider, first - 1));
  const settledAt = block.number - SETTLED_BLOCKS;
  const settled = checkpoint && settledAt >= first ? await blockAt(provider, settledAt) : undefined;

  const filter = { address: record.token.address, topics: [[...TRANSFER_TOPICS, GRANTED, REVOKED]] };
  const scanOf = (requestsLeft: number): Scan => ({
    ...history,
    block,
    requestsLeft,
    isKept: checkpoint?.mayWrite === true,
  });
  let from = first;
  let unsaved = { pages: 0, since: Date.now() };
  for await (const { logs, toBlock } of readLogs(provider, filter, first, block.number)) {
    for (const log of logs) if (log.blockNumber <= settledAt) apply(history, log, keepsEmpty);
    const stretch = 1 + history.holdings.size / SAVE_AFTER.tokensThatDouble;
    const isDue =
      ++unsaved.pages >= SAVE_AFTER.pages * stretch || Date.now() - unsaved.since >= SAVE_AFTER.ms * stretch;
    if (settled !== undefined && from <= settledAt && (isDue || toBlock >= settledAt)) {
      const reached = toBlock < settledAt ? await blockAt(provider, toBlock) : settled;
      // Otherwise logs of one chain could be stored under a block of another, and pass for true ever after.
      if (!(await isOnChain(provider, settled))) return yield* scanHistory(provider, record, options);
      await checkpoint?.save(history, reached);
      unsaved = { pages: 0, since: Date.now() };
    }
    for (const log of logs) if (log.blockNumber > settledAt) apply(history, log, keepsEmpty);

    reporter.progress("Reading logs", toBlock - first + 1, block.number - first + 1);
    const requestsLeft = Math.ceil((block.number - toBlock) / (toBlock - from + 1));
    if (requestsLeft > 0) yield scanOf(requestsLeft);
    from = toBlock + 1;
  }
  yield scanOf(0);
}

/** Who holds each token and each role at the newest block. */
export async function readHistory(
  provider: Provider,
  record: DeploymentRecord,
  options: HistoryOptions,
): Promise<Scan> {
  let last: Scan | undefined;
  for await (last of scanHistory(provider, record, options));
  return last as Scan;
}

async function resume(
  provider: Provider,
  checkpoint: HistoryCheckpoint,
  record: DeploymentRecord,
): ReturnType<HistoryCheckpoint["load"]> {
  const stored = await checkpoint.load();
  if (stored === undefined) return undefined;
  if (
    !stored.listsEmpty &&
    record.standard === "erc1155" &&
    (await new Items(record.token.address, provider).areKept())
  )
    return checkpoint.reject("does not list the items that have no copies");
  const stands = await isOnChain(provider, stored.block, BRIEFLY).catch(async (error: unknown) => {
    // A node that fails says nothing of the checkpoint. Only a chain that ends before it does.
    const wasRetried = error instanceof Error && error.cause instanceof Transient;
    if (wasRetried && (await provider.getBlockNumber()) < stored.block.number) return false;
    return isOnChain(provider, stored.block);
  });
  if (stands) return stored;
  return checkpoint.reject(`ends at block ${grouped(stored.block.number)}, which is no longer on the node's chain`);
}

function apply({ holdings, roles }: History, log: Log, keepsEmpty: boolean): void {
  const [topic] = log.topics;
  if (topic !== GRANTED && topic !== REVOKED) {
    for (const event of decodeLog(log)) if (event.type === "transfer") applyTransfer(holdings, event, keepsEmpty);
    return;
  }
  const [id, account] = collectionAbi.parseLog(log)?.args as unknown as [string, string];
  const accounts = roles.get(id) ?? new Set();
  accounts[topic === GRANTED ? "add" : "delete"](account);
  roles.set(id, accounts);
}
