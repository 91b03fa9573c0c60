import { type JsonRpcApiProvider, type Log, type Provider, toQuantity, type TopicFilter } from "ethers";
import { slicesOf } from "../common/batches.js";
import { retry } from "../common/retry.js";
import { type Block, blockAt, WHILE_LAGGING } from "./blocks.js";
import { bloomAdmits, isSparse } from "./bloom.js";
import { faultOf, isBehind, isPassing } from "./node-errors.js";
import { behind, lacks, NodeProvider } from "./provider.js";

export interface LogFilter {
  address: string | string[];
  topics?: TopicFilter;
}

type Header = Block & { timestamp?: number; bloom?: string };

/**
 * A block counts as new, and as unknown to some nodes of a gateway, while it is within both of these of the head. The
 * quickest chains make about that many blocks in that time.
 */
const NEW = { blocks: 1024, seconds: 120 };
const HEADERS_AT_ONCE = 8;

/**
 * All the logs of blocks `from` to `to`, in order. Asked for blocks that it lacks, a node may leave their logs out
 * without a word, and one URL often stands for several nodes. A log proves that its node had come that far. For the
 * blocks after the last log there are two checks:
 *
 * - The node tells its head in the same batch, and has to have reached `to`.
 * - Since a gateway may split a batch, each new block whose bloom admits a log is read by its hash, and must have none.
 *
 * An answer that fails one is dropped whole, and the range is asked for again.
 */
export function readRange(provider: Provider, filter: LogFilter, from: number, to: number): Promise<Log[]> {
  return whileLagging(to, async () => {
    const { logs, head } = await askRange(provider, filter, from, to);
    if (head < to) throw behind(head, to);
    logs.sort((a, b) => a.blockNumber - b.blockNumber || a.index - b.index);
    const unproven = (logs.at(-1)?.blockNumber ?? from - 1) + 1;
    const checked = await requireNoLogs(provider, filter, Math.max(unproven, head - NEW.blocks + 1), to);
    if (logs.length > 0 || checked > to || checked === from) return logs;
    // For a range that ends past its head, a gateway may give nothing at all, not even the logs of old blocks.
    const older = await askRange(provider, filter, from, checked - 1);
    if (older.head < checked - 1 || older.logs.length > 0) throw lacks(to);
    return logs;
  });
}

/** Checks blocks from `to` back to `from`, for as long as they are new. Gives the oldest that it checked. */
async function requireNoLogs(provider: Provider, filter: LogFilter, from: number, to: number): Promise<number> {
  const newestFirst = Array.from({ length: Math.max(to - from + 1, 0) }, (_, index) => to - index);
  let checked = to + 1;
  // On a slow chain the first header often shows that all are old, so it is read alone.
  for (const numbers of [newestFirst.slice(0, 1), ...slicesOf(newestFirst.slice(1), HEADERS_AT_ONCE)]) {
    const headers = await Promise.all(numbers.map((number) => headerAt(provider, number)));
    const suspects = headers.filter(({ bloom }) => bloom === undefined || admits(bloom, filter));
    const found = await Promise.all(suspects.map((header) => readBlock(provider, filter, header)));
    if (found.some((logs) => logs.length > 0)) throw lacks(to);
    checked -= numbers.length;
    if (headers.some(({ timestamp = Infinity }) => timestamp < Date.now() / 1000 - NEW.seconds)) break;
  }
  return checked;
}

async function askRange(
  provider: Provider,
  filter: LogFilter,
  from: number,
  to: number,
): Promise<{ logs: Log[]; head: number }> {
  const range = { ...filter, fromBlock: toQuantity(from), toBlock: toQuantity(to) };
  if (provider instanceof NodeProvider) {
    const { logs, head } = await provider.getLogsWithHead(range);
    return { logs, head: head ?? (await provider.getBlockNumber()) };
  }
  // ethers' own provider makes one batch of the requests that come together. Its getBlockNumber is cached.
  const asking = isJsonRpc(provider) ? provider.send("eth_blockNumber", []) : provider.getBlockNumber();
  const [head, logs] = await Promise.all([asking, provider.getLogs(range)]);
  return { logs, head: Number(head) };
}

function readBlock(provider: Provider, filter: LogFilter, { number, hash, bloom }: Header): Promise<Log[]> {
  return whileLagging(number, async () => {
    const logs = await unlessDeclined(provider.getLogs({ ...filter, blockHash: hash }));
    if (logs === undefined) return (await askRange(provider, filter, number, number)).logs;
    if (logs.length > 0 || bloom === undefined || !isSparse(bloom)) return logs;
    // Some nodes give no logs for a hash that they do not know. The bloom shows that this block has some.
    const all = await unlessDeclined(provider.getLogs({ blockHash: hash }));
    if (all?.length === 0) throw lacks(number);
    return (all ?? []).filter((log) => matches(log, filter));
  });
}

/** Undefined if the node does not take this form of request. */
function unlessDeclined(asking: Promise<Log[]>): Promise<Log[] | undefined> {
  return asking.catch((error: unknown) => {
    const fault = faultOf(error);
    if (fault === undefined || isPassing(fault)) throw error;
    return undefined;
  });
}

/** Also for a provider that is not ours, and passes on the refusal of a node that lags. */
function whileLagging<T>(block: number, work: () => Promise<T>): Promise<T> {
  const asLag = (error: unknown): never => {
    const fault = faultOf(error);
    throw fault !== undefined && isBehind(fault) ? lacks(block) : error;
  };
  return retry(() => work().catch(asLag), WHILE_LAGGING);
}

// ethers leaves the bloom out of a block.
function headerAt(provider: Provider, number: number): Promise<Header> {
  if (!isJsonRpc(provider)) return blockAt(provider, number);
  return whileLagging(number, async () => {
    type Fields = { hash: string; timestamp: string; logsBloom?: string | null } | null;
    const block = (await provider.send("eth_getBlockByNumber", [toQuantity(number), false])) as Fields;
    if (block === null) throw lacks(number);
    const bloom = block.logsBloom?.length === 514 ? block.logsBloom : undefined;
    return { number, hash: block.hash, timestamp: Number(block.timestamp), bloom };
  });
}

function isJsonRpc(provider: Provider): provider is JsonRpcApiProvider {
  return "send" in provider;
}

/** For the address and then each topic, the values of which a log must have one. None means any. */
function choicesOf({ address, topics = [] }: LogFilter): string[][] {
  return [address, ...topics].map((choice) => [choice ?? []].flat().map((value) => value.toLowerCase()));
}

function admits(bloom: string, filter: LogFilter): boolean {
  return choicesOf(filter).every((values) => values.length === 0 || values.some((value) => bloomAdmits(bloom, value)));
}

function matches({ address, topics }: Log, filter: LogFilter): boolean {
  const has = [address.toLowerCase(), ...topics];
  return choicesOf(filter).every((values, index) => values.length === 0 || values.includes(has[index] ?? ""));
}
