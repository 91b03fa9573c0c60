import { expect } from "chai";
import { id as hashText } from "ethers";
import { rowsBy } from "../../../src/traits/shuffle.js";
import { returns, useFixture } from "../../support/evm.js";

const seedOf = (index: number) => BigInt.asUintN(160, BigInt(hashText(`seed ${index}`)));
const idsTo = (count: number) => Array.from({ length: count }, (_, index) => BigInt(index));

/** How many standard deviations Pearson's statistic lies from its mean, for counts that should be level. */
function deviation(counts: number[]): number {
  const expected = counts.reduce((sum, count) => sum + count) / counts.length;
  const statistic = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (counts.length - 1)) / Math.sqrt(2 * (counts.length - 1));
}

/** Over many seeds: the row of a few ids, and the distance from each of those rows to that of the next id. */
function worstDeviation(size: number, seeds: number, shuffleOf = rowsBy): number {
  const ids = [0, size >> 1, size - 2].map(BigInt);
  const places = ids.map(() => new Array(size).fill(0));
  const gaps = ids.map(() => new Array(size - 1).fill(0));
  for (let index = 0; index < seeds; index++) {
    const rowOf = shuffleOf({ firstId: 0n, size, seed: seedOf(index) });
    ids.forEach((id, at) => {
      const [row, next] = [Number(rowOf(id)), Number(rowOf(id + 1n))];
      places[at]![row]++;
      gaps[at]![((next - row + size) % size) - 1]++;
    });
  }
  return Math.max(...[...places, ...gaps].map(deviation));
}

describe("the shuffle", () => {
  const f = useFixture(async (evm) => ({ probe: await evm.deploy("ShuffleProbe") }));

  it("is a bijection for every size from 1 to 300, and for samples up to 1,000,000", () => {
    for (const size of [...idsTo(300).map((less) => Number(less) + 1), 1023, 1025, 10_000, 65_537, 1_000_000]) {
      const rowOf = rowsBy({ firstId: 5n, size, seed: seedOf(size) });
      const seen = new Uint8Array(size);
      for (let place = 0; place < size; place++) seen[Number(rowOf(BigInt(5 + place))) - 5] = 1;
      expect(seen.includes(0), `size ${size}`).to.equal(false);
      expect([rowOf(4n), rowOf(BigInt(5 + size))]).to.deep.equal([undefined, undefined]);
    }
  });

  it("is the same in Solidity and TypeScript", async () => {
    for (const size of [1, 2, 3, 5, 16, 17, 225, 226, 300, 10_000, 1_000_000, 2 ** 32 - 1]) {
      const [firstId, seed] = [2n ** 40n - 1n, seedOf(size)];
      const ids = idsTo(Math.min(size, 20)).map(
        (step) => firstId + (step * BigInt(size - 1)) / BigInt(Math.min(size, 20) - 1 || 1),
      );
      await returns(f.probe.rowsOf(firstId, size, seed, ids), ids.map(rowsBy({ firstId, size, seed })));
    }
  });

  for (const [size, seeds] of [
    [3, 400],
    [10, 400],
    [50, 500],
    [240, 1500],
  ] as const) {
    it(`shows no bias in place or in neighbours for ${size} ids`, () => {
      expect(worstDeviation(size, seeds)).to.be.below(4);
    });
  }

  it("is held to a test that an offset fails", () => {
    const offset =
      ({ size, seed }) =>
      (id: bigint) =>
        (id + seed) % BigInt(size);
    expect(worstDeviation(50, 500, offset)).to.be.above(100);
  });
});
