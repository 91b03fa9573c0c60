import { expect } from "chai";
import { id as hashText } from "ethers";
import { readTokens } from "../../../src/chain/reader.js";
import { packDeck, rowBytesOf, rowsPerBlock, unpackRows } from "../../../src/traits/deck.js";
import { launchWithDeck, seeded } from "../../support/deck.js";
import { refuses, useFixture } from "../../support/evm.js";
import { sampleCollection } from "../../support/formats.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";

const ROWS = 40;

describe("rows of the deck", () => {
  const f = useFixture((evm) => launchWithDeck(evm, sampleCollection({ traits: {}, tokens: [] })));

  for (let bytes = 1; bytes <= 32; bytes++) {
    it(`hold and check their values at a width of ${bytes}, across two blocks`, async () => {
      const random = seeded(`width ${bytes}`);
      // One group fills its last byte, as far as a record can, and the other has a single bit there.
      const groups = [Math.min(254, 8 * bytes), Math.max(2, 8 * bytes - 7)].map((total, index) => {
        const count = Math.ceil(total / 90);
        const traits = Array.from({ length: count }, (_, at) => {
          const bits = Math.floor((total + at) / count);
          const max = random(2n ** BigInt(bits) - 2n);
          return { ...numberSpec(hashText(`${index} ${at}`), { bits, max }), mapped: [] };
        });
        return { index, traits };
      });
      const firstId = BigInt(rowsPerBlock(groups[0]) - 3);
      const ids = Array.from({ length: ROWS }, (_, at) => firstId + BigInt(at));
      const model = ids.map(() => {
        const specs = groups.flatMap(({ traits }) => traits).filter(() => random(5) > 0n);
        return new Map(specs.map(({ key, max }) => [key, random(3) === 0n ? max : random(max + 1n)]));
      });

      for (const group of groups) {
        expect(rowBytesOf(group)).to.equal(bytes);
        await f.token.defineTraits(group.traits);
        for (const { key, max } of group.traits) {
          const spoilt = model.with(3 + Number(random(ROWS - 3)), new Map([[key, max + 1n]]));
          await refuses(f.attach(group, firstId, spoilt), "InvalidDeckPage", group.index, firstId + 3n);
        }
        await f.attach(group, firstId, model);
        const own = model.map(
          (words) => new Map([...words].filter(([key]) => group.traits.some((one) => one.key === key))),
        );
        expect(packDeck(group, firstId, model).flatMap(({ data }) => unpackRows(group, data))).to.deep.equal(own);
      }
      await f.token.mintLots([[f.holder, firstId, ids.at(-1), 1]], []);
      const states = await readTokens(f.token as never, ids, [...(await f.token.getTraitKeys())]);
      expect(states.map(({ words }) => words)).to.deep.equal(model);
    });
  }
});
