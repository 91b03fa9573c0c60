import { expect } from "chai";
import { dataLength } from "ethers";
import { PRESETS } from "../../src/chain/contracts.js";
import { STANDARDS } from "../../src/collection/config.js";
import { shouldBehaveLikePreset } from "../../test/contracts/presets/preset.behavior.js";
import { usePreset } from "../../test/support/preset.js";

for (const standard of STANDARDS) {
  describe(`a clone of ${PRESETS[standard]}`, () => {
    const preset = usePreset(standard, undefined, { clone: true });

    it("is 45 bytes", async () => expect(dataLength((await preset.token.getDeployedCode())!)).to.equal(45));
    shouldBehaveLikePreset(preset);
  });
}
