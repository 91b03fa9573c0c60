import { expect } from "chai";
import { measureSecondCollection } from "../../bench/gas/second-collection.js";
import { billText } from "../../src/plugin/cost-report.js";

describe("the pets as a chain's second collection", () => {
  for (const [clone, most] of [
    [false, 6_300_000],
    [true, 2_000_000],
  ] as const) {
    it(`take at most ${most} gas ${clone ? "as a clone" : "in full"}`, async () => {
      const bill = await measureSecondCollection(clone);
      expect(Number(bill.gasUsed), billText(bill, false)).to.be.within(1, most);
    });
  }
});
