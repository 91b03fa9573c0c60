import { expect } from "chai";
import { id as hashText, zeroPadBytes } from "ethers";
import { stringifyJson } from "../../../src/common/json.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { as, emits, refuses, returns, UNSET, word } from "../../support/evm.js";
import {
  BARE,
  GOLD_BADGE,
  KEY,
  LEGEND,
  MISSING,
  UNKNOWN_KEY,
  type Preset,
  type TraitName,
} from "../../support/preset.js";

const SELECTORS = {
  getTraitValue: "0xa28eec87",
  getTraitValues: "0xf80ecba3",
  getTraitMetadataURI: "0xde475bf9",
  setTrait: "0x2bf453e3",
};
const EVENTS = [
  "TraitUpdated(bytes32 indexed traitKey, uint256 tokenId, bytes32 traitValue)",
  "TraitUpdatedRange(bytes32 indexed traitKey, uint256 fromTokenId, uint256 toTokenId)",
  "TraitUpdatedRangeUniformValue(bytes32 indexed traitKey, uint256 fromTokenId, uint256 toTokenId, bytes32 traitValue)",
  "TraitUpdatedList(bytes32 indexed traitKey, uint256[] tokenIds)",
  "TraitUpdatedListUniformValue(bytes32 indexed traitKey, uint256[] tokenIds, bytes32 traitValue)",
  "TraitMetadataURIUpdated()",
];

/** For each trait, the values at the edge of what it allows, and those just past it. */
const EDGES: Partial<Record<TraitName, [allowed: string[], refused: string[]]>> = {
  Level: [[word(1), word(99)], [word(0), word(100), word(-1), word(2n ** 96n + 5n)]],
  Luck: [[word(-1000), word(0), word(1000)], [word(-1001), word(1001), word(2n ** 96n - 1n)]],
  Rank: [[word(1), word(4)], [word(0), word(5), word("Page")]],
  Awake: [[word(0), word(1)], [word(2)]],
  Badge: [[GOLD_BADGE, word(0)], [word(1), hashText("Lead")]],
  Motto: [[word(""), word("🙂🙂🙂"), LEGEND], [word("thirteen long")]],
  Nick: [[word("Al"), word("Lancelot")], [word(""), word("A"), word("Guinevere")]],
  Gold: [[word(0), word(10n ** 40n)], [word(10n ** 40n + 1n), word(-1)]],
  Debt: [[word(-(2n ** 255n)), word(2n ** 255n - 1n)], []],
}; // prettier-ignore

