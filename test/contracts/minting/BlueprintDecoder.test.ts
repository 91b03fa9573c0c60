import { expect } from "chai";
import { toUtf8Bytes } from "ethers";
import * as fc from "fast-check";
import { blueprintFields } from "../../../src/chain/presentation/blueprint.js";
import { CodeStore } from "../../../src/chain/presentation/code-store.js";
import { buildBlueprint } from "../../../src/traits/blueprint.js";
import { encodeValue } from "../../../src/traits/codec.js";
import { traitKey } from "../../../src/traits/trait.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { anyTrait, entriesOf, someValues } from "../../support/arbitraries.js";
import { refuses, returns, useFixture, word, type Evm } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";

const TRAITS = {
  Power: { dataType: { type: "decimal" } },
  Element: listOf(["fire", "water"]),
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2 } },
  Awake: { dataType: { type: "boolean" } },
  Motto: { dataType: { type: "string" } },
};
type Name = keyof typeof TRAITS;

const HIGHEST = 2n ** 255n - 1n;
const cents = (scaled: bigint) => String(scaled).replace(/\d\d$/, ".$&");

const READ: [Name, string, bigint | number | string][] = [
  ["Power", "0", 0],
  ["Power", String(MAX_WORD), MAX_WORD],
  ["Luck", "3", 300],
  ["Luck", "-0.5", -50],
  ["Luck", "1.20", 120],
  ["Luck", cents(HIGHEST), HIGHEST],
  ["Luck", cents(-HIGHEST - 1n), -HIGHEST - 1n],
  ["Awake", "true", 1],
  ["Awake", "false", 0],
  ["Motto", "é".repeat(16), "é".repeat(16)],
];
const REFUSED: Record<Name, string[]> = {
  Power: ["-1", "1.0", "1e3", "0x1", " 1", "+1", "1/", "1:", String(MAX_WORD + 1n)],
  Element: ["Water", "water ", "1"],
  Luck: ["-", ".5", "-.5", "5.", "1.234", "1..2", "1.-2", "--1", cents(HIGHEST + 1n), cents(-HIGHEST - 2n)],
  Awake: ["1", "TRUE"],
  Motto: ["x".repeat(33), "ab\0"],
};

async function deployDecoder({ deploy }: Evm, traits: object, renderer: Awaited<ReturnType<Evm["deploy"]>>) {
  const collection = sampleCollection({ config: { blueprint: Object.keys(traits) }, traits, tokens: [] });
  const store = new CodeStore(await renderer.getAddress());
  const { fields, hash } = blueprintFields(collection, store);
  await renderer.store([...store.chunks.values()]);
  const decoder = await deploy("BlueprintDecoder", fields);
  const decode = (text: string) => decoder.decodeBlueprint(toUtf8Bytes(text));
  return { decoder, decode, hash, traits: collection.document.traits };
}

describe("BlueprintDecoder", () => {
  const f = useFixture(async (evm) => {
    const renderer = await evm.deploy("TraitRenderer");
    return { renderer, ...(await deployDecoder(evm, TRAITS, renderer)) };
  });
  const only = (name: Name, text: string) =>
    f.decode(
      Object.keys(TRAITS)
        .map((each) => (each === name ? text : ""))
        .join(","),
    );

  it("reads values in the collection's order, and leaves empty ones out", async () => {
    const keys = ["Power", "Element", "Motto"].map(traitKey);
    await returns(f.decode("100,water,,,2"), [keys, [word(100), word(2), word("2")]]);
    for (const empty of ["", ",,,,"]) await returns(f.decode(empty), [[], []]);
  });

  it("reads each type up to its extremes", async () => {
    for (const [name, text, value] of READ) await returns(only(name, text), [[traitKey(name)], [word(value)]]);
  });

  it("refuses what is not spelled as its type demands", async () => {
    for (const [name, texts] of Object.entries(REFUSED) as [Name, string[]][]) {
      for (const text of texts) await refuses(only(name, text), "InvalidBlueprintValue", traitKey(name), text);
    }
  });

  it("refuses too few or too many values", async () => {
    for (const text of ["1", ",,,", ",,,,,", "1,fire,1,true,a,b"])
      await refuses(f.decode(text), "WrongBlueprintLength", 5);
  });

  it("has the hash by which a launch knows that it is up to date", () => returns(f.decoder.FIELDS_HASH(), f.hash));

  it("reads what buildBlueprint writes, for random documents", async () => {
    let compared = 0;
    for (const random of await fc.sample(fc.array(anyTrait, { minLength: 3, maxLength: 8 }), {
      seed: 3,
      numRuns: 12,
    })) {
      const { decode, traits } = await deployDecoder(f, entriesOf(random), f.renderer);
      for (const all of await fc.sample(someValues(random), { seed: 4, numRuns: 6 })) {
        const given = traits.filter(({ name }) => (all[name] ?? "") !== "" && !String(all[name]).includes(","));
        const values = new Map(given.map(({ name }) => [name, all[name]]));
        const words = given.map((trait) => word(encodeValue(trait, all[trait.name])));
        const blueprint = buildBlueprint(
          traits,
          traits.map(({ name }) => name),
          values,
        );
        await returns(decode(blueprint), [given.map(({ key }) => key), words]);
        compared += given.length;
      }
    }
    expect(compared).to.be.above(150);
  });
});
