import {
  JsonRpcApiProvider,
  type JsonRpcError,
  type JsonRpcPayload,
  type JsonRpcResult,
  keccak256,
  type Log,
  type LogParams,
  makeError,
  Network,
  toQuantity,
} from "ethers";
import { TraitkitError } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { retry, type RetryOptions, Transient } from "../common/retry.js";
import { grouped } from "../common/text.js";
import { type HttpOptions, httpTransport, type Reply, type Transport } from "./http.js";
import { isPruned } from "./node-errors.js";

export interface ProviderOptions extends HttpOptions {
  retry?: RetryOptions;
  /** Is told when a request has to wait for long. */
  reporter?: Reporter;
}

/** The methods that read state at the block named by their last parameter. */
const STATE_READS = new Set([
  "eth_call",
  "eth_getBalance",
  "eth_getCode",
  "eth_getStorageAt",
  "eth_getTransactionCount",
]);
/** The methods to which `null` is no answer. Some gateways give it for a block that they lack. */
const NEVER_NULL = new Set([...STATE_READS, "eth_blockNumber", "eth_estimateGas", "eth_gasPrice", "eth_getLogs"]);
const FLOOR_LIFE_MS = 300_000;
const LONG_WAIT_MS = 2000;
/** A wrong URL should fail in seconds, so the first request gets fewer tries. */
const FIRST_ATTEMPTS = 6;
const FOLLOW_UP_ATTEMPTS = 4;

/** The failure of a node that has not reached a block which is known to exist. */
export function behind(head: number, wanted: number): Transient {
  return new Transient(
    `The node is at block ${grouped(head)}, but the chain has reached block ${grouped(wanted)}. ` +
      "Wait until it has caught up, or use another node.",
  );
}

/** The failure of a node that lacks a block which another node has shown. */
export function lacks(block: number): Transient {
  return new Transient(
    `The node does not have block ${grouped(block)} yet. Wait until it has caught up, or use another node.`,
  );
}

/** An ethers provider that sends each request at once, caches nothing, and tries again after a passing failure. */
export class NodeProvider extends JsonRpcApiProvider {
  readonly #transport: Transport;
  readonly #retry: RetryOptions | undefined;
  #floor = { block: 0, until: 0 };

  /** `retryOptions` are for a remote node. One in this process neither fails in passing nor lags. */
  constructor(
    transport: Transport,
    readonly chainId: number,
    retryOptions?: RetryOptions,
  ) {
    // Not Network.from(), which gives some chains a fee oracle on an outside host.
    const network = new Network("unknown", chainId);
    super(network, { staticNetwork: network, cacheTimeout: -1, polling: true, pollingInterval: 500 });
    this.disableCcipRead = true;
    this.#transport = transport;
    this.#retry = retryOptions;
  }

