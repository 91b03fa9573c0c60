import { ZeroAddress } from "ethers";
import type { AccessPlan, Operator } from "../operate/access.js";
import { findSealedDeck, saleAt, saleCall } from "./state.js";

/** Adds to a handover's plan the same step for the drop's sale, which has an owner of its own. */
export async function withSale(
  plan: AccessPlan,
  step: { heir: string } | "accept" | "cancel",
  { record, provider, account }: Operator,
): Promise<AccessPlan> {
  const deck = await findSealedDeck(record.token.address, provider);
  if (deck === undefined || deck.sale !== record.sale?.address) return plan;
  const sale = saleAt(deck.sale, provider);
  const [owner, offeredTo, payee] = await Promise.all([sale.owner(), sale.pendingOwner(), sale.payee()]);
  const [jobs, notes] = [[...plan.jobs], [...plan.notes]];
  if (step === "accept") {
    if (offeredTo === account) jobs.push(saleCall("Accepting ownership", deck.sale, "acceptOwnership"));
    return { ...plan, jobs };
  }
  const heir = step === "cancel" ? ZeroAddress : step.heir;
  if (owner === account && offeredTo !== heir) jobs.push(saleCall("Ownership", deck.sale, "transferOwnership", heir));
  if (step !== "cancel" && owner !== heir) {
    notes.push(
      owner === account
        ? `The sale changes hands too: ${heir} accepts it by the same call, to ${deck.sale}.`
        : `The sale stays with its own owner, ${owner}.`,
    );
  }
  if (step !== "cancel" && payee === account) {
    notes.push(
      `The takings go to ${account}. "nft roles accept" moves them to ${heir}, unless the folder has a drop.payee.`,
    );
  }
  return { ...plan, jobs, notes };
}
