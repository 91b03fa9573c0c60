import { expect } from "chai";
import { onChain } from "../../bench/gas/presets.js";
import { launch } from "../../src/chain/launch/index.js";
import { STANDARDS } from "../../src/collection/config.js";
import { importCollection } from "../../src/import/index.js";

describe("the import's estimate of a small collection, which is nearly all deployment", () => {
  for (const standard of STANDARDS) {
    it(`is within 3% of its launch as an ${standard}`, async () => {
      const { collection, report } = await importCollection("examples/pets.csv", { standard });
      const { gasUsed } = await onChain("default", ({ signer }) => launch("", collection, signer, { temporary: true }));
      expect(report.estimatedGas.total / Number(gasUsed)).to.be.within(0.97, 1.03);
    });
  }
});
