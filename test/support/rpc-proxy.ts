import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type NodeProfile, refuseTransaction, USUAL } from "./node-profiles.js";

export interface RpcRequest {
  method: string;
  params: unknown[];
  /** Counts the proxy's requests from 1. */
  number: number;
}

/** A reply to give, or `drop` to close the connection without one, or `hang` to leave it open. */
export type Answer =
  | "drop"
  | "hang"
  | { result?: unknown; error?: { code: number; message: string }; status?: number; headers?: Record<string, string> };

/** Shares are from 0 to 1. All of it can be changed while the proxy runs, through `proxy.options`. */
export interface ProxyOptions {
  seed?: number;
  /** The words and limits of the node that it stands for. The default is `USUAL`; `{}` has no limits. */
  profile?: NodeProfile;
  /** Headers without which a request gets 401. */
  headers?: Record<string, string>;
  /** The share of requests that reach the node, and whose reply is lost. */
  drop?: number;
  /** The share that reach the node, and get an HTTP 502 or a JSON-RPC error all the same. */
  errorAfter?: number;
  /** The share that are turned away with 429. */
  rateLimit?: number;
  /** The share that are answered by a node that learns of each block `lagMs` late. */
  lag?: number;
  lagMs?: number;
  /** Each request is held up for a random time up to this. */
  delayMs?: number;
  /** The most blocks that `eth_getLogs` may span. */
  maxLogRange?: number;
  /** Hides what only a development node offers, and the pool, as a public node does. */
  public?: boolean;
  /** Runs before the node sees a request. An answer is given in the node's place. */
  before?(request: RpcRequest): Answer | undefined | Promise<Answer | undefined>;
  /** Runs after the node has served a request, before the client hears of it. An answer replaces the node's. */
  after?(request: RpcRequest, answer: Answer): Answer | undefined | Promise<Answer | undefined>;
}

export interface RpcProxy {
  url: string;
  options: ProxyOptions;
  /** The method of every request so far. */
  methods: string[];
  /** How often each fault has struck, so that a test can be sure that it met them. */
  faults: Record<"drop" | "errorAfter" | "rateLimit" | "lag", number>;
  close(): Promise<void>;
}

/** Every fault at once, at rates that a run still gets through quickly. */
export const UNRELIABLE = { drop: 0.05, errorAfter: 0.05, rateLimit: 0.05, lag: 0.2, lagMs: 100 } as const;

const BLOCK_PARAMETER: Record<string, number> = {
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_getStorageAt: 2,
  eth_getBlockByNumber: 0,
};

const hex = (value: number) => `0x${value.toString(16)}`;
const refusal = (message: string, code = -32000) => ({ error: { code, message } });

/**
 * Starts a JSON-RPC proxy on a free loopback port, in front of the node at `target`.
 *
 * @example startProxy(node.url, { ...UNRELIABLE, after: ({ number }) => void (number === 40 && child.kill("SIGKILL")) })
 */
