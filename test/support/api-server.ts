import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface ApiRequest {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
  /** Of the reply, once there is one. */
  status?: number;
}

/** A reply, or `drop` to close the connection without one, or `hang` to leave it open. */
export type ApiAnswer = "drop" | "hang" | { status: number; json?: unknown; headers?: Record<string, string> };

/** What a test may change while the server runs. A hook that gives an answer gives it in the service's place. */
export interface ApiHooks {
  before?(request: ApiRequest): ApiAnswer | undefined | Promise<ApiAnswer | undefined>;
  /** The service has carried the request out, and the client has not heard of it yet. */
  after?(request: ApiRequest): ApiAnswer | undefined | Promise<ApiAnswer | undefined>;
}

/** A JSON service on a free loopback port. */
export async function startApi(serve: (request: ApiRequest) => ApiAnswer | Promise<ApiAnswer>) {
  const requests: ApiRequest[] = [];
  const hooks: ApiHooks = {};
  let failure: unknown;

  async function answer(request: ApiRequest): Promise<ApiAnswer> {
    const early = await hooks.before?.(request);
    if (early !== undefined) return early;
    const own = await serve(request);
    return (await hooks.after?.(request)) ?? own;
  }

  const server = createServer(async (incoming, response) => {
    try {
      const { method = "", url = "", headers } = incoming;
      const request: ApiRequest = {
        method,
        url: new URL(url, "http://127.0.0.1"),
        headers,
        body: await text(incoming),
      };
      requests.push(request);
      const reply = await answer(request);
      if (reply === "hang") return;
      if (reply === "drop") return void response.destroy();
      request.status = reply.status;
      response.writeHead(reply.status, { "content-type": "application/json", ...reply.headers });
      response.end(JSON.stringify(reply.json));
    } catch (error) {
      if (incoming.complete) failure ??= error;
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    hooks,
    /** How many replies had this status. */
    count: (status: number) => requests.filter((request) => request.status === status).length,
    /** Throws what a hook or the service threw. */
    close() {
      server.close().closeAllConnections();
      if (failure !== undefined) throw failure;
    },
  };
}

/** A rate limit: `limit` units in each window, which starts with its first use. */
export class RateWindow {
  #used = 0;
  #endsAt = 0;

  constructor(
    readonly limit: number,
    private readonly windowMs: number,
  ) {}

  use(units: number) {
    if (Date.now() >= this.#endsAt) [this.#used, this.#endsAt] = [0, Date.now() + this.windowMs];
    const isAllowed = this.#used + units <= this.limit;
    if (isAllowed) this.#used += units;
    return { isAllowed, remaining: this.limit - this.#used, endsAt: this.#endsAt };
  }
}
