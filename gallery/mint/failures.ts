import { explainSaleRevert } from "../../src/chain/drop/sale-errors.js";

/** A failure whose message is meant for the visitor. */
export class Plain extends Error {}

export const sentence = (text: string): string =>
  `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;

export const PRICE_CHANGED = "The price has changed, so nothing was bought. Look at the new price, and buy again.";
export const NO_FUNDS = "This account does not have enough funds for the price and the network's fee.";

/** Every value in an error. Each wallet wraps the node's answer in its own way. */
function partsOf(error: unknown, depth = 5): unknown[] {
  if (typeof error !== "object" || error === null || depth === 0) return [error];
  const wrapper = error as Record<string, unknown>;
  return ["code", "message", "data", "error", "originalError", "cause"].flatMap((key) =>
    partsOf(wrapper[key], depth - 1),
  );
}

/** Whether an error has this code of EIP-1193. */
export const hasCode = (error: unknown, code: number): boolean => partsOf(error).includes(code);

export const isRevert = (error: unknown): boolean => partsOf(error).some((part) => /revert/i.test(String(part)));

/** What went wrong, in plain words. */
export function explain(error: unknown): string {
  if (error instanceof Plain) return error.message;
  if (hasCode(error, 4001)) return "You rejected the request in your wallet. Nothing was sent.";
  if (hasCode(error, -32002)) return "Your wallet is waiting for an answer to an earlier request. Open it.";
  if (hasCode(error, 4100)) return "Your wallet is locked, or has not let this page use the account. Open it.";
  const texts = partsOf(error).filter((part) => typeof part === "string");
  for (const [data] of texts.join(" ").matchAll(/0x[0-9a-f]{8,}/gi)) {
    const reason = explainSaleRevert(data);
    if (reason !== undefined) return `Nothing was bought: ${reason}.`;
  }
  if (texts.some((text) => /insufficient (funds|balance)|enough funds/i.test(text))) return NO_FUNDS;
  return `Your wallet reports an error: ${sentence(texts[0]?.slice(0, 200) || "it gives no reason")}`;
}
