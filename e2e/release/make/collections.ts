import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toBeHex } from "ethers";
import { putFiles } from "../../../test/support/formats.js";

/** The folders that are launched to their end, and what each has in collection.json besides the common part. */
export const LAUNCHED = {
  erc721: { standard: "erc721", blueprint: ["Class", "Level"] },
  erc721a: { standard: "erc721a" },
  erc1155: { standard: "erc1155", blueprint: ["Class", "Level"] },
  "erc1155-hosted": { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{id}.json" } },
};

/** The folders whose launch is killed, each with an account of its own, and the call that it had just signed. */
export const CUT_OFF = {
  "cut-off-presenting": { standard: "erc1155", account: 3, call: "setPresentation" },
  "cut-off-minting": { standard: "erc721a", account: 4, call: "mintLots" },
};

const labelsOf = (first: number, ...labels: (string | null)[]) =>
  Object.fromEntries(labels.map((label, index) => [toBeHex(first + index, 32), label]));

const TRAITS = {
  Class: {
    dataType: { type: "string", valueMappings: labelsOf(1, "Knight", "Mage") },
    traitkit: { closed: true, mutability: "fixed" },
  },
  Weapon: {
    dataType: {
      type: "string",
      valueMappings: labelsOf(0, null, "Sword", 'A "bow" with a name of more than 32 bytes'),
    },
    traitkit: { closed: true, mutability: 3 },
  },
  Level: {
    dataType: { type: "decimal", minValue: 1, maxValue: 99 },
    validateOnSale: "requireUintGte",
    traitkit: { displayType: "number", displayMax: 99 },
  },
  Luck: {
    dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 },
    traitkit: { ownColumn: true },
  },
  Gold: { displayName: "Coins", dataType: { type: "decimal" } },
  Awake: { dataType: { type: "boolean" } },
  Born: { dataType: { type: "epochSeconds" } },
  Motto: { dataType: { type: "string" }, tokenOwnerCanUpdateValue: true },
};

const TOKENS = [
  {
    id: 1,
    traits: { Class: "Knight", Weapon: "Sword", Level: 1, Luck: -2.5, Gold: 0, Awake: false, Born: 1706659200 },
  },
  { id: 2, name: "Ælfwynn", traits: { Class: "Mage", Level: 2, Motto: "Überall" }, extra: { dna: "a1" } },
  { id: 3, traits: { Class: "Mage", Weapon: 'A "bow" with a name of more than 32 bytes', Level: 3, Gold: 5e12 } },
  { id: 4, owner: `0x${"4".repeat(40)}`, traits: { Class: "Knight", Level: 4, Awake: true } },
];

const picture = (fill: string) => `<svg xmlns="http://www.w3.org/2000/svg"><circle r="9" fill="${fill}"/></svg>\n`;

/** Writes what a user brings to `nft import`: a trait of every type, and four tokens. */
export function writeSource(dir: string, standard: string): void {
  const tokens = TOKENS.map(({ traits, extra, ...token }) => ({
    ...{ ...token, ...extra, ...(standard === "erc1155" && { amount: token.id }) },
    attributes: Object.entries(traits).map(([name, value]) => ({ trait_type: name, value })),
  }));
  putFiles(dir, { "traits.json": JSON.stringify({ traits: TRAITS }), "tokens.json": JSON.stringify(tokens) });
}

/** Edits an imported folder as its owner would: templates, a royalty, local pictures, and the fields of `config`. */
export function complete(dir: string, config: object): void {
  const path = join(dir, "collection.json");
  const templates = { name: "Hero #{id}", description: "Bears: {trait:Weapon}", image: "art/{trait:Class}.svg" };
  const edited = { ...JSON.parse(readFileSync(path, "utf8")), templates, royalty: { basisPoints: 250 }, ...config };
  writeFileSync(path, `${JSON.stringify(edited, null, 2)}\n`);
  putFiles(dir, { "art/Knight.svg": picture("gray"), "art/Mage.svg": picture("blue") });
}
