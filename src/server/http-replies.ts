import { createHash } from "node:crypto";
import type { Context } from "hono";
import { TraitkitError } from "../common/errors.js";
import { stringifyJson } from "../common/json.js";
import type { Failure } from "./api-schemas.js";

/** A request that cannot be served. Any other TraitkitError in a route is a 400. */
export class Refusal extends TraitkitError {
  constructor(
    readonly status: 404 | 405 | 503,
    message: string,
  ) {
    super(message);
  }
}

export const CACHING = {
  // A marketplace asks once after each event and keeps the answer, so a CDN must not give it an old one for long.
  brief: "public, max-age=2, stale-if-error=86400",
  revalidate: "public, no-cache",
  // The URL names the version of the token's JSON, but the file that this links to may still be replaced.
  art: "public, max-age=300",
  never: "no-store",
} as const;

export const COMMON_HEADERS = {
  "access-control-allow-origin": "*",
  "access-control-expose-headers": "etag, traitkit-incomplete",
  "x-content-type-options": "nosniff",
} as const;

/** A body with its headers, made once and sent many times. */
export interface Reply<Body = string | Uint8Array> {
  body: Body;
  /** Of the body alone, so that every server gives the same. */
  digest: string;
  headers: Record<string, string> & { etag: string };
}

export function replyOf<Body extends string | Uint8Array>(
  body: Body,
  caching: keyof typeof CACHING,
  headers: Record<string, string> = {},
): Reply<Body> {
  const digest = createHash("sha256").update(body).digest("hex").slice(0, 32);
  const own = { "content-type": "application/json", "cache-control": CACHING[caching], etag: `"${digest}"` };
  return { body, digest, headers: { ...COMMON_HEADERS, ...own, ...headers } };
}

/**
 * Sends a reply, or 304 if the client has it. Hono's middleware would hash each body and build a `Headers` for each
 * request, which costs most of the throughput.
 */
export function send(c: Context, { body, headers }: Reply): Response {
  const known = c.req.header("if-none-match");
  // A CDN that compresses sends the tag back as a weak one.
  const isKnown = known !== undefined && (known.includes(headers.etag) || known === "*");
  return isKnown ? new Response(null, { status: 304, headers }) : new Response(body as string, { headers });
}

export function sendJson(c: Context, json: unknown, caching: keyof typeof CACHING = "revalidate"): Response {
  return send(c, replyOf(stringifyJson(json), caching));
}

export function failure(status: number, message: string): Response {
  const headers = {
    ...COMMON_HEADERS,
    "content-type": "application/json",
    // A token that is unknown now may be minted in the next block.
    "cache-control": CACHING.never,
    ...(status === 405 && { allow: "GET, HEAD, OPTIONS" }),
    ...(status === 503 && { "retry-after": "2" }),
  };
  return new Response(JSON.stringify({ error: message } satisfies Failure), { status, headers });
}

/** What `work` gives within `ms`. Undefined if it takes longer, in which case it goes on, or if it fails. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, undefined);
    void work.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}
