import { expect } from "chai";
import hre from "hardhat";
import { measurePreset } from "../../bench/gas/presets.js";
import type { GasRows } from "../../bench/gas/standard.js";
import { BARE, measureBare, measurePresetTransfers } from "../../bench/gas/transfers.js";
import { PRESETS } from "../../src/chain/contracts.js";
import { STANDARDS } from "../../src/collection/config.js";

const EVERY_PRESET = {
  loadEach: 5_000,
  setList: 540_000,
  rangeEach: 1_300,
  columnRangeEach: 250,
  getTraitValue: 6_500,
};

const TARGETS = {
  erc721: {
    ...EVERY_PRESET,
    mintAndLoadEach: 34_500,
    setTrait: 35_953,
    setEight: 80_000,
    // Counting the supply takes 3,300 of this.
    mintForShort: 108_500,
    mintForCid: 135_000,
  },
  erc721a: { ...EVERY_PRESET, mintAndLoadEach: 12_000, setTrait: 35_953, setEight: 80_000 },
  erc1155: { ...EVERY_PRESET, setTrait: 40_000, mintForCid: 135_000 },
};

// Where the ERC-1155 is dearer than the ERC-721's targets (docs/performance.md says why). These hold it where it is.
const ERC1155_CEILINGS = { setEight: 82_000, mintForShort: 107_700, overBareTransfer: 1_650 };

describe("gas and size", () => {
  for (const standard of STANDARDS) {
    describe(PRESETS[standard], () => {
      let rows: GasRows;
      before(async () => (rows = await measurePreset(standard)));

      const { overBareTransfer, ...ceilings } = standard === "erc1155" ? ERC1155_CEILINGS : { overBareTransfer: 500 };
      for (const [row, most] of Object.entries({ ...TARGETS[standard], ...ceilings })) {
        it(`keeps ${row} within ${most} gas`, () => expect(rows[row as keyof GasRows]).to.be.within(1, most));
      }

      it(`adds at most ${overBareTransfer} gas to the bare token's transfer`, async () => {
        const [ours, bare] = [await measurePresetTransfers(standard), await measureBare(BARE[standard], standard)];
        expect(ours.safeTransfer - bare.safeTransfer).to.be.at.most(overBareTransfer);
        if (standard !== "erc1155") expect(ours.transfer! - bare.transfer!).to.be.at.most(overBareTransfer);
      });

      it("leaves 2 KB of the size limit for the user's own code", async () => {
        const { deployedBytecode } = await hre.artifacts.readArtifact(PRESETS[standard]);
        expect((deployedBytecode.length - 2) / 2).to.be.at.most(22_500);
      });
    });
  }
});
