import { TraitkitError } from "../../common/errors.js";
import { type Fault, revertDataOf } from "../node-errors.js";

/** The words of geth, Nethermind, Besu, Erigon, Reth and Hardhat, the more specific first. */
const KINDS = [
  ["known", /already known|known transaction|already imported|already.?exists|AlreadyKnown/i],
  ["used", /nonce.{0,20}too low|OldNonce|nonce has already been used/i],
  ["occupied", /replacement.{0,20}(underpriced|too low)|could not replace|ReplacementNotAllowed/i],
  [
    "full",
    /in-flight|pool.{0,10}(full|overflow)|account limit|too many|nonce.{0,20}(too high|too distant|gap|future)|gapped/i,
  ],
  ["funds", /insufficient.?(funds|balance)|enough funds|upfront cost exceeds/i],
  ["cap", /exceeds the configured cap|fee cap exceeded/i],
  ["fee", /underpriced|(fee|price|tip).{0,60}(too.?low|less than|below)/i],
  ["bytes", /oversized|too (large|big)|size.{0,30}exceed|exceed.{0,30}size/i],
  ["gas", /gas (limit )?(cap|too high|reached)|than the cap|(block|max\w*|transaction) gas limit|GasLimitExceeded/i],
] as const;

/** A node's answer to a transaction that it did not take. A `dear` one was not offered: the user's limit forbids it. */
export interface Refusal {
  kind: (typeof KINDS)[number][0] | "dear" | "other";
  reason: string;
}

export function refusalOf(fault: Fault): Refusal {
  // An automining node reports the revert of a transaction that it has mined, in words that the contract chose.
  if (revertDataOf(fault) !== undefined) return { kind: "other", reason: "it reverts" };
  const kind = KINDS.find(([, words]) => words.test(fault.message))?.[0] ?? "other";
  return { kind, reason: fault.message.replace(/\.$/, "") };
}

/** Whether neither waiting nor a higher fee would help. */
export function isFinal({ kind }: Refusal): boolean {
  return !["used", "occupied", "full", "fee", "dear"].includes(kind);
}

export function refused(place: string, { kind, reason }: Refusal): TraitkitError {
  const advice = kind === "funds" ? "Fund the account and run again" : "Running again goes on from here";
  return new TraitkitError(`${place}: the node refuses the transaction (${reason}). ${advice}.`);
}

/** The account's state is no longer the one that the work was planned on. */
export function interference(account: string): TraitkitError {
  return new TraitkitError(
    `${account} has sent a transaction that is not of this run: another program uses the account, or an earlier ` +
      "run's transaction has arrived late. Run again to go on from the chain's state.",
  );
}

export function undone(): TraitkitError {
  return new TraitkitError(
    "A reorganisation has undone transactions that were confirmed. Run again, with more --confirmations.",
  );
}
