import { expect } from "chai";
import { ROLES } from "../../../src/chain/roles.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { as, eventsOf, refuses, returns, UNSET, word } from "../../support/evm.js";
import { KEY, NEXT, type Preset } from "../../support/preset.js";

export function shouldBehaveLikeTraitMinting(p: Preset): void {
  const levels = (...values: number[]) => values.map((level) => ({ Level: word(level) }));

  describe("minting with traits", () => {
    it("mints lots to several holders and loads them in one call", async () => {
      const lots = [[p.other, 9, 11, 1], [p.stranger, 12, 12, 1]]; // prettier-ignore
      await p.token.mintLots(lots, [p.pack(NEXT, levels(1, 2, 3, 4))]);
      expect(await p.column("Level", [9, 10, 11, 12, 13])).to.deep.equal([1n, 2n, 3n, 4n, undefined]);
      await returns(Promise.all([p.holds(p.other, 11n), p.holds(p.other, 12n), p.holds(p.stranger, 12n)]), [
        true,
        false,
        true,
      ]);
    });

    it("gives one token its first values, fixed ones too, which spend no change", async () => {
      const words = { Class: word(3), Rank: word(2), Nick: word("Al") };
      expect(await eventsOf(p.mint(p.other, NEXT, words))).to.deep.include(["TraitUpdated", KEY.Class, NEXT, word(3)]);
      expect(await p.wordsOf(NEXT)).to.deep.equal(words);
      await returns(p.token.changesLeft(NEXT, KEY.Rank), 2);
    });

    it("mints nothing if a first value, a list or a lot is wrong", async () => {
      await refuses(p.mint(p.other, NEXT, { Level: word(0) }), "TraitValueOutOfBounds", KEY.Level, word(0));
      await refuses(p.token.mintWithTraits(p.other, NEXT, 1, [KEY.Level], []), "LengthMismatch");
      await refuses(p.token.mintLots([[p.other, NEXT, 8, 1]], []), "InvalidRange");
      await refuses(p.token.mintLots([[p.other, NEXT, NEXT, 0]], []), "InvalidMintAmount", 0);
    });

    it("is no way to give an existing token new first values", async () => {
      const error =
        p.standard === "erc721a" ? (["NotTheNextId", 1, NEXT] as const) : (["TokenAlreadyMinted", 1] as const);
      await refuses(p.mint(p.holder, 1n, { Class: word(2) }), ...error);
      await refuses(p.token.mintLots([[p.holder, 1, 2, 1]], []), ...error);
    });

    it("does not let a minter who is no writer load", async () => {
      await p.token.grantRole(ROLES.minter, p.stranger);
      const sent = as(p.token, p.stranger).mintLots([[p.other, NEXT, NEXT, 1]], [p.pack(NEXT, levels(1))]);
      await refuses(sent, "AccessControlUnauthorizedAccount", p.stranger, ROLES.writer);
    });

    if (p.standard === "erc721a") return;

    it("gives an id that is minted again nothing of the burned token's: traits, changes, data or name", async () => {
      await p.token.setTraits(2, [KEY.Rank, KEY.Nick], [word(2), word("Al")]);
      await as(p.token, p.holder).writeData(2, word(1));
      await p.burn(2n);
      await p.token.setTraitRangeUniform(KEY.Luck, 1, 3, word(1));
      await p.mint(p.other, 2n, { Level: word(2) });
      expect(await p.wordsOf(2n)).to.deep.equal({ Level: word(2) });
      await returns(Promise.all([p.token.changesLeft(2, KEY.Rank), p.token.readData(2)]), [2, UNSET]);
      await returns(p.token.getTraitValues(2, [KEY.Motto, KEY.Gold]), [UNSET, UNSET]);
      expect((await p.json(2)).name).to.equal("Hero #2");
    });

    it("does not take the gap between two lots for minted", async () => {
      const lots = [[p.other, 9, 9, 1], [p.other, 11, 11, 1]]; // prettier-ignore
      await refuses(p.token.mintLots(lots, [p.pack(NEXT, levels(1, 2, 3))]), "TokenDoesNotExist", 10);
    });

    it("mints, loads and writes up to the largest id, without wrapping round to zero", async () => {
      const ids = [MAX_WORD - 1n, MAX_WORD];
      await p.token.mintLots([[p.other, ...ids, 1]], [p.pack(ids[0], levels(1, 2))]);
      await refuses(p.token.loadTraits([p.pack(0n, levels(1))]), "TokenDoesNotExist", 0);
      expect(await p.column("Level", ids)).to.deep.equal([1n, 2n]);
      await p.token.setTraitRangeUniform(KEY.Level, MAX_WORD - 5n, MAX_WORD, word(3));
      await p.token.setTraitRange(KEY.Level, MAX_WORD, [word(4)]);
      expect(await p.column("Level", [...ids, 0])).to.deep.equal([3n, 4n, undefined]);
    });
  });
}
