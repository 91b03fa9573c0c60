import { emits, refuses, returns, UNSET, word } from "../../support/evm.js";
import { KEY, MISSING, type Preset } from "../../support/preset.js";

const [LOWEST, HIGHEST] = [-(2n ** 255n), 2n ** 255n - 1n];

export function shouldBehaveLikeAtomicTraits(p: Preset): void {
  const adjusts = async (key: string, delta: bigint | number, result: bigint | number) =>
    emits(p.token.adjustTrait(1, key, delta), ["TraitUpdated", key, 1, word(result)], ["MetadataUpdate", 1]);
  const overshoots = (key: string, delta: bigint | number, result: bigint | number) =>
    refuses(p.token.adjustTrait(1, key, delta), "TraitValueOutOfBounds", key, word(result));

  describe("writes that depend on the present value", () => {
    it("lets only the first of two writers who saw the same value win", async () => {
      await p.token.compareAndSetTrait(1, KEY.Level, word(10), word(11));
      const late = p.token.compareAndSetTrait(1, KEY.Level, word(10), word(12));
      await refuses(late, "TraitValueChanged", 1, KEY.Level, word(11));
      await returns(p.token.getTraitValue(1, KEY.Level), word(11));
    });

    it("counts an unset trait as zero", async () => {
      await p.token.compareAndSetTrait(1, KEY.Awake, UNSET, word(1));
      await adjusts(KEY.Luck, -150, -150);
    });

    it("adds up to each bound and no further", async () => {
      await adjusts(KEY.Level, 89, 99);
      await overshoots(KEY.Level, 1, 100);
      await adjusts(KEY.Level, -98, 1);
      await overshoots(KEY.Level, -1, 0);
      await adjusts(KEY.Luck, -1000, -1000);
      await overshoots(KEY.Luck, -1, -1001);
      await adjusts(KEY.Luck, 2000, 1000);
      await adjusts(KEY.Gold, 0, 100);
      await overshoots(KEY.Gold, -101, -1);
    });

    it("does not let a number that fills its word wrap around", async () => {
      await adjusts(KEY.Debt, HIGHEST, HIGHEST);
      await overshoots(KEY.Debt, 1, LOWEST);
      await adjusts(KEY.Debt, LOWEST, -1);
      await overshoots(KEY.Debt, LOWEST, HIGHEST);
    });

    it("adds only to a number of a token that exists", async () => {
      for (const key of [KEY.Rank, KEY.Badge, KEY.Motto])
        await refuses(p.token.adjustTrait(1, key, 1), "TraitIsNotANumber", key);
      await refuses(p.token.adjustTrait(MISSING, KEY.Level, 1), "TokenDoesNotExist", MISSING);
    });
  });
}
