import { expect } from "chai";
import { PRESETS } from "../../src/chain/contracts.js";
import { shouldBehaveLikePreset } from "../../test/contracts/presets/preset.behavior.js";
import { KEY, usePreset } from "../../test/support/preset.js";

for (const standard of ["erc721", "erc721a"] as const) {
  describe(`${PRESETS[standard]} with first values in code`, () => {
    const preset = usePreset(standard, { firstValues: "code" });

    it("has rows for the tokens with traits", async () => {
      for (const key of [KEY.Level, KEY.Class, KEY.Rank, KEY.Score]) {
        const { firstId, lastId } = await preset.token.deckPageFor(preset.groupOf(key), 1);
        expect([firstId, lastId]).to.deep.equal([1n, 6n]);
      }
    });
    if (standard === "erc721") {
      it("mints a lot of burned ids again when a trait of their former rows is frozen", async () => {
        for (const id of [1n, 2n]) await preset.burn(id);
        await preset.token.freezeTrait(KEY.Level);
        await preset.token.mintLots([[preset.holder, 1, 2, 1]], []);
        expect(await preset.wordsOf(1n)).to.deep.equal({});
      });
    }
    shouldBehaveLikePreset(preset);
  });
}
