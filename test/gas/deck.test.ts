import { expect } from "chai";
import { measureDeckLoad, measureDeckUse } from "../../bench/gas/deck.js";

const TARGETS = {
  getTraitValue: 15_000,
  shuffledValue: 18_000,
  getTraitValues: 43_000,
  firstWrite: 66_000,
  laterWrite: 35_953,
};

describe("the deck's gas", () => {
  // The deck's share is the same on both presets, and ERC721A mints these in a few transactions.
  it("loads 8 fixed traits of 10,000 tokens within 1,600 gas each", async () => {
    expect(await measureDeckLoad("erc721a", 10_000)).to.be.within(1_296, 1_600);
  });

  for (const standard of ["erc721", "erc721a"] as const) {
    describe(standard, () => {
      let rows: Awaited<ReturnType<typeof measureDeckUse>>;
      before(async () => (rows = await measureDeckUse(standard)));
      for (const [row, most] of Object.entries(TARGETS)) {
        it(`keeps ${row} within ${most} gas`, () => expect(rows[row as keyof typeof rows]).to.be.within(1, most));
      }
    });
  }
});
