import { id as hashText, type Contract } from "ethers";
import type { LaunchOptions } from "../../src/chain/launch/index.js";
import { readLayout, readTokens } from "../../src/chain/reader.js";
import type { Standard } from "../../src/collection/config.js";
import { packGroup } from "../../src/traits/packing.js";
import { as, eventsOf, errorIn, useFixture, word, type Evm } from "./evm.js";
import { listOf, sampleCollection } from "./formats.js";
import { jsonIn } from "./launch.js";

export const GOLD_BADGE = hashText("Gold");
export const LEGEND = hashText("A motto that is too long for a word");

/** A trait of every kind and mutability. In storage, Class, Nick and Score have a group each, and the others share one. */
export const TRAITS = {
  Level: { dataType: { type: "decimal", minValue: 1, maxValue: 99 } },
  Class: listOf(["Knight", "Ranger", "Mage"], { mutability: "fixed" }),
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } },
  Rank: listOf(["Page", "Squire", "Lord", "King"], { mutability: 2, bits: 30 }),
  Awake: { dataType: { type: "boolean" } },
  Badge: {
    dataType: { type: "string", valueMappings: { [word(0)]: null, [GOLD_BADGE]: "Gold", [hashText("Iron")]: "Iron" } },
    traitkit: { closed: true },
  },
  Motto: {
    dataType: { type: "string", maxLength: 12, valueMappings: { [LEGEND]: "A motto that is too long for a word" } },
  },
  Gold: { dataType: { type: "decimal", maxValue: 10n ** 40n } },
  Debt: { dataType: { type: "decimal", signed: true } },
  Nick: { dataType: { type: "string", minLength: 2, maxLength: 8 }, tokenOwnerCanUpdateValue: true },
  Score: { dataType: { type: "decimal", maxValue: 1000 }, traitkit: { ownColumn: true } },
};
export type TraitName = keyof typeof TRAITS;
export const KEY = Object.fromEntries(Object.keys(TRAITS).map((name) => [name, hashText(name)])) as Record<
  TraitName,
  string
>;
export const UNKNOWN_KEY = hashText("Unknown");

/** Tokens 1 to 6 are loaded, 7 and 8 have no traits yet, and 9 comes next. Token 4 is `other`'s, the rest `holder`'s. */
export const IDS = [1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n];
export const [BARE, NEXT, MISSING] = [7n, 9n, 50n];

export function presetCollection(evm: Evm, standard: Standard, config: object = {}) {
  const tokens = IDS.map((id) => ({
    id,
    owner: (id === 4n ? evm.other : evm.holder).address,
    ...(id === 2n && { name: "Arthur" }),
    traits: id < BARE ? { Level: 10n * id, Class: "Knight", Rank: "Page", Motto: "Onward", Gold: 100, Score: 0 } : {},
  }));
  const blueprint = standard === "erc721a" ? undefined : ["Level", "Class", "Luck", "Motto"];
  return sampleCollection({ config: { standard, blueprint, ...config }, traits: TRAITS, tokens });
}

type Signer = Evm["admin"];
type Words = Partial<Record<TraitName, string>>;

async function launchPreset(evm: Evm, standard: Standard, config?: object, options?: LaunchOptions) {
  const collection = presetCollection(evm, standard, config);
  const { token, record } = await evm.launch(collection, options);
  const layout = await readLayout(token as never);
  const groupOf = (key: string) => layout.find((trait) => trait.key === key)!.group;
  const is1155 = standard === "erc1155";
  const keyed = (words: Words) =>
    new Map(Object.entries(words).map(([name, value]) => [hashText(name), BigInt(value)]));
  /** A packed load for the ids from `firstId` on, for each group that has a trait given, or else for that of Level. */
  const packs = (firstId: bigint, tokens: Words[]) => {
    const keys = tokens.flatMap((words) => Object.keys(words).map(hashText));
    return [...new Set((keys.length === 0 ? [KEY.Level] : keys).map(groupOf))].map((index) =>
      packGroup({ index, traits: layout.filter(({ group }) => group === index) }, firstId, tokens.map(keyed)),
    );
  };
  return {
    collection,
    token,
    record,
    layout,
    groupOf,
    receiver: await evm.deploy("ProbingReceiver"),
    mint: (to: Signer | Contract, id: bigint, words: Words = {}) =>
      token.mintWithTraits(to, id, 1, Object.keys(words).map(hashText), Object.values(words)),
    burn: (id: bigint, by = evm.holder) => (is1155 ? as(token, by).burn(by, id, 1) : as(token, by).burn(id)),
    transfer: (id: bigint, from: Signer, to: Signer | Contract, by = from) =>
      is1155
        ? as(token, by).safeTransferFrom(from, to, id, 1, "0x")
        : as(token, by)["safeTransferFrom(address,address,uint256)"](from, to, id),
    holds: async (account: Signer | Contract, id: bigint) =>
      is1155 ? (await token.balanceOf(account, id)) > 0n : (await token.ownerOf(id)) === (await account.getAddress()),
    json: async (id: bigint | number) => jsonIn(await token.tokenURI(id)),
    /** One trait's words for these ids; undefined where it is unset. */
    column: async (name: TraitName, ids: (bigint | number)[] = IDS) =>
      (await readTokens(token as never, ids.map(BigInt), [KEY[name]])).map(({ words }) => words.get(KEY[name])),
    /** The words that a token has set, by trait name. */
    wordsOf: async (id: bigint) => {
      const [{ words }] = await readTokens(token as never, [id], Object.values(KEY));
      const set = Object.entries(KEY).filter(([, key]) => words.has(key));
      return Object.fromEntries(set.map(([name, key]) => [name, word(words.get(key)!)]));
    },
    packs,
    /** `packs`, for traits of one group. */
    pack: (firstId: bigint, tokens: Words[]) => {
      const [load, ...others] = packs(firstId, tokens);
      if (others.length > 0) throw new Error("These traits are in several groups.");
      return load;
    },
  };
}

/** A launched preset, with helpers that hide how the standards differ. */
export function usePreset(standard: Standard, config?: object, options?: LaunchOptions) {
  return Object.assign(
    useFixture((evm) => launchPreset(evm, standard, config, options)),
    { standard },
  );
}
export type Preset = ReturnType<typeof usePreset>;

/** Has the receiver make these calls to `token` from its hook while `send` runs. Gives each one's result or error. */
export async function fromHook(
  { receiver, token }: { receiver: Contract; token: Contract },
  calls: [name: string, ...args: unknown[]][],
  send: () => ReturnType<Contract["fn"]>,
): Promise<unknown[][]> {
  for (const [name, ...args] of calls) await receiver.plan(token.interface.encodeFunctionData(name, args));
  const probes = (await eventsOf(send())).filter(([name]) => name === "Probed") as [string, boolean, string][];
  return probes.map(([, success, data], index) =>
    success ? token.interface.decodeFunctionResult(calls[index][0], data).toArray(true) : errorIn(data),
  );
}
