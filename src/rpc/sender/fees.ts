import { formatUnits } from "ethers";
import { sleep } from "../../common/sleep.js";
import type { Head, Node } from "./node.js";
import type { Settings } from "./settings.js";

/** What a transaction offers, in wei per gas. Without a tip it is a legacy one, and `max` is its price. */
export interface Fees {
  max: bigint;
  tip?: bigint;
}

/** What the node asks now: `price` is what gas would cost, and `fees` leave room for the base fee to double. */
export interface Market {
  price: bigint;
  fees: Fees;
}

/** A transaction that is stuck for another reason than its fee must not bid up without end. */
const MOST_TIMES_MARKET = 4n;

/** A transaction that the pool has lost is sent again this many times as often as a stuck one is replaced. */
export const RESENDS_PER_REPLACEMENT = 15;

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const most = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** `1500000000n` as `1.5 gwei`. */
export function gwei(wei: bigint): string {
  return `${Number(formatUnits(wei, "gwei")).toLocaleString("en-US", { maximumSignificantDigits: 4 })} gwei`;
}

export async function readMarket(node: Node, head: Head): Promise<Market> {
  const [priceText, tipText] = await Promise.all([
    node.ask<string>("eth_gasPrice"),
    head.baseFee === undefined ? undefined : node.askIfOffered<string>("eth_maxPriorityFeePerGas"),
  ]);
  return marketOf(BigInt(priceText), head.baseFee, tipText === undefined ? undefined : BigInt(tipText));
}

export function marketOf(price: bigint, baseFee: bigint | undefined, namedTip: bigint | undefined): Market {
  if (baseFee === undefined) return { price, fees: { max: price } };
  const tip = namedTip ?? most(price - baseFee, 0n);
  return { price, fees: { max: 2n * most(baseFee, price - tip) + tip, tip } };
}

/** As the fields of a transaction. */
export function feeFields({ max, tip }: Fees): Record<string, bigint | number> {
  return tip === undefined ? { type: 0, gasPrice: max } : { type: 2, maxFeePerGas: max, maxPriorityFeePerGas: tip };
}

function cappedAt(fees: Fees, limit: bigint | undefined): Fees {
  const max = least(fees.max, limit ?? fees.max);
  return { max, tip: fees.tip === undefined ? undefined : least(fees.tip, max) };
}

/** The market, once gas costs no more than the user allows, and than `underCap`. `meanwhile` runs between looks. */
export async function affordableMarket(
  node: Node,
  { maxFee, reporter, pollMs, stuckMs }: Settings,
  meanwhile?: () => Promise<unknown>,
  underCap?: bigint,
): Promise<Market> {
  const isCapped = underCap !== undefined && (maxFee === undefined || underCap < maxFee);
  const [limit, name] = isCapped
    ? [underCap, "the most that the node's fee cap leaves this transaction"]
    : [maxFee, "--max-fee"];
  for (let notedAt: number | undefined; ;) {
    const { price, fees } = await readMarket(node, await node.head());
    if (limit === undefined || price <= limit) {
      if (notedAt !== undefined) reporter.note(`Gas is down to ${gwei(price)}. Going on.`);
      return { price, fees: cappedAt(fees, maxFee) };
    }
    if (notedAt === undefined || Date.now() - notedAt >= 10 * stuckMs) {
      reporter.note(`Waiting: gas costs ${gwei(price)}, and ${name} is ${gwei(limit)}. It is safe to stop here.`);
      notedAt = Date.now();
    }
    await sleep(pollMs);
    await meanwhile?.();
  }
}

/** Fees that a pool takes in place of `old`, or undefined if they would pass the limit. Pools ask for 10% more. */
export function outbid(old: Fees | undefined, market: Fees, maxFee: bigint | undefined): Fees | undefined {
  const raised = (fee: bigint | undefined): bigint => (fee === undefined ? 0n : fee + fee / 8n + 1n);
  const limit = least(market.max * MOST_TIMES_MARKET, maxFee ?? market.max * MOST_TIMES_MARKET);
  if (raised(old?.max) > limit) return undefined;
  const tip = market.tip === undefined ? undefined : most(market.tip, raised(old?.tip ?? old?.max));
  return cappedAt({ max: most(market.max, raised(old?.max)), tip }, limit);
}
