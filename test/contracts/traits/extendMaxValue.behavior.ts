import { emits, refuses, returns, word } from "../../support/evm.js";
import { KEY, UNKNOWN_KEY, type Preset } from "../../support/preset.js";
import { numberSpec } from "./TraitRegistry.behavior.js";

export function shouldExtendMaxValues(p: Preset): void {
  describe("a number's maximum", () => {
    const refused = (key: string, max: number | bigint) =>
      refuses(p.token.extendMaxValue(key, word(max)), "InvalidMaximum", key);

    it("rises as far as its width allows, and leaves values as they are", async () => {
      const fingerprint = await p.token.getStateFingerprint(1);
      await refused(KEY.Level, 128);
      await emits(p.token.extendMaxValue(KEY.Level, 127), ["TraitMetadataURIUpdated"]);
      await p.token.extendMaxValue(KEY.Level, 127);
      await returns(p.token.getStateFingerprint(1), fingerprint);
      await p.token.setTrait(1, KEY.Level, word(127));
      await refuses(p.token.setTrait(1, KEY.Level, word(128)), "TraitValueOutOfBounds", KEY.Level, word(128));
      await returns(p.token.getTraitValues(1, [KEY.Level, KEY.Rank]), [word(127), word(1)]);
    });

    it("rises for a wide number, and through zero for a signed one", async () => {
      await p.token.extendMaxValue(KEY.Gold, word(2n ** 255n));
      await p.token.setTrait(1, KEY.Gold, word(2n ** 255n));
      await p.token.defineTraits([{ ...numberSpec(UNKNOWN_KEY), bits: 4, min: word(-9), max: word(-2) }]);
      await refused(UNKNOWN_KEY, 6);
      await p.token.extendMaxValue(UNKNOWN_KEY, 5);
      await p.token.setTrait(1, UNKNOWN_KEY, word(5));
    });

    it("never falls or wraps, and is not for a list, text, a boolean, or a fixed or frozen trait", async () => {
      for (const max of [98, 0, -1, 2n ** 255n - 1n]) await refused(KEY.Level, max);
      await refused(KEY.Gold, 1);
      await refused(KEY.Debt, -1);
      for (const key of [KEY.Rank, KEY.Motto]) await refused(key, 20);
      await refused(KEY.Awake, 2);
      await p.token.limitTraitChanges(KEY.Level, 0);
      await refused(KEY.Level, 100);
      await p.token.freezeTrait(KEY.Luck);
      await refuses(p.token.extendMaxValue(KEY.Luck, 1001), "TraitIsFrozen", KEY.Luck);
    });
  });
}
