import { expect } from "chai";
import * as fc from "fast-check";
import { bitsOf, planGroups, recordsPerWord, wordsPerToken } from "../../src/traits/layout.js";
import { packGroup } from "../../src/traits/packing.js";
import { Kind, listBits, storageOf, UNLIMITED } from "../../src/traits/spec.js";
import { MAX_WORD, wordToHex } from "../../src/traits/word.js";
import { listOf } from "../support/formats.js";
import { traitOf, traitsOf } from "../support/importing.js";

const number = (bits: number, rest = {}) => ({
  dataType: { type: "decimal", maxValue: 2n ** BigInt(bits) - 2n },
  ...rest,
});
const numbers = (widths: number[]) =>
  traitsOf(Object.fromEntries(widths.map((bits, index) => [`t${index}`, number(bits)])));

describe("storageOf", () => {
  const SHAPES: [string, object, object][] = [
    ["255 numbers in 8 bits", number(8), { kind: Kind.Number, bits: 8, changeLimit: UNLIMITED }],
    ["256 numbers in 9, as one pattern means unset", { dataType: { type: "decimal", maxValue: 255 } }, { bits: 9 }],
    [
      "a negative bound in two's complement",
      { dataType: { type: "decimal", signed: true, minValue: -1, maxValue: 1 } },
      { bits: 2, min: MAX_WORD },
    ],
    ["an unbounded number in a word of its own", { dataType: { type: "decimal" } }, { kind: Kind.WideNumber, bits: 1 }],
    ["free text in a word of its own", { dataType: { type: "string" } }, { kind: Kind.Text, bits: 1 }],
    [
      "a boolean in 2 bits",
      { dataType: { type: "boolean" }, traitkit: { mutability: "fixed" } },
      { bits: 2, changeLimit: 0 },
    ],
    ["a numbered list with room", listOf(["a", "b", "c"]), { kind: Kind.List, bits: 4, max: 3n, zeroClears: false }],
    [
      "a list with keys of its own",
      { dataType: { type: "string", valueMappings: { "0x0": null, "0xff": "a" } }, traitkit: { closed: true } },
      { kind: Kind.KeyedList, mapped: [255n], zeroClears: true },
    ],
  ];
  for (const [shape, entry, storage] of SHAPES) {
    it(`stores ${shape}`, () => expect(storageOf(traitOf(entry))).to.deep.include(storage));
  }

  it("gives a list room for a quarter more, and five at least", () => {
    expect([2, 3, 50, 52].map(listBits)).to.deep.equal([3, 4, 6, 7]);
  });

  it("refuses more labels than the bits hold", () => {
    expect(() => storageOf(traitOf(listOf(["a", "b", "c", "d"], { bits: 2 })))).to.throw(
      "has 4 labels, and 2 bits hold 3",
    );
  });
});

describe("planGroups", () => {
  it("packs eight 6-bit traits at five tokens a word", () => {
    expect(wordsPerToken(numbers(Array(8).fill(6)))).to.equal(0.2);
  });

  it("splits a record that would waste half a word", () => {
    expect(planGroups(numbers([80, 50])).map(bitsOf)).to.deep.equal([80, 50]);
  });

  it("keeps apart an own column, and what holders write", () => {
    const traits = traitsOf({
      a: number(2, { traitkit: { ownColumn: true } }),
      b: number(2),
      c: number(2, { tokenOwnerCanUpdateValue: true }),
      d: number(2),
    });
    expect(planGroups(traits).map((group) => group.map(({ name }) => name))).to.deep.equal([["b", "d"], ["c"], ["a"]]);
  });

  it("puts no more traits in a group than one transaction can define", () => {
    const groups = planGroups(numbers(Array(256).fill(200)));
    expect(Math.max(...groups.map((group) => group.length))).to.be.at.most(127);
  });

  it("places every trait once, in a record that fits a word", async () => {
    await fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 96 }), { maxLength: 20 }), (widths) => {
        const traits = numbers(widths);
        const groups = planGroups(traits);
        expect(groups.flat()).to.deep.equal(traits);
        expect(groups.filter((group) => bitsOf(group) > 254)).to.deep.equal([]);
      }),
      { seed: 1, numRuns: 50 },
    );
  });
});

describe("packGroup", () => {
  it("puts each value at its token's place, one above its minimum, and leaves the rest zero", async () => {
    const tokens = fc.array(fc.array(fc.option(fc.bigInt({ min: 0n })), { minLength: 3, maxLength: 3 }), {
      minLength: 1,
    });
    const widths = fc.array(fc.integer({ min: 1, max: 80 }), { minLength: 3, maxLength: 3 });
    await fc.assert(
      fc.property(widths, fc.bigInt({ min: 0n, max: 2n ** 255n }), tokens, (bits, firstId, seeds) => {
        const traits = numbers(bits).map(storageOf);
        const values = seeds.map((row) =>
          row.map((seed, at) => (seed === null ? null : seed % (traits[at]!.max + 1n))),
        );
        const maps = values.map(
          (row) => new Map(row.flatMap((value, at) => (value === null ? [] : [[traits[at]!.key, value] as const]))),
        );
        const { words, lastId } = packGroup({ index: 0, traits }, firstId, maps);

        const size = bits.reduce((sum, width) => sum + width);
        const perWord = BigInt(recordsPerWord(size));
        values.forEach((row, index) => {
          const id = firstId + BigInt(index);
          const at = Number(id / perWord - firstId / perWord);
          let shift = (id % perWord) * BigInt(size + 1);
          row.forEach((value, trait) => {
            const cell = BigInt.asUintN(bits[trait]!, words[at]! >> shift);
            expect(cell).to.equal(value === null ? 0n : value + 1n);
            words[at]! -= cell << shift;
            shift += BigInt(bits[trait]!);
          });
        });
        expect([lastId, new Set(words)]).to.deep.equal([firstId + BigInt(values.length - 1), new Set([0n])]);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it("lists wide values beside the words, and marks them as set", () => {
    const trait = storageOf(traitOf({ dataType: { type: "decimal" } }));
    const load = packGroup({ index: 3, traits: [trait] }, 0n, [new Map(), new Map([[trait.key, 0n]])]);
    expect(load).to.deep.include({ group: 3, words: [0b0100n], wideValues: [wordToHex(0n)] });
  });

  it("refuses a value that would spill into its neighbour", () => {
    const trait = storageOf(traitOf(number(2)));
    expect(() => packGroup({ index: 0, traits: [trait] }, 0n, [new Map([[trait.key, 3n]])])).to.throw(RangeError);
  });
});
