import type { Provider } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { formatDecimal } from "../../traits/decimal.js";
import { highestRaise, Kind } from "../../traits/spec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import type { ChainTrait } from "../reader.js";
import { FIRST_RELEASE, firstReleaseKind } from "../released/code.js";

/** Whether the document gives a number a higher `maxValue` than the contract has, over the same `minValue`. */
export function isRaised(trait: Trait, present: ChainTrait): boolean {
  const isNumber = trait.type === "decimal" && (present.kind === Kind.Number || present.kind === Kind.WideNumber);
  return isNumber && BigInt.asUintN(256, trait.min) === present.min && trait.max > maxOf(trait, present);
}

/** Why the contract would refuse a raised maximum, if it would. */
export function raisingFault(trait: Trait, present: ChainTrait): string | undefined {
  if (present.frozen || present.changeLimit === 0) {
    return `is ${present.frozen ? "frozen for good" : "fixed"}, so its maxValue cannot rise. ${wayBack(trait, present)}`;
  }
  const highest = highestRaise(trait.min, maxOf(trait, present), present.bits);
  if (present.kind === Kind.WideNumber || trait.max <= highest) return undefined;
  return (
    `has ${counted(present.bits, "bit")} in the contract, so the highest maxValue that fits is ` +
    `${formatDecimal(highest, trait.decimals)}. Use that, or add a new trait`
  );
}

/** Fails if a maximum is raised on a contract that has no function for it. */
export async function requireRaisable(
  traits: readonly Trait[],
  onChain: readonly ChainTrait[],
  address: string,
  provider: Provider,
): Promise<void> {
  for (const present of onChain) {
    const trait = traits.find(({ key }) => key === present.key);
    if (trait === undefined || !isRaised(trait, present)) continue;
    if ((await firstReleaseKind(provider, address)) === undefined) return;
    throw new TraitkitError(
      `traits.json: the maxValue of ${labelOf(trait)} cannot rise, because the contract is of release ` +
        `${FIRST_RELEASE}, whose bounds are final. ${wayBack(trait, present)}.`,
    );
  }
}

function maxOf({ signed }: Trait, { max }: ChainTrait): bigint {
  return signed ? BigInt.asIntN(256, max) : max;
}

function wayBack(trait: Trait, present: ChainTrait): string {
  return `Set it back to ${formatDecimal(maxOf(trait, present), trait.decimals)}, or add a new trait`;
}
