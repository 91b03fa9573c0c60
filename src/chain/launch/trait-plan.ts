import { id as hashText } from "ethers";
import { groupBy } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import { stringifyJson } from "../../common/json.js";
import { counted } from "../../common/text.js";
import { planGroups } from "../../traits/layout.js";
import type { Group } from "../../traits/packing.js";
import { highestIn, Kind, storageOf, UNLIMITED, type TraitStorage } from "../../traits/spec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { ascending } from "../../traits/word.js";
import type { DeploymentRecord } from "../deployment-record.js";
import type { ChainTrait } from "../reader.js";
import { isRaised, raisingFault } from "./maxima.js";

/** What it takes to bring the contract's traits up to the document. */
export interface TraitPlan {
  /** Every group, as it will be. */
  groups: Group[];
  /** Those of them that the contract lacks. */
  newGroups: Group[];
  /** Traits that gain labels or mapped words, and how many they have by then. */
  growing: { trait: TraitStorage; has: number }[];
  /** Traits whose change limit falls. */
  tightening: TraitStorage[];
  /** Numbers whose maximum rises. */
  raising: TraitStorage[];
  /** The keys of the traits that are frozen. */
  frozen: Set<string>;
  meanings: DeploymentRecord["meanings"];
}

/** Compares the document with the contract, and explains any difference that the contract cannot take. */
export function planTraits(
  traits: readonly Trait[],
  onChain: readonly ChainTrait[],
  launched: DeploymentRecord["meanings"],
  relabel = false,
  split: (traits: readonly Trait[]) => Trait[][] = planGroups,
): TraitPlan {
  const meanings = Object.fromEntries(traits.map((trait) => [trait.key, meaningOf(trait, Infinity)]));
  const frozen = new Set(onChain.filter((trait) => trait.frozen).map((trait) => trait.key));
  const plan: TraitPlan = { groups: [], newGroups: [], growing: [], tightening: [], raising: [], frozen, meanings };

  for (const [index, members] of groupBy(onChain, (trait) => trait.group)) {
    const stored = members.map((present) => {
      const wanted = compare(traits, present, relabel && !present.frozen ? undefined : launched[present.key]);
      if (sizeOf(wanted) > sizeOf(present)) plan.growing.push({ trait: wanted, has: sizeOf(present) });
      if (wanted.changeLimit < present.changeLimit) plan.tightening.push(wanted);
      if (!isList(wanted) && wanted.max !== present.max) plan.raising.push(wanted);
      return wanted;
    });
    plan.groups.push({ index, traits: stored });
  }

  for (const members of split(traits.filter(({ key }) => !onChain.some((present) => present.key === key)))) {
    const group = { index: plan.groups.length, traits: members.map(storageOf) };
    plan.groups.push(group);
    plan.newGroups.push(group);
    for (const trait of group.traits) if (trait.mapped.length > 0) plan.growing.push({ trait, has: 0 });
  }
  return plan;
}

/** Fails if the document would read or write stored words as other values than it did at the last launch. */
export function requireSameMeanings(traits: readonly Trait[], launched: DeploymentRecord["meanings"]): void {
  const trait = traits.find((candidate) => isRelabelled(candidate, launched[candidate.key]));
  if (trait === undefined) return;
  throw new TraitkitError(
    `traits.json: the type, decimals or a label of ${labelOf(trait)} changed since the launch, so its stored values ` +
      'would be misread. Put that back, or run "nft launch --relabel" first.',
  );
}

/** How many labels or mapped words the contract knows a trait to have. */
export function sizeOf(trait: TraitStorage): number {
  return trait.kind === Kind.List ? Number(trait.max) : trait.mapped.length;
}

function compare(
  traits: readonly Trait[],
  present: ChainTrait,
  launched?: { mapped: number; hash: string },
): TraitStorage {
  const trait = traits.find(({ key }) => key === present.key);
  if (trait === undefined) {
    throw new TraitkitError(
      `traits.json lacks the trait with the key ${present.key}, which the contract has. A trait cannot be removed, ` +
        "and its name is its key: put it back, and change its displayName to show it differently.",
    );
  }
  const rises = isRaised(trait, present);
  const refusal = rises ? raisingFault(trait, present) : undefined;
  if (refusal !== undefined) throw new TraitkitError(`traits.json: ${labelOf(trait)} ${refusal}.`);
  // The width is the contract's, whatever the present labels or bounds would need.
  const keepsWidth = trait.closed || (present.kind === Kind.Number && trait.max <= highestIn(trait.min, present.bits));
  const wanted = storageOf(keepsWidth && trait.bits === undefined ? { ...trait, bits: present.bits } : trait);
  const fault =
    faultOf(wanted, rises ? { ...present, max: wanted.max } : present) ??
    (isRelabelled(trait, launched)
      ? "would give stored values another meaning: its type, decimals or an existing label changed. " +
        (present.frozen
          ? "It is frozen for good, so put that back"
          : "Add new labels at the end, or pass --relabel if tokens are meant to show the new text")
      : undefined);
  if (fault !== undefined) throw new TraitkitError(`traits.json: ${labelOf(trait)} ${fault}.`);
  return wanted;
}

function isList({ kind }: TraitStorage): boolean {
  return kind === Kind.List || kind === Kind.KeyedList;
}

function faultOf(wanted: TraitStorage, present: ChainTrait): string | undefined {
  const permanent = "which cannot change after the launch. Put that back, or add a new trait";
  if (wanted.kind !== present.kind)
    return `differs from the contract in its type, bounds or kind of mapping keys, ${permanent}`;
  if (!isList(wanted) && (wanted.min !== present.min || wanted.max !== present.max))
    return "has other bounds than the contract, and all that can change is that a maxValue rises. Put that back, or add a new trait";
  if (wanted.bits !== present.bits) return `has ${counted(present.bits, "bit")} in the contract, ${permanent}`;
  if (wanted.holderCanUpdate !== present.holderCanUpdate)
    return `differs from the contract in tokenOwnerCanUpdateValue, ${permanent}`;
  if (wanted.zeroClears !== present.zeroClears)
    return `differs from the contract in whether zero is mapped, ${permanent}`;
  if (sizeOf(wanted) < sizeOf(present) || present.mapped.some((word, index) => word !== wanted.mapped[index])) {
    return "lacks or reorders valueMappings that the contract has. They can only be added to, at the end";
  }
  if (present.frozen && sizeOf(wanted) > sizeOf(present)) return "is frozen for good, so it takes no new labels";
  if (wanted.changeLimit <= present.changeLimit || present.changeLimit === UNLIMITED) return undefined;
  return `cannot become more changeable. Set its mutability back to ${present.changeLimit === 0 ? '"fixed"' : present.changeLimit}`;
}

function isRelabelled(trait: Trait, launched?: { mapped: number; hash: string }): boolean {
  return launched !== undefined && meaningOf(trait, launched.mapped).hash !== launched.hash;
}

// The contract knows words, not what they stand for. Without this hash, a re-import that numbers the labels anew
// would turn every token's traits into other ones without a word.
function meaningOf(trait: Trait, most: number): { mapped: number; hash: string } {
  const mappings = [...trait.mappings];
  const isNumbered = mappings.every(([word]) => word <= mappings.length);
  const first = (isNumbered ? mappings.sort(([a], [b]) => ascending(a, b)) : mappings).slice(0, most);
  return { mapped: first.length, hash: hashText(stringifyJson([trait.type, trait.signed, trait.decimals, first])) };
}
