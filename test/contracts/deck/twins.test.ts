import { expect } from "chai";
import { id as keyOf, type Contract } from "ethers";
import { PRESETS } from "../../../src/chain/contracts.js";
import { packGroup } from "../../../src/traits/packing.js";
import { launchWithDeck, row, seeded } from "../../support/deck.js";
import { errorIn, eventsOf, refusalOf, useFixture, word } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";

const TRAITS = {
  Class: listOf(["Knight", "Ranger", "Mage"], { mutability: "fixed" }),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 3 } },
  Rank: listOf(["Page", "Lord", "King"], { mutability: 2 }),
  Scars: { dataType: { type: "decimal", maxValue: 3, valueMappings: { [word(0)]: null } } },
  Born: listOf(["Spring", "Summer", "Autumn"], { mutability: "fixed", ownColumn: true }),
  Gold: { dataType: { type: "decimal" } },
};
const NAMES = Object.keys(TRAITS);
const KEYS = NAMES.map(keyOf);
/** Token 1 is launched. All but the last of the others have rows. */
const IDS = [1, 2, 3, 4, 5, 6, 7];
const RUNS = Number(process.env.DECK_RUNS ?? 3);
const STEPS = 45;

for (const standard of ["erc721", "erc721a"] as const) {
  describe(`a ${PRESETS[standard]} with a deck, and its twin in storage`, () => {
    const f = useFixture(async (evm) => {
      const tokens = [{ id: 1, traits: { Class: "Mage" } }];
      const collection = sampleCollection({ config: { standard, firstValues: "code" }, traits: TRAITS, tokens });
      return { deck: await launchWithDeck(evm, collection), twin: (await evm.launch(collection)).token };
    });

    /** What every view answers, undecoded, or the error with which it refuses. */
    function viewsOf(token: Contract, id: number, key: string) {
      const calls = [
        ["readTraits", IDS, KEYS],
        ["getTraitValues", id, KEYS],
        ["getTraitValue", id, key],
        ["changesLeft", id, key],
        ...["getStateFingerprint", "tokenURI", "tokenFrozen"].map((name) => [name, id]),
      ] as [string, ...unknown[]][];
      return Promise.all(
        calls.map(([name, ...args]) => {
          const params = [{ to: token.target, data: token.interface.encodeFunctionData(name, args) }];
          return f.provider.request({ method: "eth_call", params }).catch(({ data }) => errorIn(data));
        }),
      );
    }

    for (let run = 0; run < RUNS; run++) {
      it(`cannot be told apart after random calls, run ${run}`, async () => {
        const random = seeded(`${standard} ${run}`);
        const below = (bound: number) => Number(random(bound));
        const { token, groups, attach } = f.deck;
        const rows = IDS.map(() =>
          row(Object.fromEntries(NAMES.filter(() => below(5) > 0).map((name) => [name, 1 + below(3)]))),
        );
        const [wide, narrow] = [true, false].map((is) =>
          groups.filter(({ traits }) => (traits[0].key === keyOf("Gold")) === is),
        );
        for (const group of narrow) await attach(group, 2n, rows.slice(2));
        let [next, taken] = [2, 0];

        async function mintNext() {
          const lastId = Math.min(6, next + below(3));
          const mint = (on: Contract, loaded: typeof groups) =>
            on.mintLots(
              [[f.admin, next, lastId, 1]],
              loaded.map((group) => packGroup(group, BigInt(next), rows.slice(next, lastId + 1))),
            );
          // An intended difference: a load can leave a frozen trait out, and a row cannot.
          const refusal = await refusalOf(mint(token, wide));
          if (refusal !== undefined) return expect(refusal[0]).to.be.oneOf(["DeckHasFrozenTrait", "InvalidTraitLoad"]);
          await mint(f.twin, groups);
          next = lastId + 1;
        }

        function someCall(id: number, key: string): [string, ...unknown[]] {
          const [value, other] = [word(below(5)), word(below(4))];
          const isUsed = id < next || id === 7;
          const calls: [number, string, ...unknown[]][] = [
            [6, "setTrait", id, key, value],
            [2, "setTraits", id, [key, KEYS[1]], [value, other]],
            [2, "adjustTrait", id, key, below(3) - 1],
            [2, "compareAndSetTrait", id, key, other, value],
            [2, "setTraitList", key, [id, 2], [value, other]],
            [2, "setTraitListUniform", key, [3, id], value],
            [2, "setTraitRange", key, id, [value, other]],
            [3, "setTraitRangeUniform", key, id, id + below(5), value],
            [2, "loadTraits", [packGroup(groups[below(groups.length)], BigInt(id), [rows[0]])]],
            [isUsed ? 3 : 0, "mintWithTraits", f.admin, id, 1, [key], [value]],
            [isUsed ? 2 : 0, "mintLots", [[f.admin, id, id, 1]], []],
            [2, "burn", id],
            [1, "transferFrom", f.admin, f.admin, id],
            [1, "freezeTokens", [id]],
            [2, "limitTraitChanges", key, below(3)],
            [below(2), "freezeTrait", key],
            [below(8) === 0 ? 1 : 0, "freezeMetadata"],
          ];
          const weighted = calls.flatMap(([weight, ...call]) => Array(weight).fill(call));
          return weighted[below(weighted.length)];
        }

        const outcome = (on: Contract, [name, ...args]: [string, ...unknown[]]) =>
          eventsOf(on[name](...args)).catch(({ data }) => errorIn(data)[0]);
        const compare = async (id: number, key: string, after: string) =>
          expect(await viewsOf(token, id, key), after).to.deep.equal(await viewsOf(f.twin, id, key));

        for (let step = 0; step < STEPS; step++) {
          const [id, key] = [IDS[below(IDS.length)], KEYS[below(KEYS.length)]];
          if (next <= 6 && step % 5 === 0) await mintNext();
          const call = someCall(id, key);
          const result = await outcome(token, call);
          const expected = await outcome(f.twin, call);
          // A load for an id that has a row and no token is wrong twice over, and the row is found first.
          const isEarly = call[0] === "loadTraits" && id >= next && result === "TraitsAlreadyLoaded";
          expect(isEarly ? "TokenDoesNotExist" : result, `step ${step}: ${call[0]}`).to.deep.equal(expected);
          if (Array.isArray(result)) taken++;
          await compare(id, key, `step ${step}: ${call[0]}`);
        }
        for (const id of IDS) await compare(id, KEYS[id % KEYS.length], "at the end");
        expect(taken).to.be.above(3);
        expect((await token.deckPageFor(0, 2)).page).to.not.equal((await f.twin.deckPageFor(0, 2)).page);
      });
    }
  });
}
