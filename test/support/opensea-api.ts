import { RateWindow, startApi } from "./api-server.js";

export interface OpenSeaOptions {
  limit?: number;
  windowMs?: number;
  /** Reads a token from the chain, as OpenSea does when asked to. Undefined gives a 404. */
  read?(id: bigint): Promise<unknown>;
}

/** A loopback stand-in for OpenSea's refresh route, with its key and its rate limit. */
export async function startOpenSea(address: string, options: OpenSeaOptions = {}) {
  const { limit = 600, windowMs = 3_600_000, read = async () => ({}) } = options;
  const endpoint = { chain: "base", address, apiKey: "opensea-key-0123456789" };
  const route = new RegExp(`^/api/v2/chain/base/contract/${address}/nfts/(\\d+)/refresh$`, "i");
  const window = new RateWindow(limit, windowMs);
  /** What was read at each token's last refresh. */
  const shown = new Map<bigint, unknown>();
  const refreshed: number[] = [];

  const api = await startApi(async ({ method, url, headers: { "x-api-key": key } }) => {
    if (key !== endpoint.apiKey) return { status: 401, json: { errors: [`Invalid API key ${key}`] } };
    const id = route.exec(url.pathname)?.[1];
    if (method !== "POST" || id === undefined) return { status: 404, json: { errors: ["Not found"] } };
    const { isAllowed, remaining, endsAt } = window.use(1);
    const headers = {
      "x-ratelimit-limit": `${limit}`,
      "x-ratelimit-remaining": `${remaining}`,
      "x-ratelimit-reset": `${Math.ceil(endsAt / 1000)}`,
    };
    const retryAfter = `${Math.ceil((endsAt - Date.now()) / 1000)}`;
    if (!isAllowed) return { status: 429, headers: { ...headers, "retry-after": retryAfter } };
    const metadata = await read(BigInt(id));
    if (metadata === undefined) return { status: 404, headers, json: { errors: [`NFT ${id} not found`] } };
    shown.set(BigInt(id), metadata);
    refreshed.push(Number(id));
    return { status: 200, headers, json: "Metadata has been queued for refresh." };
  });
  return { ...api, endpoint: { ...endpoint, url: api.url }, shown, refreshed };
}
export type OpenSeaApi = Awaited<ReturnType<typeof startOpenSea>>;
