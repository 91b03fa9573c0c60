import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { as, emits, refuses, returns, word } from "../../support/evm.js";
import { BARE, KEY, MISSING, UNKNOWN_KEY, type Preset } from "../../support/preset.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";

const INTERFACES = {
  "ERC-165": "0x01ffc9a7",
  "ERC-7496": "0xaf332f3e",
  "ERC-4906": "0x49064906",
  "ERC-1948": "0x9e68683c",
  "ERC-2981": "0x2a55205a",
  "ERC-5646": "0xf5112315",
  AccessControl: "0x7965db0b",
};
const ERC721 = ["0x80ac58cd", "0x5b5e139f"];
const ERC1155 = ["0xd9b67a26", "0x0e89341c"];

export function shouldBehaveLikeDynamicCollection(p: Preset): void {
  describe("ERC-165", () => {
    const [own, foreign] = p.standard === "erc1155" ? [ERC1155, ERC721] : [ERC721, ERC1155];

    it("reports its token standard and every extension", async () => {
      for (const id of [...own, ...Object.values(INTERFACES)]) {
        expect(await p.token.supportsInterface(id), id).to.equal(true);
      }
    });

    it("denies the other token standard and the invalid id", async () => {
      for (const id of [...foreign, "0xffffffff", "0x00000000"]) {
        expect(await p.token.supportsInterface(id), id).to.equal(false);
      }
    });
  });

  describe("ERC-2981", () => {
    it("asks no royalty until one is set, and then a share of the price", async () => {
      await returns(p.token.royaltyInfo(1, 1000), [ZeroAddress, 0]);
      await emits(p.token.setRoyalty(p.other, 250), ["RoyaltyUpdated", p.other, 250]);
      await returns(p.token.royaltyInfo(1, 10n ** 18n), [p.other, 25n * 10n ** 15n]);
      await returns(p.token.royaltyInfo(2, 39), [p.other, 0]);
    });

    it("refuses more than the whole price, and the zero address", async () => {
      await refuses(p.token.setRoyalty(p.other, 10_001), "ERC2981InvalidDefaultRoyalty", 10_001, 10_000);
      await refuses(p.token.setRoyalty(ZeroAddress, 1), "ERC2981InvalidDefaultRoyaltyReceiver", ZeroAddress);
    });
  });

  describe("ERC-5646", () => {
    it("gives a new fingerprint after every kind of change to the token", async () => {
      const changes = [
        () => p.token.setTrait(1, KEY.Level, word(11)),
        () => p.token.setTrait(1, KEY.Awake, word(0)),
        () => p.token.setTrait(1, KEY.Luck, word(0)),
        () => p.token.setTrait(1, KEY.Motto, word("Back")),
        () => p.token.setTrait(1, KEY.Score, word(1)),
        () => p.token.setTrait(1, KEY.Rank, word(2)),
        // The value is the first one again, but a change has been used up.
        () => p.token.setTrait(1, KEY.Rank, word(1)),
        () => as(p.token, p.holder).writeData(1, word(1)),
        () => p.token.freezeTokens([1]),
      ];
      const seen = new Set([await p.token.getStateFingerprint(1)]);
      for (const change of changes) seen.add(await change().then(() => p.token.getStateFingerprint(1)));
      expect(seen.size).to.equal(changes.length + 1);
    });

    it("keeps the fingerprint through a transfer, a neighbour's change, a new trait and an undone change", async () => {
      const before = await p.token.getStateFingerprint(1);
      await p.transfer(1n, p.holder, p.other);
      await p.token.setTrait(2, KEY.Level, word(1));
      await p.token.defineTraits([numberSpec(UNKNOWN_KEY)]);
      for (const level of [11, 10]) await p.token.setTrait(1, KEY.Level, word(level));
      await returns(p.token.getStateFingerprint(1), before);
    });

    it("tells the same value in two traits apart", async () => {
      await p.token.setTrait(BARE, KEY.Level, word(1));
      await p.token.setTrait(BARE + 1n, KEY.Luck, word(1));
      expect(await p.token.getStateFingerprint(BARE)).not.to.equal(await p.token.getStateFingerprint(BARE + 1n));
    });

    it("has no fingerprint for a missing token", () =>
      refuses(p.token.getStateFingerprint(MISSING), "TokenDoesNotExist", MISSING));
  });
}
