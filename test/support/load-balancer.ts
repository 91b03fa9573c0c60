import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { toQuantity } from "ethers";

/** All of it can be changed while the balancer runs, through `balancer.options`. */
export interface BalancerOptions {
  /** The late node learns of each block so long after the other. */
  lagMs?: number;
  /** The late node has stopped at this block. */
  stuckAt?: number;
  /**
   * How it answers for a block that it lacks. `proxyd`: logs `[]`, code `0x`, nonce `0x0`, `eth_call` null. `geth`:
   * an error, but a range of logs ends early, as on Immutable.
   */
  style: "proxyd" | "geth";
  /** Each call of a batch goes to a node of its own. */
  splitsBatches?: boolean;
  /** Which calls the late node gets. The default is a seeded half of them. */
  isLate?(method: string, params: unknown[]): boolean;
}

type Call = { id?: unknown; method: string; params: unknown[] };
type Reply = { result?: unknown; error?: { code: number; message: string } };

const EMPTY: Record<string, unknown> = {
  eth_call: null,
  eth_getCode: "0x",
  eth_getBalance: "0x0",
  eth_getTransactionCount: "0x0",
};

/** One URL on loopback for two nodes: the one at `target`, and a view of it that is late. */
export async function startBalancer(target: string, initial: BalancerOptions) {
  const options = { ...initial };
  const heads: { number: number; at: number }[] = [];
  /** How often the late node was asked for blocks that it lacked, so that a test can be sure that it met the fault. */
  const lacked = { logs: 0, state: 0 };
  let seed = 1;

  async function forward(method: string, ...params: unknown[]): Promise<Reply> {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    return (await (await fetch(target, { method: "POST", body })).json()) as Reply;
  }

  async function lateHead(): Promise<number> {
    const number = Number((await forward("eth_blockNumber")).result);
    if (number > (heads.at(-1)?.number ?? -1)) heads.push({ number, at: Date.now() });
    const known = heads.findLast(({ at }) => Date.now() - at >= (options.lagMs ?? 0)) ?? heads[0]!;
    return Math.min(options.stuckAt ?? known.number, number);
  }

  async function numberOf(tag: unknown, head: number): Promise<number> {
    const { blockHash } = Object(tag) as { blockHash?: string };
    if (blockHash === undefined) return Number.isNaN(Number(tag)) ? head : Number(tag);
    return Number(((await forward("eth_getBlockByHash", blockHash, false)).result as { number: string })?.number);
  }

  async function logsAt(head: number, filter: Record<string, string>): Promise<Reply> {
    if ((await numberOf(filter.blockHash ? filter : filter.toBlock, head)) <= head)
      return forward("eth_getLogs", filter);
    lacked.logs++;
    if (options.style === "proxyd" || Number(filter.fromBlock) > head) return { result: [] };
    if (filter.blockHash) return { error: { code: -32000, message: "unknown block" } };
    return forward("eth_getLogs", { ...filter, toBlock: toQuantity(head) });
  }

  async function serveAt(head: number, { method, params }: Call): Promise<Reply> {
    if (method === "eth_blockNumber") return { result: toQuantity(head) };
    if (method === "eth_getLogs") return logsAt(head, params[0] as Record<string, string>);
    if (method === "eth_getBlockByNumber") {
      const number = await numberOf(params[0], head);
      return number > head ? { result: null } : forward(method, toQuantity(number), params[1]);
    }
    if (!(method in EMPTY)) return forward(method, ...params);
    const number = await numberOf(params[1], head);
    if (number <= head) return forward(method, params[0], toQuantity(number));
    lacked.state++;
    const isEmpty = options.style === "proxyd" && typeof params[1] === "string";
    return isEmpty ? { result: EMPTY[method] } : { error: { code: -32000, message: "header not found" } };
  }

  function picksLate({ method, params }: Call): boolean {
    seed = (seed * 48_271) % 0x7fffffff;
    return options.isLate?.(method, params) ?? seed > 0x3fffffff;
  }

  async function answer(body: Call | Call[]): Promise<unknown> {
    const calls = [body].flat();
    const [head, isBatchLate] = [await lateHead(), picksLate(calls.at(-1)!)];
    const replies = [];
    for (const call of calls) {
      const isLate = options.splitsBatches && calls.length > 1 ? picksLate(call) : isBatchLate;
      replies.push({ ...(await (isLate ? serveAt(head, call) : forward(call.method, ...call.params))), id: call.id });
    }
    // The order of a batch's replies is free.
    return Array.isArray(body) ? replies.reverse() : replies[0];
  }

  const server = createServer((request, response) => {
    text(request)
      .then(async (body) => response.end(JSON.stringify(await answer(JSON.parse(body)))))
      .catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  await lateHead();

  async function close(): Promise<void> {
    server.closeAllConnections();
    await once(server.close(), "close");
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, options, lacked, close };
}

export type Balancer = Awaited<ReturnType<typeof startBalancer>>;