export function shouldBehaveLikeERC7496(p: Preset): void {
  describe("ERC-7496", () => {
    it("has the standard's functions and events", () => {
      const abi = p.token.interface;
      for (const [name, selector] of Object.entries(SELECTORS))
        expect(abi.getFunction(name)!.selector).to.equal(selector);
      for (const event of EVENTS) expect(abi.getEvent(event.split("(")[0])!.format("full")).to.equal(`event ${event}`);
    });

    it("serves the trait document, and has a key for each of its traits and no other", async () => {
      expect(dataUriText(await p.token.getTraitMetadataURI())).to.equal(stringifyJson(p.collection.document.json));
      expect([...(await p.token.getTraitKeys())]).to.have.members(Object.values(KEY));
    });

    it("reads values in the order of the keys, and zero for a trait with no value", async () => {
      const keys = [KEY.Motto, KEY.Luck, KEY.Level, KEY.Motto];
      await returns(p.token.getTraitValues(2, keys), [word("Onward"), UNSET, word(20), word("Onward")]);
      for (const key of [KEY.Level, KEY.Badge, KEY.Gold]) await returns(p.token.getTraitValue(BARE, key), UNSET);
    });

    it("refuses a key that is not in the document, also for reading", async () => {
      await refuses(p.token.getTraitValue(1, UNKNOWN_KEY), "TraitDoesNotExist", UNKNOWN_KEY);
      await refuses(p.token.getTraitValues(1, [KEY.Level, UNKNOWN_KEY]), "TraitDoesNotExist", UNKNOWN_KEY);
      await refuses(p.token.setTrait(1, UNKNOWN_KEY, word(1)), "TraitDoesNotExist", UNKNOWN_KEY);
    });

    it("refuses a token that was never minted, or was burned", async () => {
      await p.burn(2n);
      for (const id of [0n, 2n, MISSING]) {
        await refuses(p.token.getTraitValue(id, KEY.Level), "TokenDoesNotExist", id);
        await refuses(p.token.getTraitValues(id, []), "TokenDoesNotExist", id);
        await refuses(p.token.setTrait(id, KEY.Level, word(1)), "TokenDoesNotExist", id);
        await refuses(p.token.setTrait(id, KEY.Badge, UNSET), "TokenDoesNotExist", id);
        await refuses(as(p.token, p.stranger).setTrait(id, KEY.Nick, word("Al")), "TokenDoesNotExist", id);
      }
    });

    it("stores a value and emits it, also when it is the one that was there", async () => {
      for (let time = 0; time < 2; time++) {
        await emits(
          p.token.setTrait(3, KEY.Luck, word(-5)),
          ["TraitUpdated", KEY.Luck, 3, word(-5)],
          ["MetadataUpdate", 3],
        );
        await returns(p.token.getTraitValue(3, KEY.Luck), word(-5));
      }
    });

    for (const [name, [allowed, refused]] of Object.entries(EDGES) as [TraitName, string[][]][]) {
      it(`holds ${name} to the document`, async () => {
        for (const value of allowed) {
          await p.token.setTrait(1, KEY[name], value);
          await returns(p.token.getTraitValue(1, KEY[name]), value);
        }
        for (const value of refused) {
          await refuses(p.token.setTrait(1, KEY[name], value), "TraitValueOutOfBounds", KEY[name], value);
        }
      });
    }

    it("refuses text that is not left-aligned UTF-8, and a label in place of its key", async () => {
      for (const value of [word(65), word("a\0b"), zeroPadBytes("0xc0af", 32), hashText("Onward")]) {
        await refuses(p.token.setTrait(1, KEY.Motto, value), "InvalidTraitText", KEY.Motto, value);
      }
      await refuses(p.token.setTrait(1, KEY.Badge, word("Gold")), "TraitValueOutOfBounds", KEY.Badge, word("Gold"));
    });

    it("lets the holder set a valid value where the document says so, and nowhere else", async () => {
      const holder = as(p.token, p.holder);
      await emits(
        holder.setTrait(1, KEY.Nick, word("Al")),
        ["TraitUpdated", KEY.Nick, 1, word("Al")],
        ["MetadataUpdate", 1],
      );
      await refuses(holder.setTrait(1, KEY.Nick, word("A")), "TraitValueOutOfBounds", KEY.Nick, word("A"));
      await refuses(holder.setTrait(1, KEY.Level, word(10)), "TraitWriteDenied", p.holder, KEY.Level);
      await refuses(holder.setTrait(4, KEY.Nick, word("Al")), "TraitWriteDenied", p.holder, KEY.Nick);
    });

    it("moves the holder's right with the token", async () => {
      await p.transfer(1n, p.holder, p.other);
      await as(p.token, p.other).setTrait(1, KEY.Nick, word("Bo"));
      await refuses(as(p.token, p.holder).setTrait(1, KEY.Nick, word("Al")), "TraitWriteDenied", p.holder, KEY.Nick);
    });

    it("changes no value with time", async () => {
      const before = await p.json(1);
      await p.provider.request({ method: "hardhat_mine", params: ["0x10", "0x1000000"] });
      expect(await p.json(1)).to.deep.equal(before);
    });

    it("tells an unset trait from zero and false, and clears one whose zero is mapped", async () => {
      await p.token.setTraits(BARE, [KEY.Luck, KEY.Awake, KEY.Badge], [word(0), word(0), GOLD_BADGE]);
      await p.token.setTrait(BARE, KEY.Badge, word(0));
      expect(await p.wordsOf(BARE)).to.deep.equal({ Luck: word(0), Awake: word(0) });
      expect((await p.json(BARE)).attributes).to.deep.equal([
        { trait_type: "Luck", value: 0 },
        { trait_type: "Awake", value: false },
      ]);
    });

    it("sets several traits of a token with an event each, or none of them", async () => {
      await emits(
        p.token.setTraits(1, [KEY.Level, KEY.Score], [word(2), word(3)]),
        ["TraitUpdated", KEY.Level, 1, word(2)],
        ["TraitUpdated", KEY.Score, 1, word(3)],
        ["MetadataUpdate", 1],
      );
      const half = p.token.setTraits(1, [KEY.Level, KEY.Score], [word(5), word(1001)]);
      await refuses(half, "TraitValueOutOfBounds", KEY.Score, word(1001));
      await returns(p.token.getTraitValues(1, [KEY.Level, KEY.Score]), [word(2), word(3)]);
      await refuses(p.token.setTraits(1, [KEY.Level], []), "LengthMismatch");
    });

    it("does not let a stranger cause an event with an empty list", () =>
      emits(as(p.token, p.stranger).setTraits(1, [], [])));

    it("reads many tokens at once, with flags for those that are missing, burned, frozen or not loaded", async () => {
      await p.token.freezeTokens([3, 5]);
      for (const id of [2n, 5n]) await p.burn(id);
      await returns(p.token.readTraits([1, 2, 3, 5, BARE, MISSING], [KEY.Level, KEY.Luck]), [
        "0x08010a070800",
        "0x030200000302020200000000",
        [10, 0, 0, 0, 30, 0, 0, 0, 0, 0, 0, 0].map(word),
      ]);
    });
  });
}
