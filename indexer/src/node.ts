import { BaseError, decodeFunctionResult, encodeFunctionData, http, toHex } from "viem";
import type { Abi, Address, Client, GetContractReturnType, Hex, Transport } from "viem";
import { messageOf, TraitkitError } from "../../src/common/errors.js";
import { retry, Transient } from "../../src/common/retry.js";
import { faultOf, revertDataOf } from "../../src/rpc/node-errors.js";
import { gettersAbi } from "./abi.js";

export type Request = <T>(method: string, ...params: unknown[]) => Promise<T>;

/** The contract refused a call, which is its answer and no fault of the node. */
export class Reverted extends TraitkitError {}

/** A transport whose errors name only the node's host: they get logged, and the rest of an address may be a key. */
export function transportTo(url: URL): Transport {
  const [shown, real] = [new URL("/", url), new URL(url.pathname + url.search, url.origin)];
  return http(shown.href, { fetchFn: (_, init) => fetch(real, init), maxResponseBodySize: false, timeout: 60_000 });
}

/** Sends one request, once. Any failure but a revert is a Transient. */
export function requestThrough(transport: Transport): Request {
  const { request } = transport({ retryCount: 0 });
  return async <T>(method: string, ...params: unknown[]) => {
    try {
      return (await request({ method, params })) as T;
    } catch (error) {
      const fault = faultOf(error instanceof BaseError ? error.walk() : error);
      if (fault !== undefined && revertDataOf(fault) !== undefined) throw new Reverted(fault.message);
      const reason = fault?.message ?? (error instanceof BaseError ? error.details : messageOf(error));
      throw new Transient(`the node at RPC_URL failed ${method}: ${reason}`);
    }
  };
}

export type Getters = GetContractReturnType<typeof gettersAbi, Client>["read"];

/** The contract's getters, answered by `call`. */
export function gettersOf(to: Address, call: (request: object) => Promise<Hex>): Getters {
  const getter =
    (functionName: string) =>
    async (args?: unknown[]): Promise<unknown> => {
      const abi: Abi = gettersAbi;
      const data = await call({ to, data: encodeFunctionData({ abi, functionName, args }) });
      try {
        return decodeFunctionResult({ abi, functionName, data });
      } catch {
        // A fallback function may answer for a getter that the contract lacks.
        throw new Reverted(`${functionName} gave an answer of the wrong form.`);
      }
    };
  return Object.fromEntries(gettersAbi.map(({ name }) => [name, getter(name)])) as unknown as Getters;
}

/** What a getter returns; undefined if the contract reverts, or lacks it. */
export async function answerTo<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof Reverted) return undefined;
    throw error;
  }
}

/** A block has left the chain, and its state can no longer be read. */
export class Orphaned extends Error {}

/**
 * Calls at the end of one block, named by its hash. Ponder's own client names and caches by number, which can give a
 * rival block's state around a reorganisation.
 */
export function callsAt(
  request: Request,
  block: { number: bigint; hash: Hex },
  isLocal: boolean,
): (call: object) => Promise<Hex> {
  const attempt = async (call: object): Promise<Hex> => {
    try {
      return await request<Hex>("eth_call", call, { blockHash: block.hash });
    } catch (error) {
      if (!(error instanceof Transient)) throw error;
      const standing = await request<{ hash: Hex } | null>("eth_getBlockByNumber", toHex(block.number), false);
      // A public node with no such block is behind. A local one has been rewound.
      if (standing === null ? isLocal : standing.hash !== block.hash) {
        throw new Orphaned(`Block ${block.number} left the chain while it was being indexed.`);
      }
      throw new Transient(
        `${error.message}. It must be able to read the state at block ${block.number}: use an archive node.`,
      );
    }
  };
  return (call) => retry(() => attempt(call));
}
