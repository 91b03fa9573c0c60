import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { toQuantity } from "ethers";
import { briefly } from "../common/errors.js";
import { retry } from "../common/retry.js";
import { faultOf } from "../rpc/node-errors.js";
import { lacks, type NodeProvider } from "../rpc/provider.js";

/** Where an embedded chain forks from. */
export interface ForkSource {
  url: string;
  blockNumber: number;
  /** Why the node did not serve a request. What ran on the fork after that proves nothing. */
  failure?: string;
  close(): Promise<void>;
}

interface Request {
  id: unknown;
  method: string;
  params?: unknown[];
}

/** The block at which state is read. */
interface State {
  tag: { blockHash: string } | "latest";
  hasServed: boolean;
}

const STATE_READS = /^eth_get(Balance|Code|StorageAt|TransactionCount)$/;
const OTHER_READS = /^eth_get(BlockByHash|Transaction(ByHash|Receipt))$/;

/**
 * Serves the provider's newest block to a fork, on loopback. Left to itself, Hardhat forks 128 blocks back, and asks the
 * node with a client of its own: without the network's headers, believing a node that lags, and quoting the URL.
 */
export async function openForkSource(provider: NodeProvider): Promise<ForkSource> {
  const blockNumber = await provider.getBlockNumber();
  provider.readFrom(blockNumber);
  const blockOf = async (number: unknown, isFull: unknown): Promise<{ hash: string }> =>
    retry(async () => {
      const block = await provider.send("eth_getBlockByNumber", [number, isFull]);
      if (block === null) throw lacks(Number(number));
      return block as { hash: string };
    });
  // By its hash, since a node that lacks the block cannot mistake that for an empty account.
  const pinned = async (number: number): Promise<State> => ({
    tag: { blockHash: (await blockOf(toQuantity(number), false)).hash },
    hasServed: false,
  });
  let state = Promise.resolve(await pinned(blockNumber));

  async function readState(method: string, params: unknown[]): Promise<unknown> {
    const asking = state;
    const asked = await asking;
    try {
      const result = await provider.send(method, params.with(-1, asked.tag));
      asked.hasServed = true;
      return result;
    } catch (error) {
      if (asked.tag === "latest") throw error;
      // On a quick chain the node forgets a block's state within a minute. The newest is what a launch will meet. To
      // read that by name takes several requests, so it is the last resort, for a node that takes no hashes.
      if (state === asking) {
        state = asked.hasServed
          ? provider.getBlockNumber().then(pinned)
          : Promise.resolve({ tag: "latest", hasServed: false });
      }
      return readState(method, params);
    }
  }

  // With every storage slot, Hardhat asks again for its account's balance, nonce and whole code.
  const accounts = new Map<string, Promise<unknown>>();
  function readOnce(method: string, params: unknown[]): Promise<unknown> {
    if (method === "eth_getStorageAt") return readState(method, params);
    const key = `${method} ${String(params[0])}`;
    const reading = accounts.get(key) ?? readState(method, params);
    accounts.set(key, reading);
    return reading;
  }

  async function read({ method, params = [] }: Request): Promise<unknown> {
    if (method === "eth_chainId") return toQuantity(provider.chainId);
    if (method === "net_version") return String(provider.chainId);
    if (method === "eth_blockNumber") return toQuantity(blockNumber);
    if (method === "eth_getBlockByNumber") return blockOf(params[0], params[1]);
    if (STATE_READS.test(method)) return readOnce(method, params);
    if (OTHER_READS.test(method)) return provider.send(method, params);
    throw new Error(`a fork may not ask for ${method}`);
  }

  async function answer(request: Request): Promise<object> {
    try {
      return { jsonrpc: "2.0", id: request.id, result: await read(request) };
    } catch (error) {
      source.failure ??= faultOf(error)?.message ?? briefly(error);
      return { jsonrpc: "2.0", id: request.id, error: { code: -32000, message: source.failure } };
    }
  }

  // The path keeps other programs on this machine from using the node's key.
  const path = `/${randomUUID()}`;
  const server = createServer((incoming, response) => {
    if (incoming.url !== path) return void response.writeHead(404).end();
    (json(incoming) as Promise<Request | Request[]>)
      .then((body) => (Array.isArray(body) ? Promise.all(body.map(answer)) : answer(body)))
      .then((reply) => response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(reply)))
      .catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const source: ForkSource = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    blockNumber,
    async close() {
      server.closeAllConnections();
      await once(server.close(), "close");
    },
  };
  return source;
}
