import { TraitkitError } from "../../common/errors.js";
import { counted, grouped } from "../../common/text.js";
import type { Job } from "../../rpc/sender/job.js";
import { phaseAt } from "./offer.js";
import { coinText } from "./sale-errors.js";
import { catchUp, requireSaleOwner, saleCall, type Drop } from "./state.js";

/** The calls that a step of a sale needs, none if it is done, and what is true once they are mined. */
export interface SalePlan {
  jobs: Job[];
  effect: string;
}

export function planPause(drop: Drop, account: string, isPaused: boolean): SalePlan {
  const verb = isPaused ? "pause" : "resume";
  if (drop.closed) throw new TraitkitError(`the sale is closed for good, so there is nothing to ${verb}.`);
  const effect = isPaused ? "The sale is paused. Its phases still end on time." : "The sale is not paused.";
  if (drop.paused === isPaused) return { jobs: [], effect };
  requireSaleOwner(drop, account, `${verb} it`);
  return { jobs: [saleCall(isPaused ? "Pausing" : "Resuming", drop.sale, "setPaused", isPaused)], effect };
}

export async function planClose(drop: Drop, account: string): Promise<SalePlan> {
  const unsold = drop.left === 0 ? "" : `, and ${counted(drop.left, "token")} will never be minted`;
  const effect = `The sale is closed for good, with ${grouped(drop.sold)} sold${unsold}.`;
  if (drop.closed) return { jobs: [], effect };
  if (phaseAt(drop) !== -1) requireSaleOwner(drop, account, "close it before its last phase ends");
  await catchUp(drop);
  return { jobs: [saleCall("Closing", drop.sale, "close")], effect };
}

export function planWithdrawal({ sale, balance, withdrawn, payee }: Drop): SalePlan {
  if (balance === 0n) return { jobs: [], effect: `The sale holds nothing, and has paid out ${coinText(withdrawn)}.` };
  const effect = `${payee} has received ${coinText(balance)} of the chain's coin.`;
  return { jobs: [saleCall("Withdrawing", sale, "withdraw")], effect };
}
