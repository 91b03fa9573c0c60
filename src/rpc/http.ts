import { percentDecoded } from "../common/data-uri.js";
import { TraitkitError } from "../common/errors.js";
import { isTransientStatus, retryAfterMs, Transient } from "../common/retry.js";
import {
  type Fault,
  faultOf,
  isPassing,
  isTimeout,
  isTimeoutStatus,
  isTooWide,
  isUnsupported,
  revertDataOf,
} from "./node-errors.js";

/** `head` is the newest block of the very node that gave the result, where that was asked for and can be known. */
export type Reply = { result: unknown; head?: number } | { error: Fault };

/** One try at one JSON-RPC request. Throws a Transient when another try may succeed. */
export type Transport = (method: string, params: unknown, withHead?: boolean) => Promise<Reply>;

export interface HttpOptions {
  /** How messages call the node, since its URL may hold a key: `The node of sepolia`. */
  name?: string;
  headers?: Record<string, string>;
  timeoutMs?: number;
}

interface Request {
  method: string;
  params: unknown;
}

const SHORTEST_SECRET = 8;
const TIMED_OUT: Reply = { error: { code: -32002, message: "request timed out" } };

/** JSON-RPC over HTTP. Nothing that it returns or throws holds the URL, a header or a part of them. */
export function httpTransport(address: string, options: HttpOptions): Transport {
  const { name = "The node", timeoutMs = 60_000 } = options;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol)) {
    throw new TraitkitError(`${name} needs a URL that starts with http:// or https://.`);
  }
  const headers: Record<string, string> = { "content-type": "application/json", ...options.headers };
  const hide = hider([address, ...Object.values(options.headers ?? {})]);
  if (url.username !== "" || url.password !== "") {
    headers.authorization = `Basic ${Buffer.from(percentDecoded(`${url.username}:${url.password}`)).toString("base64")}`;
    url.username = url.password = "";
  }
  let id = 0;
  let takesBatches = true;

  /** The replies to some requests, in their order; or a single refusal of them all. */
  async function post(...requests: Request[]): Promise<[Reply, ...Reply[]]> {
    const payloads = requests.map((request) => ({ jsonrpc: "2.0", id: ++id, ...request }));
    const body = JSON.stringify(payloads.length === 1 ? payloads[0] : payloads);
    // The same range would take too long again, so its caller has to hear of it, and ask for less.
    const canNarrow = requests.some(spansBlocks);
    let response: Response;
    let text: string;
    try {
      const signal = AbortSignal.timeout(timeoutMs);
      response = await fetch(url as URL, { method: "POST", headers, body, signal, redirect: "manual" });
      text = await response.text();
    } catch (error) {
      if (canNarrow && causeOf(error) === "timed out") return [TIMED_OUT];
      throw new Transient(`${name} does not answer (${causeOf(error)}). Check that it runs and that its URL is right.`);
    }

    const { status } = response;
    const [first, ...rest] = parseReplies(text, hide);
    const faults = [first, ...rest].flatMap((reply) => (reply !== undefined && "error" in reply ? [reply.error] : []));
    if (canNarrow && (isTimeoutStatus(status) || faults.some(isTimeout))) return [TIMED_OUT];
    const passing = faults.find((fault) => mayPass(fault, status));
    if (faults.length === 0 ? isTransientStatus(status) : passing !== undefined) {
      const reason = passing?.message ?? `HTTP ${status}`;
      const waitMs = retryAfterMs(response.headers.get("retry-after"));
      throw new Transient(`${name} is busy or failing (${reason}). Try again later, or use another node.`, waitMs);
    }
    if (first !== undefined) return [first, ...rest];
    if (response.ok) throw new Transient(`${name} sent a reply that is not JSON-RPC. Check its URL.`);
    const message = status === 413 ? "request too large" : `HTTP ${status}; check its URL and API key`;
    return [{ error: { code: -32600, message } }];
  }

  return async (method, params, withHead = false) => {
    if (!withHead || !takesBatches) return (await post({ method, params }))[0];
    // A load balancer gives one HTTP request to one node, so only a batch can tell how far that node has come.
    const [head, reply] = await post({ method: "eth_blockNumber", params: [] }, { method, params });
    if (head === TIMED_OUT) return head;
    if ("result" in head && reply !== undefined) {
      return "error" in reply ? reply : { ...reply, head: Number(head.result) };
    }
    const [alone] = await post({ method, params });
    if ("result" in alone) takesBatches = false;
    return alone;
  };
}

function spansBlocks({ method, params }: Request): boolean {
  if (method !== "eth_getLogs" || !Array.isArray(params)) return false;
  const { fromBlock, toBlock } = (params[0] ?? {}) as Record<string, unknown>;
  return Number(toBlock) > Number(fromBlock);
}

function mayPass(fault: Fault, status: number): boolean {
  if (isPassing(fault) || status === 429) return true;
  return isTransientStatus(status) && !isUnsupported(fault) && !isTooWide(fault) && revertDataOf(fault) === undefined;
}

/** In the order of their ids, which a batch need not keep. None if the text is not JSON-RPC. */
function parseReplies(text: string, hide: (text: string) => string): Reply[] {
  let items: ({ id?: unknown } | null)[];
  try {
    items = [JSON.parse(text)].flat();
  } catch {
    return [];
  }
  return items.sort((a, b) => Number(a?.id) - Number(b?.id)).flatMap((item) => replyOf(item, hide) ?? []);
}

function replyOf(json: unknown, hide: (text: string) => string): Reply | undefined {
  const fault = faultOf(json);
  if (fault === undefined) {
    return typeof json === "object" && json !== null && "result" in json ? { result: json.result } : undefined;
  }
  const hidden = (_: string, value: unknown): unknown => (typeof value === "string" ? hide(value) : value);
  return { error: JSON.parse(JSON.stringify(fault, hidden)) as Fault };
}

// Some nodes repeat the key that they reject.
function hider(secrets: string[]): (text: string) => string {
  const parts = secrets.flatMap((secret) => [secret, ...secret.split(/[\s/?&=:@]/)]);
  const long = parts.filter((part) => part.length >= SHORTEST_SECRET);
  return (text) => long.reduce((rest, part) => rest.replaceAll(part, "***"), text);
}

// Only the code: the message of a network error names the host.
function causeOf(error: unknown): string {
  if (error instanceof Error && error.name === "TimeoutError") return "timed out";
  const cause = error instanceof Error ? error.cause : undefined;
  const code = cause instanceof Error && "code" in cause ? String(cause.code) : "no connection";
  const words: Record<string, string> = {
    ECONNREFUSED: "connection refused",
    ENOTFOUND: "unknown host",
    ECONNRESET: "connection dropped",
    UND_ERR_SOCKET: "connection dropped",
  };
  return words[code] ?? code;
}
