import { setTimeout as sleep } from "node:timers/promises";
import { TraitkitError } from "../common/errors.js";
import { isTransientStatus, retryAfterMs, Transient } from "../common/retry.js";
import { quote } from "../common/text.js";
import { isLoopback, serviceUrl, under } from "./service-url.js";

/** Where a service keeps one collection, and the key that opens it. */
export interface Endpoint {
  /** Without the version, such as `https://api.immutable.com`. */
  url: string;
  /** The service's own name for the chain. */
  chain: string;
  address: string;
  apiKey: string;
  /** How long a request may take. The default is 30,000. */
  timeoutMs?: number;
}

/** What sets one service's API apart from another's. */
export interface Dialect {
  title: string;
  /** What the user calls the URL and the key, for messages. */
  urlFlag: string;
  keyName: string;
  keyHeader: string;
  /** The end of a URL that the routes repeat. */
  version: RegExp;
}

export interface Reply {
  status: number;
  headers: Headers;
  /** Undefined if the body is not JSON. */
  json: unknown;
  /** The status and the service's own words, fit for a message. */
  said: string;
}

/** The service will not take what a request held. It may take something else. */
export class Refusal extends TraitkitError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** The service works, and wants fewer requests. */
export class RateLimited extends Transient {}

const REFUSING = [400, 404, 409, 413, 422];
/** A clock that is wrong must not stop a client for good. */
export const LONGEST_WAIT_MS = 3_600_000;

/** A JSON API behind a key. The key goes to one origin, and nothing that comes back holds it. */
export class Api {
  readonly #base: URL;
  readonly #endpoint: Endpoint;

  constructor(
    private readonly dialect: Dialect,
    endpoint: Endpoint,
  ) {
    const { title, urlFlag, keyName, version } = dialect;
    this.#endpoint = endpoint;
    this.#base = serviceUrl(endpoint.url, urlFlag, version);
    if (!/^[\x21-\x7e]+$/.test(endpoint.apiKey)) {
      throw new TraitkitError(`${keyName} must be the key alone, with no spaces.`);
    }
    if (this.#base.protocol === "http:" && !isLoopback(this.#base)) {
      throw new TraitkitError(`${keyName} would go to ${this.#base.origin} unencrypted. Use https://.`);
    }
    if (!/^[\w-]+$/.test(endpoint.chain)) {
      throw new TraitkitError(`${quote(endpoint.chain)} is not ${title}'s name of a chain.`);
    }
  }

  /** One try. Throws a Transient if there is no reply. */
  async send(method: "GET" | "POST", route: string, body?: string, signal?: AbortSignal): Promise<Reply> {
    const { apiKey, timeoutMs = 30_000 } = this.#endpoint;
    const [path = "", query] = route.split("?");
    const url = under(this.#base, path);
    new URLSearchParams(query).forEach((value, name) => url.searchParams.set(name, value));
    const headers = { [this.dialect.keyHeader]: apiKey, ...(body && { "content-type": "application/json" }) };

    // Not AbortSignal.any(), which keeps a trace of every request on a signal that lives long.
    const request = new AbortController();
    const end = (): void => request.abort();
    const timer = setTimeout(end, timeoutMs);
    signal?.addEventListener("abort", end);
    try {
      signal?.throwIfAborted();
      const response = await fetch(url, { method, headers, body, signal: request.signal, redirect: "manual" });
      return replyOf(response, await response.text(), apiKey);
    } catch (error) {
      signal?.throwIfAborted();
      const code = (error as { cause?: { code?: string } }).cause?.code ?? "no connection";
      throw new Transient(`${this.dialect.title} does not answer (${request.signal.aborted ? "timed out" : code}).`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
    }
  }

  /** What to throw for a reply that is neither a success nor a rate limit. */
  failure({ status, headers, said }: Reply): TraitkitError {
    const { title, keyName, urlFlag } = this.dialect;
    if (REFUSING.includes(status)) return new Refusal(`it answered ${said}`, status);
    const message = `${title} answered ${said}.`;
    if (isTransientStatus(status)) return new Transient(message, retryAfterMs(headers.get("retry-after")));
    const isDenied = status === 401 || status === 403;
    return new TraitkitError(
      `${message} Check ${isDenied ? `${keyName}, in the environment or the keystore` : urlFlag}.`,
    );
  }
}

function replyOf({ status, headers }: Response, text: string, apiKey: string): Reply {
  let json: { message?: unknown; errors?: unknown } | null | undefined;
  try {
    json = JSON.parse(text) as typeof json;
  } catch {
    json = undefined;
  }
  // Some services repeat the key that they reject.
  const words = String(json?.message ?? json?.errors ?? text)
    .replaceAll(apiKey, "<key>")
    .trim();
  return {
    status,
    headers,
    json,
    said: words === "" ? `${status}` : `${status} ${JSON.stringify(words.slice(0, 200))}`,
  };
}

/** How much a service will take before its limit starts anew, as its last reply stated. */
export class Allowance {
  #limit = Infinity;
  #remaining = Infinity;
  #resetAt = 0;

  /** Takes the figures as a reply gave them. One that is missing or unreadable sets no bound. */
  learn(limit: unknown, remaining: unknown, resetInMs = 0): void {
    const count = (figure: unknown): number => (/^\d+$/.test(String(figure)) ? Number(figure) : Infinity);
    if (count(limit) > 0 && count(limit) < Infinity) this.#limit = count(limit);
    this.#remaining = count(remaining);
    this.#resetAt = Date.now() + Math.min(resetInMs, LONGEST_WAIT_MS);
  }

  /** How long it is until `count` more may be sent. */
  waitMs(count = 1): number {
    return this.#remaining >= count ? 0 : Math.max(0, this.#resetAt - Date.now());
  }

  /** How many may be sent now. */
  get room(): number {
    return Date.now() < this.#resetAt ? Math.min(this.#remaining, this.#limit) : this.#limit;
  }

  async wait(count: number, signal?: AbortSignal): Promise<void> {
    while (this.waitMs(count) > 0) await sleep(this.waitMs(count), undefined, { signal });
  }
}

/** The time from now until a moment that a service gave in Unix seconds. */
export function msUntil(unixSeconds: string | null): number | undefined {
  return /^\d+(\.\d+)?$/.test(unixSeconds ?? "") ? Math.max(0, Number(unixSeconds) * 1000 - Date.now()) : undefined;
}
