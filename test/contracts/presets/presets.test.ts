import { STANDARDS } from "../../../src/collection/config.js";
import { PRESETS } from "../../../src/chain/contracts.js";
import { usePreset } from "../../support/preset.js";
import { shouldBehaveLikePreset } from "./preset.behavior.js";

for (const standard of STANDARDS) {
  describe(PRESETS[standard], () => shouldBehaveLikePreset(usePreset(standard)));
}
