// What calls do, in words for those who sign them. It works from their bytes, and knows nothing of the plan.
import { MaxUint256, ZeroAddress, type Provider, type Result } from "ethers";
import { timeText } from "../../collection/drop/phases.js";
import { counted, inert } from "../../common/text.js";
import { decodeValue, valueText } from "../../traits/codec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { collectionAt } from "../contracts.js";
import { coinText } from "../drop/sale-errors.js";
import { saleAt } from "../drop/state.js";
import { knownRoles } from "../operate/access.js";
import { readLayout, readTokens } from "../reader.js";
import { decodeCall, type SafeCall } from "./calls.js";

export interface Scene {
  token: string;
  traits: readonly Trait[];
  /** The chain as it is, and a fork on which the calls have run. Only first values need the fork. */
  before: Provider;
  after?: Provider;
}

type Write = [id: bigint, key: string, word: string];

const idsFrom = (first: bigint, count: number): bigint[] =>
  Array.from({ length: count }, (_, index) => first + BigInt(index));
const idsIn = (first: bigint, last: bigint): bigint[] => idsFrom(first, Number(last - first) + 1);
const span = (first: bigint, last: bigint): string =>
  first === last ? `token ${first}` : `tokens ${first} to ${last}`;

const SETTERS: Record<string, (args: Result) => Write[]> = {
  setTrait: ([id, key, word]) => [[id, key, word]],
  setTraits: ([id, keys, words]) => [...keys].map((key, index) => [id, key, words[index]]),
  setTraitList: ([key, ids, words]) => [...ids].map((id, index) => [id, key, words[index]]),
  setTraitListUniform: ([key, ids, word]) => [...ids].map((id) => [id, key, word]),
  setTraitRange: ([key, first, words]) => idsFrom(first, words.length).map((id, index) => [id, key, words[index]]),
  setTraitRangeUniform: ([key, first, last, word]) => idsIn(first, last).map((id) => [id, key, word]),
};

/** One line for each thing that the call does. */
export async function describeCall(call: SafeCall, scene: Scene): Promise<string[]> {
  const { name, args, fragment } = decodeCall(call);
  const writes = SETTERS[name]?.(args);
  const lines =
    writes === undefined
      ? await (sentences(call, scene)[name]?.(args) ??
          `Call ${name} with ${fragment.inputs.map((input, index) => `${input.name} ${args[index]}`).join(", ")}`)
      : await describeWrites(writes, scene);
  // A label must not be able to pass for a line of the summary.
  return [lines].flat().map((line) => inert(line).replaceAll("\n", "\\n"));
}

function sentences(
  { to, value }: SafeCall,
  scene: Scene,
): Record<string, (args: Result) => string | string[] | Promise<string | string[]>> {
  const subject = to === scene.token ? "the collection" : "the sale";
  const trait = (key: string): string => nameOf(key, scene);
  const role = (id: string): string => knownRoles(scene.traits).find((known) => known.id === id)?.name ?? id;
  return {
    acceptOwnership: () => `Accept ownership of ${subject}`,
    transferOwnership: ([heir]) =>
      heir === ZeroAddress ? `Take back the offer of ${subject}` : `Offer ownership of ${subject} to ${heir}`,
    grantRole: ([id, account]) => `Give ${account} the ${role(id)} role`,
    revokeRole: ([id, account]) => `Take the ${role(id)} role from ${account}`,
    renounceRole: ([id]) => `Give up the Safe's ${role(id)} role`,
    setRoyalty: ([receiver, points]) => `Set the royalty to ${Number(points) / 100}%, paid to ${receiver}`,
    freezeTrait: ([key]) => `FOR GOOD: freeze ${trait(key)} of every token`,
    freezeTokens: ([ids]) => [...ids].map((id) => `FOR GOOD: freeze token ${id}`),
    freezeMetadata: () => "FOR GOOD: freeze every trait, and how the collection is shown",
    limitTraitChanges: ([key, limit]) => `FOR GOOD: limit ${trait(key)} to ${counted(limit, "change")} a token`,
    refresh: ([first, last]) => `Announce a change of ${last === MaxUint256 ? "every token" : span(first, last)}`,
    defineTraits: ([specs]) => [...specs].map(([key]) => `Add the trait ${trait(key)}`),
    addLabels: ([key, total]) => describeLabels(key, total, scene),
    extendMaxValue: ([key, max]) => `FOR GOOD: let ${trait(key)} go up to ${wordText(key, max, scene)}`,
    keepItemsForGood: () => "FOR GOOD: keep an item's traits when it has no copies",
    tightenSupply: ([id, cap]) => `FOR GOOD: allow at most ${cap} of token ${id} at once`,
    setPresentation: ([renderer, manifest, hosted]) =>
      `Show tokens by the renderer ${renderer}, with the ${hosted ? "links" : "labels, templates, text and art"} stored at ${manifest}`,
    setBlueprintDecoder: ([decoder]) => `Read blueprints with ${decoder === ZeroAddress ? "no decoder" : decoder}`,
    attachDeck: ([, first, last]) => `FOR GOOD: attach stored first values for ${span(first, last)}`,
    sealDeck: ([sale, , size]) => `FOR GOOD: cap the supply at ${size}, which only the sale at ${sale} can mint`,
    mintLots: async ([lots]) => [
      ...[...lots].map(([owner, first, last, amount]) =>
        amount === 0n
          ? `Define ${span(first, last)}, with no copies`
          : `Mint ${amount === 1n ? "" : `${amount} of `}${span(first, last)} to ${owner}`,
      ),
      ...(await describeTokens(
        [...lots].map(([, first, last]) => [first, last]),
        scene,
      )),
    ],
    loadTraits: async ([loads]) => [
      "Give tokens their first values, after which they have:",
      ...(await describeTokens(
        [...loads].map(([, first, last]) => [first, last]),
        scene,
      )),
    ],
    mintReserve: ([owner, count]) => `Mint ${counted(count, "token")} of the reserve to ${owner}`,
    setPayee: ([payee]) => `Pay the sale's takings to ${payee}`,
    setAdapter: ([adapter]) => `Let ${adapter === ZeroAddress ? "no adapter" : adapter} mint without paying the sale`,
    setPaused: ([isPaused]) => `${isPaused ? "Pause" : "Resume"} the sale`,
    setPhases: ([phases]) =>
      [...phases].map(
        ([start, end, price, perWallet, isPublic, allowlist], index) =>
          `Phase ${index + 1}: ${timeText(Number(start))} to ${timeText(Number(end))}, at ${coinText(price)}, ` +
          `${perWallet} a wallet, for ${isPublic ? "anyone" : `the allowlist ${allowlist}`}`,
      ),
    close: () => "FOR GOOD: close the sale",
    withdraw: async () => `Send all that the sale holds to its payee, ${await saleAt(to, scene.before).payee()}`,
    buy: ([, count]) => `Buy ${counted(count, "token")} for ${coinText(value)} of the Safe's coin`,
  };
}

