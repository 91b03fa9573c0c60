import { placeOf, wordsOf, type Token } from "../../collection/token.js";
import { runsOf } from "../../common/batches.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { packGroup, type Group, type TraitLoad } from "../../traits/packing.js";
import { Kind, type TraitStorage } from "../../traits/spec.js";
import type { Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import { rendererAbi } from "../presentation/manifest.js";
import type { DeckPlan } from "./deck-plan.js";
import type { LaunchPlan } from "./plan.js";
import { sizeOf } from "./trait-plan.js";

/** The calls that define traits, add labels, raise maxima and lower limits, in the order in which they must be mined. */
export function traitJobs({ traits }: LaunchPlan, to: string): Job[] {
  const defining = traits.newGroups.map(({ traits: members }) => {
    const specs = members.map((spec) => ({ ...spec, max: spec.kind === Kind.KeyedList ? 0n : spec.max }));
    return singleCall("Defining traits", to, collectionAbi.encodeFunctionData("defineTraits", [specs]));
  });
  const limiting = traits.tightening.map(({ key, changeLimit }) =>
    singleCall("Defining traits", to, collectionAbi.encodeFunctionData("limitTraitChanges", [key, changeLimit])),
  );
  const raising = traits.raising.map(({ key, max }) =>
    singleCall("Raising maxima", to, collectionAbi.encodeFunctionData("extendMaxValue", [key, max])),
  );
  return [...defining, ...traits.growing.map(({ trait, has }) => labelJob(trait, has, to)), ...raising, ...limiting];
}

function labelJob(trait: TraitStorage, has: number, to: string): Job {
  const label = "Adding labels";
  const encode = (total: number, words: bigint[]): string =>
    collectionAbi.encodeFunctionData("addLabels", [trait.key, total, words.map(wordToHex)]);
  if (trait.kind === Kind.List) return singleCall(label, to, encode(sizeOf(trait), []));
  const request: Job["request"] = (start, end) => ({
    to,
    data: encode(has + end, trait.mapped.slice(has + start, has + end)),
  });
  return { label, count: trait.mapped.length - has, request, ordered: true };
}

/** Stores chunks as contract code, through the renderer at `to`. */
export function storeJob(label: string, chunks: readonly Uint8Array[], to: string): Job {
  const request: Job["request"] = (start, end) => ({
    to,
    data: rendererAbi.encodeFunctionData("store", [chunks.slice(start, end)]),
  });
  return { label, count: chunks.length, request, needsNoRole: true };
}

/** Mints the missing tokens, each in the same transaction as its traits, and loads what existing ones lack. */
export function tokenJobs(plan: LaunchPlan, to: string): Job[] {
  const { collection, traits, toMint, toLoad, deck, account } = plan;
  const minting = tokenJob("Minting", toMint, to, (tokens) => {
    const loads = loadsOf(tokens, traits.groups, collection.document.traits, deck.rows);
    return collectionAbi.encodeFunctionData("mintLots", [lotsOf(tokens, account), loads]);
  });
  const loading = toLoad.map(({ group, tokens: open }) =>
    tokenJob("Loading traits", open, to, (tokens) =>
      collectionAbi.encodeFunctionData("loadTraits", [loadsOf(tokens, [group], collection.document.traits)]),
    ),
  );
  return [...loading, { ...minting, most: plan.maxMints, ordered: collection.config.standard === "erc721a" }];
}

function tokenJob(label: string, tokens: readonly Token[], to: string, encode: (tokens: Token[]) => string): Job {
  return {
    label,
    count: tokens.length,
    request: (start, end) => ({ to, data: encode(tokens.slice(start, end)) }),
    placeOf: (index) => placeOf(tokens[index] as Token),
  };
}

function follows(before: Token, token: Token): boolean {
  return token.id === before.id + 1n;
}

function lotsOf(
  tokens: readonly Token[],
  account: string,
): { to: string; firstId: bigint; lastId: bigint; amount: bigint }[] {
  return runsOf(tokens, (a, b) => follows(a, b) && a.owner === b.owner && a.amount === b.amount).map((run) => {
    const [{ id, owner = account, amount = 1n }] = run;
    return { to: owner, firstId: id, lastId: id + BigInt(run.length - 1), amount };
  });
}

/** Leaves out the records that have a row. Loads of one range stay together, so that the contract seals it once. */
function loadsOf(
  tokens: readonly Token[],
  groups: readonly Group[],
  traits: readonly Trait[],
  rows?: DeckPlan["rows"],
): TraitLoad[] {
  const hasRow = (group: Group, { id }: Token): boolean => rows?.get(group.index)?.has(id) === true;
  return runsOf(
    tokens.filter((token) => token.traits.size > 0),
    (a, b) => follows(a, b) && groups.every((group) => hasRow(group, a) === hasRow(group, b)),
  ).flatMap((run) => {
    const loaded = groups.filter((group) => !hasRow(group, run[0]));
    const words = loaded.length === 0 ? [] : run.map((token) => wordsOf(traits, token.traits));
    return loaded.map((group) => packGroup(group, run[0].id, words));
  });
}
