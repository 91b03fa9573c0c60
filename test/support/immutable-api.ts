import { randomUUID } from "node:crypto";
import { z } from "zod";
import { RateWindow, startApi, type ApiAnswer, type ApiRequest } from "./api-server.js";

const text = z.string().nullable();
const fields = {
  name: text,
  description: text,
  image: text,
  external_url: text,
  animation_url: text,
  youtube_url: text,
};
const attribute = z.strictObject({
  trait_type: z.string(),
  value: z.union([z.string(), z.number(), z.boolean()]),
  display_type: z.enum(["number", "boost_percentage", "boost_number", "date"]).nullish(),
});
const record = z.strictObject({ ...fields, attributes: z.array(attribute).nullable() });
const byToken = z.strictObject({
  nft_metadata: z
    .array(record.extend({ token_id: z.string().regex(/^\d+$/) }))
    .min(1)
    .max(250),
});
const byStack = z.strictObject({
  metadata: z
    .array(record.extend({ metadata_id: z.uuid() }))
    .min(1)
    .max(10),
});

type Metadata = z.infer<typeof record>;

const CODES: Record<number, string> = {
  400: "VALIDATION_ERROR",
  401: "UNAUTHORISED_REQUEST",
  404: "RESOURCE_NOT_FOUND",
  409: "CONFLICT_ERROR",
  429: "TOO_MANY_REQUESTS_ERROR",
};

function error(status: number, message: string, headers?: Record<string, string>): ApiAnswer {
  return { status, headers, json: { code: CODES[status], message, link: "", trace_id: randomUUID(), details: null } };
}

/** What Immutable should hold for a token's JSON. */
export function immutableView(json: Record<string, unknown>): Metadata {
  const attributes = (json.attributes as { max_value?: number }[]).map((item) => ({ ...item, max_value: undefined }));
  const texts = Object.keys(fields).map((field) => [field, json[field] ?? null]);
  return JSON.parse(JSON.stringify({ ...Object.fromEntries(texts), attributes }));
}