function nameOf(key: string, { traits }: Scene): string {
  return traits.filter((trait) => trait.key === key).map(labelOf)[0] ?? key;
}

function wordText(key: string, word: bigint | undefined, { traits }: Scene): string {
  const trait = traits.find((known) => known.key === key);
  const value = trait && word !== undefined ? decodeValue(trait, word) : undefined;
  if (value === undefined) return word ? `the word ${word}` : "unset";
  return typeof value === "string" ? JSON.stringify(value) : valueText(value);
}

async function describeWrites(writes: readonly Write[], scene: Scene): Promise<string[]> {
  const [ids, keys] = [new Set(writes.map(([id]) => id)), new Set(writes.map(([, key]) => key))];
  const states = await readTokens(collectionAt(scene.token, scene.before), [...ids], [...keys]);
  const byId = new Map(states.map((state) => [state.id, state]));
  return writes.flatMap(([id, key, word]) => {
    const state = byId.get(id);
    if (state?.exists !== true || state.frozen) return [];
    const [was, next] = [state.words.get(key), BigInt(word)].map((one) => wordText(key, one, scene));
    return `${nameOf(key, scene)} of token ${id}: ${was === next ? `stays ${was}` : `${was} to ${next}`}`;
  });
}

/** First values are packed, or lie in the deck, so they are read from the contract that has run the call. */
async function describeTokens(ranges: [first: bigint, last: bigint][], scene: Scene): Promise<string[]> {
  const ids = new Set(ranges.flatMap(([first, last]) => idsIn(first, last)));
  const keys = scene.traits.map(({ key }) => key);
  const states = await readTokens(collectionAt(scene.token, scene.after ?? scene.before), [...ids], keys);
  return states.map(({ id, words }) => {
    const values = [...words].map(([key, word]) => `${nameOf(key, scene)} ${wordText(key, word, scene)}`);
    return `Token ${id}: ${values.join(", ") || "no traits"}`;
  });
}

async function describeLabels(key: string, total: bigint, scene: Scene): Promise<string> {
  const present = (await readLayout(collectionAt(scene.token, scene.before))).find((trait) => trait.key === key);
  const had = present === undefined ? 0 : present.mapped.length || Number(present.max);
  const mappings = [...(scene.traits.find((trait) => trait.key === key)?.mappings ?? [])];
  const added = mappings.filter(([word]) => word !== 0n).slice(had, Number(total));
  const names = added.map(([word]) => wordText(key, word, scene)).join(", ");
  return `Let ${nameOf(key, scene)} have ${counted(total, "label")}${names && `, adding ${names}`}`;
}
