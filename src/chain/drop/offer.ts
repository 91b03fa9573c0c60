// What an account may buy. The mint page runs this too, so it imports nothing of Node's.
import { timeText, type ListedPhase, type Pass, type Phase } from "../../collection/drop/phases.js";
import { counted, quote } from "../../common/text.js";
import { STOPPED } from "./stopped.js";

export { STOPPED };

/** What decides a purchase, as the chain has it. */
export interface SaleTerms {
  /** The chain's time, in seconds. */
  now: number;
  phases: readonly Phase[];
  paused: boolean;
  closed: boolean;
  /** How many of the reserve are still to be minted, and how many tokens in all. */
  reserveLeft: number;
  left: number;
}

export type Stage = "preparing" | "waiting" | "selling" | "paused" | "ended" | "sold out" | "closed";

/** What an account may buy now. */
export interface DropOffer {
  /** The most tokens. Zero comes with a `reason`. */
  quantity: number;
  reason?: string;
  /** The open phase, or else the next. Its price is that of one token, in wei. */
  phase?: { index: number; name: string; price: bigint; start: number; end: number };
}

type Known = Pick<ListedPhase, "name" | "allowlist" | "passOf">;

/** The index of the phase that is open, or else of the next one. -1 once the last has ended. */
export function phaseAt({ now, phases }: Pick<SaleTerms, "now" | "phases">): number {
  return phases.findIndex(({ end }) => now < end);
}

export function stageOf(sale: SaleTerms): Stage {
  const phase = sale.phases[phaseAt(sale)];
  if (sale.left === 0) return "sold out";
  if (sale.closed) return "closed";
  if (phase === undefined) return "ended";
  if (sale.reserveLeft > 0) return "preparing";
  if (sale.paused) return "paused";
  return sale.now < phase.start ? "waiting" : "selling";
}

/** The chain keeps no names, so a phase that the folder lacks goes by its number. */
export function phaseName(known: readonly Pick<Known, "name">[], index: number): string {
  return known[index]?.name ?? `Phase ${index + 1}`;
}

/**
 * What an account may buy now or why not, and with a quantity the `pass` that `buy` takes.
 *
 * @param known The folder's phases.
 * @param bought What the account has bought in the phase that `phaseAt` gives.
 */
export function offerFor(
  sale: SaleTerms,
  known: readonly Known[],
  account: string,
  bought: number,
): DropOffer & { pass?: Pass } {
  const [stage, index] = [stageOf(sale), phaseAt(sale)];
  const terms = sale.phases[index];
  if (stage === "sold out" || stage === "closed") return { quantity: 0, reason: STOPPED[stage] };
  if (stage === "ended" || terms === undefined) return { quantity: 0, reason: STOPPED.ended };

  const phase = { index, name: phaseName(known, index), price: terms.price, start: terms.start, end: terms.end };
  const refused = (reason: string): DropOffer => ({ quantity: 0, reason, phase });
  if (stage === "preparing" || stage === "paused") return refused(STOPPED[stage]);

  const name = quote(phase.name);
  const opens = stage === "waiting" ? `${name} opens at ${timeText(terms.start)}` : undefined;
  if (!terms.isPublic && known[index] === undefined) {
    return refused(`${name} has an allowlist, which only the collection's folder holds. Use a folder that has it`);
  }
  if (!terms.isPublic && known[index]?.allowlist !== terms.allowlist) {
    return refused(
      `the allowlist of ${name} is not the one on chain. Its owner must launch again, or publish that list`,
    );
  }
  const pass = terms.isPublic ? { limit: 0, proof: [] } : known[index]?.passOf(account);
  if (pass === undefined) {
    const open = sale.phases.find((later, at) => at > index && later.isPublic);
    const wayOn = open === undefined ? "" : `. Anyone may buy from ${timeText(open.start)}`;
    return refused(`${account} is not on the allowlist of ${name}${wayOn}`);
  }
  const limit = pass.limit || terms.perWallet;
  if (opens !== undefined) return refused(`${opens}. This account may then buy ${counted(limit, "token")}`);
  if (bought >= limit) return refused(`${account} has bought its limit of ${counted(limit, "token")} in ${name}`);
  return { quantity: Math.min(limit - bought, sale.left), phase, pass };
}
