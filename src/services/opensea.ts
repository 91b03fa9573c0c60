import { retryAfterMs } from "../common/retry.js";
import { Allowance, Api, msUntil, RateLimited, type Dialect, type Endpoint } from "./api.js";

export const OPENSEA: Dialect = {
  title: "OpenSea",
  urlFlag: "--opensea-url",
  keyName: "OPENSEA_API_KEY",
  keyHeader: "x-api-key",
  version: /\/api(\/v2)?$/,
};

const SLUGS: Record<number, string> = {
  1: "ethereum",
  10: "optimism",
  137: "polygon",
  8453: "base",
  42161: "arbitrum",
  43114: "avalanche",
  7777777: "zora",
};

/** OpenSea's API, and its name for a chain if that is known. It has no testnets. */
export function openSeaPlace(chainId: number): Partial<Pick<Endpoint, "url" | "chain">> {
  return { url: "https://api.opensea.io", chain: SLUGS[chainId] };
}

/** OpenSea's refresh route for one collection. Each call is one try. */
export class OpenSeaClient {
  readonly allowance = new Allowance();
  readonly #api: Api;
  readonly #prefix: string;

  constructor(endpoint: Endpoint) {
    this.#api = new Api(OPENSEA, endpoint);
    this.#prefix = `/api/v2/chain/${endpoint.chain}/contract/${endpoint.address.toLowerCase()}`;
  }

  /** Asks OpenSea to read a token's metadata again. */
  async refresh(id: bigint, signal?: AbortSignal): Promise<void> {
    await this.allowance.wait(1, signal);
    const reply = await this.#api.send("POST", `${this.#prefix}/nfts/${id}/refresh`, undefined, signal);
    const { status, headers } = reply;
    const resetInMs = msUntil(headers.get("x-ratelimit-reset"));
    this.allowance.learn(headers.get("x-ratelimit-limit"), headers.get("x-ratelimit-remaining"), resetInMs);
    if (status === 429 || status === 599) {
      throw new RateLimited("OpenSea's rate limit is reached.", retryAfterMs(headers.get("retry-after")) ?? resetInMs);
    }
    if (status < 200 || status > 299) throw this.#api.failure(reply);
  }
}