/** A loopback stand-in for the metadata routes of Immutable zkEVM, with their documented limits and stacks. */
export async function startImmutable(address: string, { limit = 677, windowMs = 60_000 } = {}) {
  const endpoint = { chain: "imtbl-zkevm-testnet", address, apiKey: "sk_imapik-test-0123456789" };
  const prefix = `/v1/chains/${endpoint.chain}/collections/${address.toLowerCase()}`;
  /** By `metadata_id`. An id outlives its last token. */
  const stacks = new Map<string, Metadata>();
  const stackOf = new Map<string, string>();
  /** Tokens that have not been indexed. */
  const unknown = new Set<string>();
  /** While `isPaused`, accepted refreshes by token id wait here. */
  const backlog = { isPaused: false, jobs: [] as (() => void)[] };
  const windows = { tokens: new RateWindow(limit, windowMs), stacks: new RateWindow(limit, windowMs) };
  const reads = new RateWindow(5, Math.min(windowMs, 1000));

  function stackWith(metadata: Metadata): string | undefined {
    const wanted = JSON.stringify(metadata);
    for (const [id, held] of stacks) if (held.name === metadata.name && JSON.stringify(held) === wanted) return id;
  }

  function put(tokenId: string, metadata: Metadata): void {
    const id = stackWith(metadata) ?? randomUUID();
    stacks.set(id, metadata);
    stackOf.set(tokenId, id);
  }

  function metered(window: RateWindow, units: number, work: () => void): ApiAnswer {
    const { isAllowed, remaining, endsAt } = window.use(units);
    const json = {
      imx_refreshes_limit: `${window.limit}`,
      imx_refresh_limit_reset: `${new Date(endsAt).toISOString().slice(0, 19).replace("T", " ")} UTC`,
      imx_remaining_refreshes: `${remaining}`,
      retry_after: `${(Math.ceil((endsAt - Date.now()) / 10 + 1) / 100).toFixed(2)}-seconds`,
    };
    const headers = Object.fromEntries(Object.entries(json).map(([name, value]) => [name.replaceAll("_", "-"), value]));
    if (!isAllowed) return error(429, "too many requests", headers);
    work();
    return { status: 202, json, headers };
  }

  function refreshTokens({ nft_metadata: items }: z.infer<typeof byToken>): ApiAnswer {
    const missing = items.find(({ token_id }) => unknown.has(token_id));
    if (missing !== undefined) return error(404, `token ${missing.token_id} not found`);
    const job = () => items.forEach(({ token_id, ...metadata }) => put(token_id, metadata));
    return metered(windows.tokens, items.length, () => (backlog.isPaused ? backlog.jobs.push(job) : job()));
  }

  function refreshStacks({ metadata: items }: z.infer<typeof byStack>): ApiAnswer {
    const taken = new Set<string>();
    for (const { metadata_id, ...metadata } of items) {
      if (!stacks.has(metadata_id)) return error(404, "metadata not found");
      if ((stackWith(metadata) ?? metadata_id) !== metadata_id || taken.has(JSON.stringify(metadata))) {
        return error(409, "another stack has this metadata");
      }
      taken.add(JSON.stringify(metadata));
    }
    return metered(windows.stacks, items.length, () => {
      for (const { metadata_id, ...metadata } of items) stacks.set(metadata_id, metadata);
    });
  }

  function list({ searchParams }: URL): ApiAnswer {
    const [start, size] = [
      Number(atob(searchParams.get("page_cursor") ?? "")),
      +(searchParams.get("page_size") ?? 100),
    ];
    if (size > 200) return error(400, "page_size is over 200");
    if (!reads.use(1).isAllowed) return error(429, "too many requests");
    const result = [...stackOf]
      .slice(start, start + size)
      .map(([token_id, metadata_id]) => ({ token_id, metadata_id, ...stacks.get(metadata_id) }));
    const next_cursor = start + size < stackOf.size ? btoa(`${start + size}`) : null;
    return { status: 200, json: { result, page: { previous_cursor: null, next_cursor } } };
  }

  function checked<T extends object>(schema: z.ZodType<T>, body: string, next: (parsed: T) => ApiAnswer): ApiAnswer {
    if (Buffer.byteLength(body) > 228 * 1024) return error(400, "the request is over 228 KiB");
    const { data, error: fault } = schema.safeParse(JSON.parse(body));
    if (data === undefined) return error(400, fault!.message);
    const sizes = (Object.values(data).flat() as object[]).map((item) => Buffer.byteLength(JSON.stringify(item)));
    return sizes.some((size) => size > 16 * 1024) ? error(400, "a metadata object is over 16 KiB") : next(data);
  }

  const api = await startApi(({ method, url, headers, body }: ApiRequest) => {
    if (!url.pathname.toLowerCase().startsWith(prefix)) return error(404, "collection not found");
    const route = `${method} ${url.pathname.slice(prefix.length)}`;
    if (route === "GET ") return { status: 200, json: { result: { contract_address: address } } };
    if (route === "GET /nfts") return list(url);
    const key = headers["x-immutable-api-key"];
    if (key !== endpoint.apiKey) return error(401, `${key} is not a valid key`);
    if (headers["content-type"] !== "application/json") return error(400, "the body is not JSON");
    if (route === "POST /nfts/refresh-metadata") return checked(byToken, body, refreshTokens);
    if (route === "POST /metadata/refresh-metadata") return checked(byStack, body, refreshStacks);
    return error(404, "no such route");
  });

  const posted = (list: string) =>
    api.requests
      .filter(({ status }) => status === 202)
      .flatMap(({ body }) => (JSON.parse(body)[list] ?? []) as never[]);
  return {
    ...api,
    endpoint: { ...endpoint, url: api.url },
    stackOf,
    unknown,
    backlog,
    /** As when Immutable reads a token by itself. */
    put,
    metadataOf: (id: bigint | number) => stacks.get(stackOf.get(`${id}`) ?? ""),
    /** What was accepted, in order. */
    tokenIds: () => posted("nft_metadata").map(({ token_id }) => Number(token_id)),
    stackIds: () => posted("metadata").map(({ metadata_id }): string => metadata_id),
  };
}
export type ImmutableApi = Awaited<ReturnType<typeof startImmutable>>;
