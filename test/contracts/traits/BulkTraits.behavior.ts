import { expect } from "chai";
import { MAX_WORD } from "../../../src/traits/word.js";
import { emits, refuses, word } from "../../support/evm.js";
import { BARE, KEY, MISSING, NEXT, UNKNOWN_KEY, type Preset } from "../../support/preset.js";

export function shouldBehaveLikeBulkTraits(p: Preset): void {
  const none = undefined;
  /** The four setters, each giving tokens 1 and 2 one value. */
  const everySetter = (key: string, value: string) => [
    () => p.token.setTraitList(key, [1, 2], [value, value]),
    () => p.token.setTraitListUniform(key, [1, 2], value),
    () => p.token.setTraitRange(key, 1, [value, value]),
    () => p.token.setTraitRangeUniform(key, 1, 2, value),
  ];

  describe("writing many tokens", () => {
    it("gives a list in any order its own values", async () => {
      const sent = p.token.setTraitList(KEY.Level, [BARE, 2], [word(7), word(2)]);
      await emits(sent, ["MetadataUpdate", BARE], ["MetadataUpdate", 2], ["TraitUpdatedList", KEY.Level, [BARE, 2]]);
      expect(await p.column("Level")).to.deep.equal([10n, 2n, 30n, 40n, 50n, 60n, 7n, none]);
    });

    it("gives a list one value", async () => {
      const uniform = ["TraitUpdatedListUniformValue", KEY.Gold, [6, 1], word(5)];
      await emits(
        p.token.setTraitListUniform(KEY.Gold, [6, 1], word(5)),
        ["MetadataUpdate", 6],
        ["MetadataUpdate", 1],
        uniform,
      );
      expect(await p.column("Gold")).to.deep.equal([5n, 100n, 100n, 100n, 100n, 5n, none, none]);
    });

    it("gives a range its own values", async () => {
      const sent = p.token.setTraitRange(KEY.Level, 5, [1, 2, 3].map(word));
      await emits(sent, ["TraitUpdatedRange", KEY.Level, 5, 7], ["BatchMetadataUpdate", 5, 7]);
      expect(await p.column("Level")).to.deep.equal([10n, 20n, 30n, 40n, 1n, 2n, 3n, none]);
    });

    for (const name of ["Level", "Score", "Gold", "Rank"] as const) {
      it(`gives a range one ${name}, both ends included`, async () => {
        const before = await p.column(name);
        const sent = p.token.setTraitRangeUniform(KEY[name], 2, BARE, word(3));
        await emits(
          sent,
          ["TraitUpdatedRangeUniformValue", KEY[name], 2, BARE, word(3)],
          ["BatchMetadataUpdate", 2, BARE],
        );
        expect(await p.column(name)).to.deep.equal([before[0], 3n, 3n, 3n, 3n, 3n, 3n, none]);
      });
    }

    it("leaves frozen and missing tokens alone in a range, and then does not claim one value for all", async () => {
      await p.token.freezeTokens([2]);
      await p.burn(5n);
      const sent = p.token.setTraitRangeUniform(KEY.Level, 0, 10, word(3));
      await emits(sent, ["TraitUpdatedRange", KEY.Level, 0, 10], ["BatchMetadataUpdate", 0, 10]);
      expect(await p.column("Level")).to.deep.equal([3n, 20n, 3n, 3n, none, 3n, 3n, 3n]);
      await p.token.setTraitRange(KEY.Level, 1, [1, 2, 3, 4, 5, 6, 7, 8, 9].map(word));
      expect(await p.column("Level")).to.deep.equal([1n, 20n, 3n, 4n, none, 6n, 7n, 8n]);
      await p.mint(p.holder, NEXT);
      expect(await p.wordsOf(NEXT)).to.deep.equal({});
    });

    it("refuses a list that names a frozen or missing token", async () => {
      await p.token.freezeTokens([2]);
      await refuses(p.token.setTraitList(KEY.Level, [1, 2], [word(1), word(1)]), "TokenIsFrozen", 2);
      await refuses(p.token.setTraitListUniform(KEY.Level, [1, MISSING], word(1)), "TokenDoesNotExist", MISSING);
    });

    it("checks key, bounds, text and mutability in every setter", async () => {
      const cases: [string, string, string, ...unknown[]][] = [
        [UNKNOWN_KEY, word(1), "TraitDoesNotExist", UNKNOWN_KEY],
        [KEY.Level, word(100), "TraitValueOutOfBounds", KEY.Level, word(100)],
        [KEY.Motto, word(1), "InvalidTraitText", KEY.Motto, word(1)],
        [KEY.Class, word(2), "NoChangesLeft", 1, KEY.Class],
      ];
      for (const [key, value, ...error] of cases) {
        for (const send of everySetter(key, value)) await refuses(send(), ...error);
      }
    });

    it("spends a change in every setter", async () => {
      await p.token.limitTraitChanges(KEY.Level, 4);
      for (let setter = 0; setter < 4; setter++) await everySetter(KEY.Level, word(setter + 1))[setter]();
      for (const send of everySetter(KEY.Level, word(9))) await refuses(send(), "NoChangesLeft", 1, KEY.Level);
    });

    it("refuses lists of unequal length, and a range that is empty or runs past the largest id", async () => {
      await refuses(p.token.setTraitList(KEY.Level, [1, 2], [word(1)]), "LengthMismatch");
      await refuses(p.token.setTraitRange(KEY.Level, 0, []), "InvalidRange");
      await refuses(p.token.setTraitRange(KEY.Level, MAX_WORD, [word(1), word(1)]), "InvalidRange");
      await refuses(p.token.setTraitRangeUniform(KEY.Level, 2, 1, word(1)), "InvalidRange");
    });
  });
}
