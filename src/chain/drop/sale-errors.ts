// The sale's refusals in plain words. The mint page runs this too, so it imports nothing of Node's, and no binding.
import { Interface } from "ethers";
import { counted, grouped } from "../../common/text.js";
import { formatDecimal } from "../../traits/decimal.js";
import { STOPPED } from "./stopped.js";

const nth = (index: unknown): string => `phase ${Number(index) + 1}`;
const tokens = (count: unknown): string => counted(Number(count), "more token");

/** By each error's signature. A test holds them to the contracts'. */
export const SALE_ERRORS: Record<string, (argument: unknown) => string> = {
  "SaleIsOver()": () => "the sale is over",
  "SaleIsPaused()": () => STOPPED.paused,
  "ReserveLeft(uint256)": (left) => `the team's reserve comes first, and has ${tokens(left)} to mint`,
  "PhaseIsNotOpen(uint256)": (phase) => `${nth(phase)} has not begun, or has ended`,
  "NotOnTheAllowlist(address)": (account) => `${account} is not on this phase's allowlist`,
  "WalletLimitReached(uint256)": (left) =>
    left === 0n ? "this account has bought its limit in this phase" : `this account may buy only ${tokens(left)}`,
  "WrongPayment(uint256)": (wei) => `the price is exactly ${coinText(wei as bigint)} of the chain's coin`,
  "DeckExhausted(uint256)": (left) => (left === 0n ? STOPPED["sold out"] : `only ${tokens(left)} can be sold`),
  "InvalidPhase(uint256)": (phase) =>
    `${nth(phase)} is empty, overlaps another, ends too late, or does not say who may buy`,
  "PhaseIsPast(uint256)": (phase) => `${nth(phase)} has begun, so its start stays, or has ended, so all of it does`,
  "InvalidPayee()": () => "the payee cannot be the zero address or the sale itself",
  "NotTheAdapter(address)": (account) => `${account} is not the drop's adapter`,
  "FailedCall()": () => "the payee refuses the coins. The sale's owner can name another",
  "NoDrawDue()": () => "no draw is due: the sale is open, is not shuffled, or has been revealed",
  "DrawIsNotReady(uint256)": (block) => `the draw waits for block ${grouped(Number(block))} to pass`,
  "DrawBlockOutOfReach(uint256)": (block) =>
    `block ${grouped(Number(block))} has passed out of reach. Run "nft reveal" again, which chooses another`,
  "DrawBlockInReach(uint256)": (block) => `block ${grouped(Number(block))} is still in reach, so it stays the one`,
  "WrongHeader()": () => "the header is not that of the chosen block",
};

let errors: Interface | undefined;

/** Wei in the chain's coin, exactly. */
export function coinText(wei: bigint): string {
  return formatDecimal(wei, 18);
}

/** A sale's revert data in words. Undefined for an error that is not the sale's. */
export function explainSaleRevert(data: string): string | undefined {
  errors ??= new Interface(Object.keys(SALE_ERRORS).map((signature) => `error ${signature}`));
  try {
    const error = errors.parseError(data);
    return error === null ? undefined : SALE_ERRORS[error.signature]?.([...error.args][0]);
  } catch {
    return undefined;
  }
}