  /**
   * For the next minutes, a read of the latest state sees `block` or a later one. One URL often stands for several
   * nodes, so each such read names its block: a node that lags then refuses, where it would have answered wrongly.
   */
  readFrom(block: number): void {
    if (this.#retry !== undefined) this.#floor = { block, until: Date.now() + FLOOR_LIFE_MS };
  }

  /** The block that `readFrom` set, while that lasts, and otherwise 0. */
  get floor(): number {
    return Date.now() < this.#floor.until ? this.#floor.block : 0;
  }

  // The inherited method queues each request behind a timer.
  override async send(method: string, params: unknown[] | Record<string, unknown>): Promise<unknown> {
    return (await this.#answer(method, params)).result;
  }

  /** The logs for a filter of `eth_getLogs`, with the newest block of the node that gave them where it tells that. */
  async getLogsWithHead(filter: object): Promise<{ logs: Log[]; head?: number }> {
    const { result, head } = await this.#answer("eth_getLogs", [filter], true);
    return { logs: (result as LogParams[]).map((log) => this._wrapLog(log, this._network)), head };
  }

  async #answer(
    method: string,
    params: JsonRpcPayload["params"],
    withHead = false,
  ): Promise<{ result: unknown; head?: number }> {
    if (this.destroyed) throw new TraitkitError("The connection to the node is closed.");
    const payload: JsonRpcPayload = { jsonrpc: "2.0", id: 1, method, params };
    const reply = await this.#ask(payload, withHead);
    if ("result" in reply) return reply;
    const error = this.getRpcError(payload, { id: payload.id, ...reply });
    if (!("code" in error) || error.code !== "UNKNOWN_ERROR") throw error;
    throw makeError(`The node refused ${method}: ${reply.error.message}`, "UNKNOWN_ERROR", reply);
  }

  _send(payloads: JsonRpcPayload | JsonRpcPayload[]): Promise<(JsonRpcResult | JsonRpcError)[]> {
    return Promise.all([payloads].flat().map(async (payload) => ({ ...(await this.#ask(payload)), id: payload.id })));
  }

  #ask({ method, params }: JsonRpcPayload, withHead = false): Promise<Reply> {
    if (!Array.isArray(params)) return retry(() => this.#transport(method, params), this.#retry);
    if (method === "evm_revert") this.#floor.until = 0;
    // Without a nonce, a second try would be a second transaction.
    const isOnce = method === "eth_sendTransaction" && params[0]?.nonce === undefined;
    return retry(
      async (attempt) => {
        const reply = await (withHead ? this.#askOnce(method, params, true) : this.#askFresh(method, params));
        const isResent = attempt > 0 && method === "eth_sendRawTransaction" && "error" in reply;
        return (isResent && (await this.#findSent(params[0]))) || reply;
      },
      isOnce ? { attempts: 1 } : this.#retry,
    );
  }

  async #askFresh(method: string, params: unknown[]): Promise<Reply> {
    const readsLatest = method === "eth_blockNumber" || (STATE_READS.has(method) && params.at(-1) === "latest");
    if (!readsLatest || this.floor === 0) return this.#madeSure(await this.#askOnce(method, params), method, params);
    const reply = await this.#askOnce("eth_blockNumber", []);
    if ("error" in reply) return reply;
    const head = Number(reply.result);
    if (head < this.floor) throw behind(head, this.floor);
    if (method === "eth_blockNumber") return reply;
    const pinned = params.with(-1, toQuantity(head));
    const answer = await this.#madeSure(await this.#followUp(() => this.#askOnce(method, pinned)), method, pinned);
    // The block was our choice, and a newer one will do as well.
    if ("error" in answer && isPruned(answer.error)) throw new Transient(`The node refused: ${answer.error.message}.`);
    return answer;
  }

  /**
   * A gateway may answer for a block number that it lacks as for an empty account: no code, no nonce, no balance. So
   * such an answer is asked for again by the block's hash (EIP-1898), which only a node with that block can serve.
   */
  async #madeSure(reply: Reply, method: string, params: unknown[]): Promise<Reply> {
    const number = params.at(-1);
    const readsAccount = STATE_READS.has(method) && method !== "eth_call" && /^0x[0-9a-f]{1,13}$/i.test(String(number));
    const isEmpty = "result" in reply && /^0x0*$/.test(String(reply.result));
    if (this.#retry === undefined || !readsAccount || !isEmpty) return reply;

    const block = await this.#followUp(async () => {
      const found = await this.#askOnce("eth_getBlockByNumber", [number, false]);
      if ("result" in found && found.result === null) throw lacks(Number(number));
      return found;
    });
    if ("error" in block) return block;
    const atHash = params.with(-1, { blockHash: (block.result as { hash: string }).hash });
    const byHash = await this.#followUp(() => this.#askOnce(method, atHash));
    // Of a node that takes no hashes, the best to be had is an answer from after the block was seen.
    return "result" in byHash ? byHash : this.#askOnce(method, params);
  }

  /**
   * A later request of one read gets a few tries of its own before the read starts over. Starting over names a newer
   * block, which on a quick chain the nodes that lag would lack again.
   */
  #followUp(ask: () => Promise<Reply>): Promise<Reply> {
    return retry(ask, { ...this.#retry, attempts: FOLLOW_UP_ATTEMPTS }).catch((error: unknown) => {
      throw error instanceof TraitkitError && error.cause instanceof Transient ? error.cause : error;
    });
  }

  async #askOnce(method: string, params: unknown[], withHead = false): Promise<Reply> {
    const reply = await this.#transport(method, params, withHead);
    const needsResult = NEVER_NULL.has(method) || (method === "eth_getBlockByNumber" && params[0] === "latest");
    if (!needsResult || "error" in reply || reply.result !== null) return reply;
    throw new Transient(
      `The node gave an empty answer to ${method}. Wait until it has caught up, or use another node.`,
    );
  }

  /** A try whose reply was lost may have delivered the transaction, which the next try then finds in its way. */
  async #findSent(signed: string): Promise<Reply | undefined> {
    const hash = keccak256(signed);
    const reply = await this.#transport("eth_getTransactionByHash", [hash]);
    return "result" in reply && reply.result !== null ? { result: hash } : undefined;
  }
}

/**
 * Connects to a node over HTTP. Requests are tried again after 429, 5xx, a dropped or timed-out reply, and the
 * refusal or empty answer of a node that lags. No error holds the URL.
 *
 * @example const provider = await openProvider(process.env.RPC_URL);
 */
export async function openProvider(url: string, options: ProviderOptions = {}): Promise<NodeProvider> {
  const transport = httpTransport(url, options);
  const retryOptions: RetryOptions = {
    onRetry(error, delayMs) {
      if (delayMs < LONG_WAIT_MS) return;
      options.reporter?.note(`${error.message.split(". ")[0]}. Trying again in ${Math.round(delayMs / 1000)} s.`);
    },
    ...options.retry,
  };
  const reply = await retry(() => transport("eth_chainId", []), { attempts: FIRST_ATTEMPTS, ...retryOptions });
  const chainId = "result" in reply ? Number(reply.result) : NaN;
  if (Number.isSafeInteger(chainId) && chainId > 0) return new NodeProvider(transport, chainId, retryOptions);
  const reason = "error" in reply ? reply.error.message : "it is not a number";
  throw new TraitkitError(`${options.name ?? "The node"} does not tell its chain id: ${reason}.`);
}
