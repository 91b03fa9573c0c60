import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { isJsonObject, JsonNumber, stringifyJson, type Json, type JsonObject } from "../common/json.js";
import { backoffMs, retryAfterMs, Transient } from "../common/retry.js";
import { grouped } from "../common/text.js";
import { Allowance, Api, msUntil, RateLimited, Refusal, type Dialect, type Endpoint, type Reply } from "./api.js";

export const IMMUTABLE: Dialect = {
  title: "Immutable",
  urlFlag: "--immutable-url",
  keyName: "IMMUTABLE_API_KEY",
  keyHeader: "x-immutable-api-key",
  version: /\/v1$/,
};

const PLACES: Record<number, Pick<Endpoint, "url" | "chain">> = {
  13371: { url: "https://api.immutable.com", chain: "imtbl-zkevm-mainnet" },
  13473: { url: "https://api.sandbox.immutable.com", chain: "imtbl-zkevm-testnet" },
};

/** Immutable's API and its name for a chain, if the chain is one of its own. */
export function immutablePlace(chainId: number): Partial<Pick<Endpoint, "url" | "chain">> {
  return PLACES[chainId] ?? {};
}

/** The two ways to refresh: tokens by their ids, and stacks of tokens with identical metadata by theirs. */
export const REFRESHES = {
  tokens: { route: "/nfts/refresh-metadata", list: "nft_metadata", idKey: "token_id", most: 250 },
  stacks: { route: "/metadata/refresh-metadata", list: "metadata", idKey: "metadata_id", most: 10 },
} as const;
export type RefreshKind = keyof typeof REFRESHES;

const MOST_REQUEST_BYTES = 228 * 1024;
const MOST_ITEM_BYTES = 16 * 1024;
const DISPLAY_TYPES: readonly unknown[] = ["number", "boost_percentage", "boost_number", "date"];
const PAGE_SIZE = 200;
const PAGE_ATTEMPTS = 8;

/** All that Immutable keeps of a token's JSON. A refresh replaces the whole of it. */
export interface ImmutableRecord {
  name: string | null;
  description: string | null;
  image: string | null;
  external_url: string | null;
  animation_url: string | null;
  youtube_url: string | null;
  attributes: { trait_type: string; value: string | boolean | JsonNumber; display_type?: string }[];
}

/** A record for a token id or a `metadata_id`. */
export interface Refresh {
  id: string;
  record: ImmutableRecord;
}

const listedSchema = z.object({
  token_id: z.string().regex(/^\d+$/),
  metadata_id: z.string().nullish(),
  name: z.string().nullish(),
  image: z.string().nullish(),
  attributes: z.array(z.object({ trait_type: z.string(), value: z.unknown() })).nullish(),
});
const pageSchema = z.object({ result: z.array(listedSchema), page: z.object({ next_cursor: z.string().nullish() }) });

/** A token as Immutable has it. */
export type ListedToken = z.infer<typeof listedSchema>;

/** A token's JSON as a refresh of it. Throws a Refusal for one that Immutable cannot hold. */
export function refreshOf(id: bigint, json: JsonObject): Refresh {
  const text = (field: string): string | null => {
    const value = json[field] ?? null;
    if (value !== null && typeof value !== "string") throw new Refusal(`its ${field} is not text`);
    return value;
  };
  const attributes = json.attributes ?? [];
  if (!Array.isArray(attributes)) throw new Refusal("its attributes are not a list");
  const svg = text("image_data");
  const record = {
    name: text("name"),
    description: text("description"),
    image: text("image") ?? (svg && `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`),
    external_url: text("external_url"),
    animation_url: text("animation_url"),
    youtube_url: text("youtube_url"),
    attributes: attributes.map(attributeOf),
  };
  const refresh = { id: String(id), record };
  const bytes = Buffer.byteLength(itemOf("tokens", refresh));
  if (bytes <= MOST_ITEM_BYTES) return refresh;
  throw new Refusal(`its record has ${grouped(bytes)} bytes, and ${grouped(MOST_ITEM_BYTES)} is the most allowed`);
}

function attributeOf(json: Json, index: number): ImmutableRecord["attributes"][number] {
  // Immutable demands a type. "Property" is how marketplaces head an attribute that has none.
  const { trait_type = "Property", value, display_type } = isJsonObject(json) ? json : ({} as JsonObject);
  const isPlain = typeof value === "string" || typeof value === "boolean" || value instanceof JsonNumber;
  if (!isPlain || typeof trait_type !== "string") {
    throw new Refusal(`its attribute ${index + 1} is not a named text, number or boolean`);
  }
  return { trait_type, value, ...(DISPLAY_TYPES.includes(display_type) && { display_type: display_type as string }) };
}

function itemOf(kind: RefreshKind, { id, record }: Refresh): string {
  return stringifyJson({ [REFRESHES[kind].idKey]: id, ...record });
}

