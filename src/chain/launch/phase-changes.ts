import { id as hashText } from "ethers";
import { termsOf, timeText, type ListedPhase, type Phase } from "../../collection/drop/phases.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { quote } from "../../common/text.js";
import { phaseAt, phaseName, type SaleTerms } from "../drop/offer.js";

/** What a deployment record keeps of a phase. */
export function hashOfPhase({ start, end, price, perWallet, isPublic, allowlist }: Phase): string {
  return hashText([start, end, price, perWallet, isPublic, allowlist].join());
}

/**
 * The phases to set, or undefined if the chain's stay. Only those are taken from the folder that it has changed since
 * the last launch, of which `last` has the hashes. Fails on what the sale would refuse.
 */
export function changedPhases(
  folder: readonly ListedPhase[],
  last: readonly string[],
  sale: SaleTerms & { latestEnd: number },
  reporter: Reporter,
): Phase[] | undefined {
  const hashAt = (phases: readonly Phase[], index: number): string | undefined =>
    phases[index] && hashOfPhase(phases[index]);
  const nameAt = (index: number): string => quote(phaseName(folder, index));
  const places = Array.from({ length: Math.max(folder.length, sale.phases.length) }, (_, index) => index);
  const next = places.flatMap((index) => {
    const isEdited = hashAt(folder, index) !== last[index];
    if (!isEdited && hashAt(folder, index) !== hashAt(sale.phases, index)) {
      reporter.note(`Left alone: the phase ${nameAt(index)}, changed on chain since the launch.`);
    }
    const phase = (isEdited ? folder : sale.phases)[index];
    return phase === undefined ? [] : [termsOf(phase)];
  });
  const differing = places.filter((index) => hashAt(next, index) !== hashAt(sale.phases, index));
  if (differing.length === 0) return undefined;

  const refuse = (reason: string): never => {
    throw new TraitkitError(`collection.json, drop.phases: ${reason}.`);
  };
  if (sale.closed || phaseAt(sale) === -1)
    refuse("the sale is over, so its phases and lists cannot change. Put them back");
  for (const index of differing) {
    const [old, name] = [sale.phases[index], nameAt(index)];
    if (old === undefined || sale.now < old.start) continue;
    if (old.end <= sale.now) refuse(`${name} has ended, so neither its terms nor its list can change. Put them back`);
    if (next[index]?.start !== old.start)
      refuse(`${name} has begun, so it stays, with its start of ${timeText(old.start)}`);
  }
  if (next.some(({ end }) => end > sale.latestEnd)) {
    refuse(`no phase can end after ${timeText(sale.latestEnd)}, 90 days past the end that the sale was launched with`);
  }
  const overlap = next.findIndex(({ start }, index) => start < (next[index - 1]?.end ?? 0));
  if (overlap !== -1)
    refuse(`${nameAt(overlap)} would overlap the phase before it, as one of them was changed on chain`);
  if (phaseAt({ ...sale, phases: next }) === -1) {
    refuse('every phase would be in the past, which ends the sale for good. To do that, run "nft drop <dir> close"');
  }
  return next;
}
