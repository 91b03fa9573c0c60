import { expect } from "chai";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { as, returns, word } from "../../support/evm.js";
import { BARE, KEY, NEXT, usePreset } from "../../support/preset.js";

describe("a child of a preset", () => {
  const p = usePreset("erc1155", { contract: "RuledERC1155" });
  const refusesWith = (call: Promise<unknown>, name: string, id: number | bigint) =>
    expect(call).to.be.revertedWithCustomError(p.token, name).withArgs(id);
  const lotOf = (amount: number) => [{ to: p.holder, firstId: NEXT, lastId: NEXT, amount }];

  // Token 5 has Level 50, and shares a storage word with token 4, which has 40.
  const SETTERS: Record<string, (level: number) => Promise<unknown>> = {
    setTrait: (level) => p.token.setTrait(5, KEY.Level, word(level)),
    setTraits: (level) => p.token.setTraits(5, [KEY.Luck, KEY.Level], [word(1), word(level)]),
    adjustTrait: (level) => p.token.adjustTrait(5, KEY.Level, level - 50),
    compareAndSetTrait: (level) => p.token.compareAndSetTrait(5, KEY.Level, word(50), word(level)),
    setTraitList: (level) => p.token.setTraitList(KEY.Level, [4, 5], [word(level), word(level)]),
    setTraitListUniform: (level) => p.token.setTraitListUniform(KEY.Level, [4, 5], word(level)),
    setTraitRange: (level) => p.token.setTraitRange(KEY.Level, 4, [word(level), word(level)]),
    "setTraitRangeUniform over whole words": (level) => p.token.setTraitRangeUniform(KEY.Level, 1, 5, word(level)),
    _setTrait: (level) => p.token.setOwn(5, KEY.Level, word(level)),
  };
  for (const [name, set] of Object.entries(SETTERS)) {
    it(`holds ${name} to its rule, but for the value that is there already`, async () => {
      await refusesWith(set(49), "LevelMustRise", 5);
      for (const level of [50, 51]) await set(level);
      await returns(p.token.getTraitValue(5, KEY.Level), word(51));
    });
  }

  it("holds first values to its rule on every path", async () => {
    const values = { Level: word(61) };
    await refusesWith(p.mint(p.holder, NEXT, values), "StartsTooHigh", NEXT);
    await refusesWith(p.token.mintLots(lotOf(1), [p.pack(NEXT, [values])]), "StartsTooHigh", NEXT);
    await refusesWith(p.token.mintFor(p.holder, 1, encodeMintingBlob(NEXT, "61,,,")), "StartsTooHigh", NEXT);
    await refusesWith(p.token.loadTraits([p.pack(BARE, [{}, values])]), "StartsTooHigh", BARE + 1n);
  });

  it("sees every mint end", async () => {
    const mints = [
      () => p.token.mint(p.holder, NEXT, 13),
      () => p.token.mintBatch(p.holder, [1, NEXT], [1, 13], "0x"),
      () => p.token.mintLots(lotOf(13), []),
      () => p.token.mintWithTraits(p.holder, NEXT, 13, [], []),
      () => p.token.mintFor(p.holder, 13, encodeMintingBlob(NEXT, "1,,,")),
    ];
    for (const mint of mints) await refusesWith(mint(), "UnluckyAmount", NEXT);
  });

  it("changes no supply by an update from zero to zero", async () => {
    await p.token.updateFromZeroToZero([1, NEXT], [5, 5]);
    await returns(Promise.all([1, NEXT].map((id) => p.token["totalSupply(uint256)"](id))), [1, 0]);
  });

  it("can count the copies of all ids", async () => {
    await p.token.mintBatch(p.holder, [1, NEXT], [4, 10], "0x");
    await as(p.token, p.holder).burnBatch(p.holder, [1, NEXT], [5, 3]);
    await returns(p.token["totalSupply()"](), 8 + 14 - 8);
  });
});
