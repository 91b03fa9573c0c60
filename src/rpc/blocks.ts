import type { Provider } from "ethers";
import { retry, type RetryOptions } from "../common/retry.js";
import { behind, lacks, type NodeProvider } from "./provider.js";

export interface Block {
  number: number;
  hash: string;
}

/** Behind a load balancer the next try may reach another node, so these are many and quick: about 10 s in all. */
export const WHILE_LAGGING: RetryOptions = { attempts: 30, firstDelayMs: 10, maxDelayMs: 500 };
/** For a block that may be gone for good: about a second. */
export const BRIEFLY: RetryOptions = { ...WHILE_LAGGING, attempts: 8 };
const OPINIONS = 5;

/** A block that is known to exist. A node that lacks it is asked again. */
export function blockAt(provider: Provider, number: number, patience = WHILE_LAGGING): Promise<Block> {
  return retry(async () => {
    const hash = (await provider.getBlock(number))?.hash;
    if (hash === undefined || hash === null) throw lacks(number);
    return { number, hash };
  }, patience);
}

/** Whether a block is still on the chain. */
export async function isOnChain(
  provider: Provider,
  { number, hash }: Block,
  patience?: RetryOptions,
): Promise<boolean> {
  return (await blockAt(provider, number, patience)).hash === hash;
}

/** The number of the newest block, from a node that has reached block `least`. */
export function headFrom(provider: Provider, least: number): Promise<number> {
  return retry(async () => {
    const head = await provider.getBlockNumber();
    if (head < least) throw behind(head, least);
    return head;
  }, WHILE_LAGGING);
}

/**
 * Makes the provider's next reads see the newest block that any node behind its URL is likely to have. Without that, a
 * plan could be made of an older state in one read and a newer in the next.
 */
export async function readFromNewest(provider: NodeProvider): Promise<void> {
  const heads = await Promise.all(Array.from({ length: OPINIONS }, () => provider.getBlockNumber()));
  provider.readFrom(Math.max(...heads));
}
