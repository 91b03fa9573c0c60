import { toQuantity, type Log } from "ethers";
import type { ListedPhase } from "../../collection/drop/phases.js";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { lackOfFunds } from "../../rpc/sender/funds.js";
import { offerFor, phaseAt } from "./offer.js";
import { saleAbi } from "./sale-abi.js";
import { coinText } from "./sale-errors.js";
import { catchUp, saleAt, type Drop } from "./state.js";

/** What an account may buy now, or why not. */
export async function readOffer(
  drop: Drop,
  known: readonly ListedPhase[],
  account: string,
): Promise<ReturnType<typeof offerFor>> {
  const index = phaseAt(drop);
  const bought = index === -1 ? 0n : await saleAt(drop.sale, drop.provider).bought(index, account);
  return offerFor(drop, known, account, Number(bought));
}

/** The call by which an account buys, and what it pays in wei. Fails with the reason if it may not. */
export async function planPurchase(
  drop: Drop,
  known: readonly ListedPhase[],
  account: string,
  quantity: number,
  maxPrice?: bigint,
): Promise<{ call: { to: string; data: string; value: string }; paid: bigint }> {
  if (!Number.isSafeInteger(quantity) || quantity < 1) {
    throw new TraitkitError("the quantity is a whole number from 1 on.");
  }
  const { quantity: most, reason, phase, pass } = await readOffer(drop, known, account);
  if (phase === undefined || pass === undefined) throw new TraitkitError(`${reason}.`);
  if (quantity > most) {
    const limit = most === drop.left ? "the drop has" : `${account} may buy`;
    throw new TraitkitError(`${limit} only ${counted(most, "more token")}, not ${quantity}.`);
  }
  if (phase.price > (maxPrice ?? phase.price)) {
    throw new TraitkitError(`a token costs ${coinText(phase.price)} of the chain's coin, which is above maxPrice.`);
  }
  const [paid, balance] = [phase.price * BigInt(quantity), await drop.provider.getBalance(account)];
  if (balance < paid) throw lackOfFunds(account, balance, paid);
  await catchUp(drop);
  const data = saleAbi.encodeFunctionData("buy", [phase.index, quantity, pass.limit, pass.proof]);
  return { call: { to: drop.sale, data, value: toQuantity(paid) }, paid };
}

/** Whether a call buys so many tokens of this drop. */
export function isPurchase({ sale }: Drop, { to, data }: { to?: string; data: string }, quantity: number): boolean {
  const call = to?.toLowerCase() === sale.toLowerCase() ? saleAbi.parseTransaction({ data }) : null;
  return call?.name === "buy" && call.args.quantity === BigInt(quantity);
}

/** The ids that the sale's logs among these tell of. */
export function purchasedIds({ sale }: Drop, logs: readonly Log[]): bigint[] {
  return logs.flatMap((log) => {
    const event = log.address === sale ? saleAbi.parseLog(log) : null;
    const { firstId, quantity } = (event?.args.toObject() ?? {}) as { firstId?: bigint; quantity?: bigint };
    return Array.from({ length: Number(quantity ?? 0) }, (_, index) => (firstId ?? 0n) + BigInt(index));
  });
}
