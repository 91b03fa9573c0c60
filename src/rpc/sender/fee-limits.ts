import { parseEther, WeiPerEther } from "ethers";
import { type Fees, least, type Market, most, outbid } from "./fees.js";
import type { Refusal } from "./refusal.js";

/** What geth, Reth and Besu allow a transaction's maximum fee times its gas limit to be, unless told otherwise. */
const USUAL_CAP = WeiPerEther;

/** A transaction to find fees for. */
export interface Bid {
  gas: bigint;
  market: Market;
  /** What it offers already, if it is to be replaced. */
  old?: Fees;
  /** Without it, a lack of funds is not met with a lower offer. */
  balance?: () => Promise<bigint>;
}

/**
 * What keeps an offer down: the user's maximum, the node's cap on a transaction's whole fee, and the balance. No method
 * tells the cap, or what a rollup adds to the cost, so both are learnt from refusals.
 */
export class FeeLimits {
  #cap: bigint | undefined;

  constructor(private readonly maxFee: bigint | undefined) {}

  /** The highest price that the node's cap leaves for so much gas. Undefined until a cap has been met. */
  priceUnderCap(gas: bigint): bigint | undefined {
    return this.#cap === undefined ? undefined : this.#cap / gas;
  }

  /** The gas limit `gas`, less as much of its margin over `needed` as the cap takes at this price. */
  gasUnderCap(gas: bigint, needed: bigint, price: bigint): bigint {
    return this.#cap === undefined || price === 0n ? gas : least(gas, most(needed, this.#cap / price));
  }

  /**
   * Calls `offer` with the usual fees, and with lower ones for as long as the node finds them too high and they still
   * cover the price of gas. Returns undefined once the node has the transaction.
   */
  async offer(bid: Bid, offer: (fees: Fees) => Promise<Refusal | undefined>): Promise<Refusal | undefined> {
    const { gas, market, old, balance } = bid;
    const within = (limit: bigint | undefined): Fees | undefined =>
      limit !== undefined && limit < market.price ? undefined : outbid(old, market.fees, limit);
    if (within(this.maxFee) === undefined) return { kind: "dear", reason: "gas costs more than may be offered" };

    let refusal: Refusal | undefined = { kind: "cap", reason: "a higher offer would pass the node's fee cap" };
    for (let affordable: bigint | undefined; ;) {
      const limits = [this.maxFee, this.priceUnderCap(gas), affordable].filter((limit) => limit !== undefined);
      const fees = within(limits.length === 0 ? undefined : limits.reduce(least));
      if (fees === undefined) return refusal;
      refusal = await offer(fees);
      if (refusal?.kind === "cap") this.#cap = capBelow(fees.max * gas, market.price * gas, refusal.reason);
      else if (refusal?.kind === "funds" && balance !== undefined && fees.max > market.price) {
        const margin = fees.max - market.price;
        affordable = least((await balance()) / gas, market.price + (margin > market.price / 8n ? margin / 2n : 0n));
      } else return refusal;
    }
  }
}

/** The cap that a refusal names, or else a guess that passes over no fee from `fair` down. Always below `offered`. */
function capBelow(offered: bigint, fair: bigint, reason: string): bigint {
  const [, figure, unit] = /cap \((\d+(?:\.\d{1,18})?) (\w+)\)/.exec(reason) ?? [];
  const named = figure === undefined ? USUAL_CAP : parseEther(figure) / (unit === "wei" ? WeiPerEther : 1n);
  // geth rounds the figure to hundredths of a coin.
  if (named > 0n && named < offered) return named;
  return fair < offered ? most(fair, (offered * 3n) / 4n) : offered - 1n;
}