function bodyOf(kind: RefreshKind, refreshes: readonly Refresh[]): string {
  return `{"${REFRESHES[kind].list}":[${refreshes.map((refresh) => itemOf(kind, refresh)).join(",")}]}`;
}

/** The time that a reply states: `59.98-seconds`, `2`, `2024-02-13 07:20:00 UTC` or an HTTP date. */
export function statedWaitMs(stated: unknown): number | undefined {
  if (typeof stated !== "string") return undefined;
  const plain = stated.replace(/[- ]?s(ec(ond)?s?)?$/i, "");
  return retryAfterMs(plain.replace(/^(\d{4}-\d\d-\d\d)[ T]([\d:.]+)( \+0000)?( UTC)?$/, "$1T$2Z"));
}

/** The metadata routes of Immutable zkEVM for one collection. Each refresh is one try. */
export class ImmutableClient {
  readonly allowances = { tokens: new Allowance(), stacks: new Allowance() };
  readonly #reads = new Allowance();
  readonly #api: Api;
  readonly #prefix: string;

  constructor(endpoint: Endpoint) {
    this.#api = new Api(IMMUTABLE, endpoint);
    this.#prefix = `/v1/chains/${endpoint.chain}/collections/${endpoint.address.toLowerCase()}`;
  }

  /** How many of the first `refreshes` fit in the next request, by its limits and the stated rate. At least one. */
  fitting(kind: RefreshKind, refreshes: readonly Refresh[]): number {
    let bytes = bodyOf(kind, []).length - 1;
    const allowed = refreshes.slice(0, Math.min(REFRESHES[kind].most, this.allowances[kind].room));
    const over = allowed.findIndex((item) => (bytes += Buffer.byteLength(itemOf(kind, item)) + 1) > MOST_REQUEST_BYTES);
    return Math.max(1, over === -1 ? allowed.length : over);
  }

  /** Sends one request, once the stated rate allows it. */
  async refresh(kind: RefreshKind, refreshes: readonly Refresh[], signal?: AbortSignal): Promise<void> {
    const allowance = this.allowances[kind];
    await allowance.wait(refreshes.length, signal);
    const reply = await this.#api.send("POST", this.#prefix + REFRESHES[kind].route, bodyOf(kind, refreshes), signal);
    const stated = (name: string): unknown =>
      (reply.json as Record<string, unknown> | null | undefined)?.[name] ??
      reply.headers.get(name.replaceAll("_", "-"));
    const waitMs = statedWaitMs(stated("retry_after")) ?? statedWaitMs(stated("imx_refresh_limit_reset"));
    const remaining = stated("imx_remaining_refreshes");
    if (remaining !== null) allowance.learn(stated("imx_refreshes_limit"), remaining, waitMs);
    if (reply.status === 429) throw new RateLimited("Immutable's rate limit is reached.", waitMs);
    if (reply.status === 404 && (await this.#get("", signal)).status === 404) {
      throw new Transient("Immutable does not know this collection, or has not indexed it yet.");
    }
    if (reply.status < 200 || reply.status > 299) throw this.#api.failure(reply);
  }

  /** Every token that Immutable has of the collection. */
  async *tokens(signal?: AbortSignal): AsyncGenerator<ListedToken> {
    const query = new URLSearchParams({ page_size: String(PAGE_SIZE) });
    for (;;) {
      const reply = await this.#get(`/nfts?${query}`, signal);
      if (reply.status !== 200) throw this.#api.failure(reply);
      const { data } = pageSchema.safeParse(reply.json);
      const next = data?.page.next_cursor;
      if (data === undefined || (next && next === query.get("page_cursor"))) {
        throw new Refusal("its list of tokens is not in the documented form");
      }
      yield* data.result;
      if (!next) return;
      query.set("page_cursor", next);
    }
  }

  /** Waits out a rate limit itself, so that a long list need not be started again. */
  async #get(route: string, signal: AbortSignal | undefined): Promise<Reply> {
    for (let attempt = 0; attempt < PAGE_ATTEMPTS; attempt++) {
      await this.#reads.wait(1, signal);
      const reply = await this.#api.send("GET", this.#prefix + route, undefined, signal);
      const { status, headers } = reply;
      // Whether the reset is a moment or a number of seconds is not documented, and the limit is one per second.
      const resetInMs = Math.min(msUntil(headers.get("x-ratelimit-reset")) || 1000, 1000);
      this.#reads.learn(undefined, headers.get("x-ratelimit-remaining"), resetInMs);
      if (status !== 429) return reply;
      this.#reads.learn(undefined, 0, statedWaitMs(headers.get("retry-after")));
      await sleep(backoffMs(attempt), undefined, { signal });
    }
    throw new RateLimited("Immutable's rate limit is reached.");
  }
}