export async function startProxy(target: string, initial: ProxyOptions = {}): Promise<RpcProxy> {
  const options = { profile: USUAL, ...initial };
  const methods: string[] = [];
  const faults = { drop: 0, errorAfter: 0, rateLimit: 0, lag: 0 };
  const heads: { number: number; at: number }[] = [];
  const numbers = new Map<string, number>();
  let seen = { head: 0, at: 0 };
  let state = options.seed ?? 1;

  function random(): number {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  }

  function strikes(fault: keyof typeof faults): boolean {
    const struck = random() < (options[fault] ?? 0);
    if (struck) faults[fault]++;
    return struck;
  }

  async function forward(method: string, params: unknown[]): Promise<Exclude<Answer, string>> {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    return (await (await fetch(target, { method: "POST", body })).json()) as Exclude<Answer, string>;
  }

  /** Of a block parameter. NaN for a name such as `latest`, and for an unknown hash. */
  async function numberOf(tag: unknown): Promise<number> {
    const { blockHash } = (tag ?? {}) as { blockHash?: string };
    if (blockHash === undefined) return Number(tag);
    if (!numbers.has(blockHash)) {
      const block = (await forward("eth_getBlockByHash", [blockHash, false])).result as { number: string } | null;
      if (block !== null) numbers.set(blockHash, Number(block.number));
    }
    return numbers.get(blockHash) ?? NaN;
  }

  /** The newest block that the proxy had seen `lagMs` ago. */
  async function laggingHead(): Promise<number> {
    const number = Number((await forward("eth_blockNumber", [])).result);
    if (number !== heads.at(-1)?.number) heads.push({ number, at: Date.now() });
    const old = heads.findLast(({ at }) => Date.now() - at >= (options.lagMs ?? 100)) ?? heads[0]!;
    return Math.min(old.number, number);
  }

  async function serveAt(head: number, { method, params }: RpcRequest): Promise<Answer> {
    if (method === "eth_blockNumber") return { result: hex(head) };
    const position = BLOCK_PARAMETER[method];
    if (position !== undefined) {
      const tag = params[position] ?? "latest";
      if (typeof tag === "object") {
        if (!((await numberOf(tag)) <= head)) return refusal("header for hash not found");
      } else if (Number(tag) > head) {
        const usual = method === "eth_getBlockByNumber" ? { result: null } : refusal("header not found");
        return options.profile.lacksBlock?.(method) ?? usual;
      }
      if (tag === "latest" || tag === "pending") params = params.toSpliced(position, 1, hex(head));
    }
    if (method === "eth_getLogs" && Number((params[0] as { toBlock?: string }).toBlock) > head) {
      return options.profile.lacksBlock?.(method) ?? refusal("block range extends beyond current head block");
    }
    const answer = await forward(method, params);
    return Number((answer.result as { blockNumber?: string } | null)?.blockNumber) > head ? { result: null } : answer;
  }

  /** As geth counts: all that is in the pool up to a gap. Hardhat counts only what its next block would hold. */
  async function poolCount(account: string): Promise<Answer> {
    const pool = (await forward("eth_pendingTransactions", [])).result as { from: string; nonce: string }[];
    const nonces = pool.filter(({ from }) => from === account.toLowerCase()).map(({ nonce }) => Number(nonce));
    let count = Number((await forward("eth_getTransactionCount", [account, "latest"])).result);
    while (nonces.includes(count)) count++;
    return { result: hex(count) };
  }

  /** Asking for the head at every read would double the requests, so one that was just seen may let a read pass. */
  async function isPruned(block: number, kept: number): Promise<boolean> {
    if (Date.now() - seen.at > 100 || block <= seen.head - kept) {
      seen = { head: Number((await forward("eth_blockNumber", [])).result), at: Date.now() };
    }
    return block <= seen.head - kept;
  }

  async function refuseByProfile({ method, params }: RpcRequest): Promise<Answer | undefined> {
    const { states } = options.profile;
    if (method === "eth_sendRawTransaction") {
      const balanceOf = async (from: string) => BigInt(`${(await forward("eth_getBalance", [from, "latest"])).result}`);
      return refuseTransaction(options.profile, `${params[0]}`, balanceOf);
    }
    const block = method === "eth_getBlockByNumber" ? NaN : await numberOf(params[BLOCK_PARAMETER[method] ?? -1]);
    return states && block >= 0 && (await isPruned(block, states.kept)) ? refusal(states.words(block)) : undefined;
  }

  async function serve(request: RpcRequest): Promise<Answer> {
    const { method, params } = request;
    const early = await options.before?.(request);
    if (early !== undefined) return early;
    if (options.delayMs) await sleep(random() * options.delayMs);
    if (strikes("rateLimit")) return { status: 429, ...refusal("Too Many Requests", -32005) };
    if (options.public && /^(hardhat_|evm_|debug_|txpool_|eth_pendingTransactions|eth_sendTransaction)/.test(method)) {
      return refusal(`the method ${method} does not exist/is not available`, -32601);
    }
    const refused = await refuseByProfile(request);
    if (refused !== undefined) return refused;
    const { logs, unknownHash } = options.profile;
    const maxLogRange = options.maxLogRange ?? logs?.blocks;
    if (method === "eth_getLogs" && maxLogRange !== undefined) {
      const { fromBlock, toBlock } = params[0] as Record<string, string>;
      const end = Number(toBlock) >= 0 ? toBlock : (await forward("eth_blockNumber", [])).result;
      if (Number(end) - Number(fromBlock) >= maxLogRange) {
        return { status: 400, ...refusal(logs?.words ?? `exceeded maximum block range: ${maxLogRange}`) };
      }
    }

    const head = options.lag ? await laggingHead() : 0;
    const isPoolCount = options.public && method === "eth_getTransactionCount" && params[1] === "pending";
    const fresh = () => (isPoolCount ? poolCount(`${params[0]}`) : forward(method, params));
    let answer = await (strikes("lag") ? serveAt(head, request) : fresh());
    const isUnknown = /^eth_getTransaction(Receipt|ByHash)$/.test(method) && answer["result"] === null;
    if (isUnknown && unknownHash !== undefined) answer = refusal(unknownHash);
    const late = await options.after?.(request, answer);
    if (late !== undefined) return late;
    if (strikes("drop")) return "drop";
    if (strikes("errorAfter")) return random() < 0.5 ? { status: 502 } : refusal("internal error", -32603);
    return answer;
  }

  async function handle(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = JSON.parse(await text(incoming));
    if (Object.entries(options.headers ?? {}).some(([name, value]) => incoming.headers[name] !== value)) {
      return void response.writeHead(401).end("Unauthorized");
    }
    const calls: { id: unknown; method: string; params?: unknown[] }[] = [body].flat();
    const replies = [];
    for (const { id, method, params = [] } of calls) {
      const answer = await serve({ method, params, number: methods.push(method) });
      if (answer === "hang") return;
      if (answer === "drop") return void response.destroy();
      const { status = 200, headers = {}, result, error } = answer;
      response.statusCode = Math.max(response.statusCode, status);
      response.setHeaders(new Map(Object.entries({ "content-type": "application/json", ...headers })));
      if (result === undefined && error === undefined) return void response.end("Something went wrong");
      replies.push({ jsonrpc: "2.0", id, result, error });
    }
    response.end(JSON.stringify(Array.isArray(body) ? replies : replies[0]));
  }

  // A killed client or a closed node is no fault of the proxy's. A hook that throws is, and fails the test on closing.
  let failure: unknown;
  const server = createServer((incoming, response) => {
    handle(incoming, response).catch((error) => {
      if (incoming.complete && error.message !== "fetch failed") failure ??= error;
      response.destroy();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  async function close(): Promise<void> {
    server.closeAllConnections();
    await once(server.close(), "close");
    if (failure !== undefined) throw failure;
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, options, methods, faults, close };
}
