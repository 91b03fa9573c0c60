import { expect } from "chai";
import { id as hashText } from "ethers";
import * as fc from "fast-check";
import { PRESETS } from "../../../src/chain/contracts.js";
import { readLayout } from "../../../src/chain/reader.js";
import { STANDARDS } from "../../../src/collection/config.js";
import { wordsOf } from "../../../src/collection/token.js";
import { buildBlueprint, encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { packGroup } from "../../../src/traits/packing.js";
import { as, refuses, returns, useFixture, word } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";
import { jsonIn } from "../../support/launch.js";

const number = (dataType: object, rest: object = {}) => ({ dataType: { type: "decimal", ...dataType }, ...rest });
const FIXED = { traitkit: { mutability: "fixed" } };

const TRAITS = {
  Curse: {
    dataType: { type: "string", valueMappings: { [word(0)]: "None", [word(1)]: "Toad" } },
    traitkit: { closed: true, mutability: "fixed" },
  },
  Scars: number({ maxValue: 9, valueMappings: { [word(0)]: null } }, FIXED),
  Born: number({ maxValue: 9 }, { traitkit: { mutability: "fixed", ownColumn: true } }),
  Level: number({ minValue: 1, maxValue: 99, valueMappings: { [word(0)]: null } }),
  Rank: listOf(["Page", "King"], { mutability: 2 }),
  Debt: number({ signed: true, maxValue: -1 }),
  Nick: { dataType: { type: "string" }, tokenOwnerCanUpdateValue: true },
  Dye: { ...listOf(["Red", "Blue"], { mutability: 1 }), tokenOwnerCanUpdateValue: true },
};
const KEY = Object.fromEntries(Object.keys(TRAITS).map((name) => [name, hashText(name)]));
const BLUEPRINT = ["Curse", "Scars", "Born", "Level", "Rank", "Nick"];

for (const standard of STANDARDS) {
  describe(`first values on ${PRESETS[standard]}`, () => {
    const f = useFixture(async (evm) => {
      const tokens = [1, 2, 3].map((id) => ({ id, owner: evm.holder.address }));
      const config = { standard, templates: {}, blueprint: standard === "erc721a" ? undefined : BLUEPRINT };
      const collection = sampleCollection({ config, traits: TRAITS, tokens });
      const { token } = await evm.launch(collection);
      return { token, traits: collection.document.traits, layout: await readLayout(token as never) };
    });

    const wordsFor = (values: object) => wordsOf(f.traits, new Map(Object.entries(values)));
    /** A load for each group that the first token has a value in. */
    function loadsOf(firstId: bigint, ...tokens: object[]) {
      const words = tokens.map(wordsFor);
      const groups = new Set(f.layout.filter(({ key }) => words[0]!.has(key)).map(({ group }) => group));
      const traitsIn = (index: number) => f.layout.filter(({ group }) => group === index);
      return [...groups].map((index) => packGroup({ index, traits: traitsIn(index) }, firstId, words));
    }
    const lotOf = (firstId: bigint, lastId = firstId) => ({ to: f.holder, firstId, lastId, amount: 1 });

    const PATHS = [
      (id: bigint, values: object) => f.token.mintLots([lotOf(id)], loadsOf(id, values)),
      (id: bigint, values: object) => {
        const words = wordsFor(values);
        return f.token.mintWithTraits(f.holder, id, 1, [...words.keys()], [...words.values()].map(word));
      },
      (id: bigint, values: object) =>
        f.token.mintFor(f.holder, 1, encodeMintingBlob(id, buildBlueprint(f.traits, BLUEPRINT, values as never))),
    ].slice(0, standard === "erc721a" ? 2 : 3);

    const stateOf = async (id: bigint) => ({
      left: await Promise.all(Object.values(KEY).map((key) => f.token.changesLeft(id, key))),
      fingerprint: await f.token.getStateFingerprint(id),
      json: jsonIn(await f.token.tokenURI(id)),
    });

    it("closes a fixed trait on every path, whether the mint gave it a mapped zero or left it out", async () => {
      for (const [index, mint] of PATHS.entries()) {
        const id = 4n + BigInt(index);
        await mint(id, { Curse: "None", Level: 1n });
        for (const name of ["Curse", "Born"]) await returns(f.token.changesLeft(id, KEY[name]), 0);
        for (const values of [{ Curse: "Toad" }, { Born: 1n }]) {
          const loads = loadsOf(id, values);
          await refuses(f.token.loadTraits(loads), "TraitsAlreadyLoaded", loads[0]!.group, id);
        }
      }
    });

    it("gives the same changesLeft, fingerprint and JSON for the same traits, by whichever path", async () => {
      const small = fc.bigInt({ min: 0n, max: 2n });
      const values = {
        Curse: fc.constantFrom("None", "Toad"),
        Scars: small.map((scars) => scars + 1n),
        Born: small,
        Level: small.map((level) => level + 1n),
        Rank: fc.constantFrom("Page", "King"),
        Nick: fc.constantFrom("Al", "Bo"),
      };
      let id = 4n;
      const property = fc.asyncProperty(fc.subarray(BLUEPRINT), fc.record(values), async (names, all) => {
        const states = [];
        for (const mint of PATHS) {
          await mint(id, Object.fromEntries(names.map((name) => [name, all[name]])));
          states.push(await stateOf(id++));
        }
        for (const state of states.slice(1)) expect(state).to.deep.equal(states[0]);
      });
      await fc.assert(property, { seed: 7496, numRuns: 12, examples: [[[], {} as never]] });
    });

    it("leaves a token of the same mint open if no load has it, and a trait that is added later", async () => {
      await f.token.mintLots([lotOf(4n, 5n)], loadsOf(4n, { Level: 1n }));
      await returns(Promise.all([4, 5].map((id) => f.token.changesLeft(id, KEY.Born))), [0, 1]);
      const [key, spec] = [hashText("Late"), (await f.token.getTraitInfo(KEY.Born)).spec.toObject()];
      await f.token.defineTraits([{ ...spec, key }]);
      await returns(f.token.changesLeft(4, key), 1);
    });

    it("closes a group that was written before the mint's first values, as a child's default is", async () => {
      await f.token.setTrait(1, KEY.Nick, word("Al"));
      await f.token.mintLots([], loadsOf(1n, { Level: 1n }));
      await returns(f.token.changesLeft(1, KEY.Dye), 1);
    });

    it("takes a loaded zero for unset where zero clears, so that writing zero succeeds", async () => {
      const [load] = loadsOf(1n, { Scars: 1n });
      // A cell is one more than its value, so the cell of 1 is 2, and half of that is a zero that is set.
      await f.token.loadTraits([{ ...load, words: [load!.words[0]! >> 1n] }]);
      await f.token.loadTraits(loadsOf(2n, { Curse: "None" }));
      await f.token.setTrait(1, KEY.Scars, word(0));
      expect(await stateOf(1n)).to.deep.equal(await stateOf(2n));
      await refuses(f.token.setTrait(1, KEY.Scars, word(1)), "NoChangesLeft", 1, KEY.Scars);
    });

    it("lets no holder hold up a reveal or lose a first value by it, with a write or a burn", async () => {
      const held = as(f.token, f.holder);
      await held.setTrait(1, KEY.Nick, word("Mine"));
      await held.setTrait(2, KEY.Dye, word(1));
      await (standard === "erc1155" ? held.burn(f.holder, 3, 1) : held.burn(3));
      await returns(Promise.all([1, 2].map((id) => f.token.changesLeft(id, KEY.Dye))), [2, 0]);

      const first = { Nick: "First", Dye: "Blue" };
      const loads = loadsOf(1n, first, first, first);
      await f.token.loadTraits(loads);
      const [, , values] = await f.token.readTraits([1, 2, 3], [KEY.Nick, KEY.Dye]);
      expect([...values]).to.deep.equal([...["Mine", 2], ...["First", 1], ...[0, 0]].map(word));
      await returns(Promise.all([1, 2].map((id) => f.token.changesLeft(id, KEY.Dye))), [1, 0]);
      await refuses(f.token.loadTraits(loads), "TraitsAlreadyLoaded", loads[0]!.group, 1);
    });

    if (standard !== "erc721a") {
      it("forgets with a burn that a record was waiting for its load", async () => {
        await f.token.setTrait(1, KEY.Rank, word(1));
        const held = as(f.token, f.holder);
        await (standard === "erc1155" ? held.burn(f.holder, 1, 1) : held.burn(1));
        await PATHS[1]!(1n, { Level: 1n });
        await returns(f.token.changesLeft(1, KEY.Rank), 2);
      });
    }

    it("adjusts wherever setTrait would: from unset to below a negative maximum, and down to a mapped zero", async () => {
      await f.token.adjustTrait(1, KEY.Debt, -5);
      await refuses(f.token.adjustTrait(1, KEY.Debt, 5), "TraitValueOutOfBounds", KEY.Debt, word(0));
      for (const step of [1, -1]) await f.token.adjustTrait(1, KEY.Level, step);
      await returns(f.token.getTraitValues(1, [KEY.Debt, KEY.Level]), [word(-5), word(0)]);
      await refuses(f.token.adjustTrait(1, KEY.Level, -1), "TraitValueOutOfBounds", KEY.Level, word(-1));
    });
  });
}
