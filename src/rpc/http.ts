import { unescape } from "node:querystring";
import { TraitkitError } from "../common/errors.js";
import { isTransientStatus, retryAfterMs, Transient } from "../common/retry.js";
import { type Fault, faultOf, isPassing, isTooWide, isUnsupported, revertDataOf } from "./node-errors.js";

export type Reply = { result: unknown } | { error: Fault };

/** One try at one JSON-RPC request. Throws a Transient when another try may succeed. */
export type Transport = (method: string, params: unknown) => Promise<Reply>;

export interface HttpOptions {
  /** How messages call the node, since its URL may hold a key: `The node of sepolia`. */
  name?: string;
  headers?: Record<string, string>;
  timeoutMs?: number;
}

const SHORTEST_SECRET = 8;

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
    headers.authorization = `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString("base64")}`;
    url.username = url.password = "";
  }
  let id = 0;

  return async (method, params) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: ++id, method, params });
    let response: Response;
    let text: string;
    try {
      const signal = AbortSignal.timeout(timeoutMs);
      response = await fetch(url, { method: "POST", headers, body, signal, redirect: "manual" });
      text = await response.text();
    } catch (error) {
      throw new Transient(`${name} does not answer (${causeOf(error)}). Check that it runs and that its URL is right.`);
    }

    const { status } = response;
    const reply = parseReply(text, hide);
    const fault = reply !== undefined && "error" in reply ? reply.error : undefined;
    if (fault === undefined ? isTransientStatus(status) : mayPass(fault, status)) {
      const reason = fault?.message ?? `HTTP ${status}`;
      const waitMs = retryAfterMs(response.headers.get("retry-after"));
      throw new Transient(`${name} is busy or failing (${reason}). Try again later, or use another node.`, waitMs);
    }
    if (reply !== undefined) return reply;
    if (response.ok) throw new Transient(`${name} sent a reply that is not JSON-RPC. Check its URL.`);
    const message = status === 413 ? "request too large" : `HTTP ${status}; check its URL and API key`;
    return { error: { code: -32600, message } };
  };
}

function mayPass(fault: Fault, status: number): boolean {
  if (isPassing(fault) || status === 429) return true;
  return isTransientStatus(status) && !isUnsupported(fault) && !isTooWide(fault) && revertDataOf(fault) === undefined;
}

function parseReply(text: string, hide: (text: string) => string): Reply | undefined {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return undefined;
  }
  const fault = faultOf(json);
  if (fault === undefined) return typeof json === "object" && json !== null && "result" in json ? json : undefined;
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
