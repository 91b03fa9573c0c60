import { expect } from "chai";
import { MAX_WORD } from "../../../src/traits/word.js";
import { as, emits, refuses, returns, word } from "../../support/evm.js";
import { BARE, KEY, MISSING, NEXT, UNKNOWN_KEY, type Preset } from "../../support/preset.js";
import { presentAnew } from "../metadata/RenderedMetadata.behavior.js";
import { numberSpec } from "./TraitRegistry.behavior.js";

export function shouldBehaveLikeFreezableTraits(p: Preset): void {
  const left = (id: bigint | number, ...keys: string[]) => Promise.all(keys.map((key) => p.token.changesLeft(id, key)));
  const refusesRemint = (id: bigint) =>
    p.standard === "erc721a"
      ? refuses(p.mint(p.holder, id), "NotTheNextId", id, NEXT)
      : refuses(p.mint(p.holder, id), "TokenRetired", id);

  describe("limits on changes", () => {
    it("tells whether a trait is fixed, limited or dynamic, and counts a load that may still come", async () => {
      await returns(left(1, KEY.Class, KEY.Rank, KEY.Level), [0, 2, MAX_WORD]);
      await returns(left(BARE, KEY.Class, KEY.Rank, KEY.Level), [1, 3, MAX_WORD]);
      await refuses(p.token.changesLeft(MISSING, KEY.Rank), "TokenDoesNotExist", MISSING);
    });

    it("never changes a fixed trait, nor gives it a late first value by a write", async () => {
      await p.token.setTrait(1, KEY.Class, word(1));
      for (const id of [1, BARE])
        await refuses(p.token.setTrait(id, KEY.Class, word(2)), "NoChangesLeft", id, KEY.Class);
    });

    it("counts each token's changes, through a transfer, but not a write of the same value", async () => {
      for (const rank of [1, 2, 2, 3, 3]) await p.token.setTrait(1, KEY.Rank, word(rank));
      await p.transfer(1n, p.holder, p.other);
      await refuses(p.token.setTrait(1, KEY.Rank, word(4)), "NoChangesLeft", 1, KEY.Rank);
      await returns(Promise.all([left(1, KEY.Rank), left(2, KEY.Rank)]), [[0], [2]]);
    });

    it("counts changes of free text, whose cell stays the same", async () => {
      await emits(p.token.limitTraitChanges(KEY.Motto, 1), ["TraitChangesLimited", KEY.Motto, 1]);
      for (const motto of ["Onward", "Back", "Back"]) await p.token.setTrait(1, KEY.Motto, word(motto));
      await refuses(p.token.setTrait(1, KEY.Motto, word("Onward")), "NoChangesLeft", 1, KEY.Motto);
    });

    it("lowers a limit, even below the changes made, and never raises it", async () => {
      for (const rank of [2, 3]) await p.token.setTrait(1, KEY.Rank, word(rank));
      await p.token.limitTraitChanges(KEY.Rank, 1);
      await returns(Promise.all([left(1, KEY.Rank), left(2, KEY.Rank)]), [[0], [1]]);
      for (const limit of [2, 0xffff])
        await refuses(p.token.limitTraitChanges(KEY.Rank, limit), "LimitCannotRise", KEY.Rank);
    });
  });

  describe("freezing", () => {
    it("stops every write of a frozen trait, first values and new labels too, and leaves other traits", async () => {
      await emits(p.token.freezeTrait(KEY.Score), ["TraitFrozen", KEY.Score]);
      await p.token.freezeTrait(KEY.Rank);
      await p.token.limitTraitChanges(KEY.Score, 9);
      await refuses(p.token.setTrait(1, KEY.Score, word(1)), "TraitIsFrozen", KEY.Score);
      await refuses(p.token.setTraitRangeUniform(KEY.Score, 1, 6, word(1)), "TraitIsFrozen", KEY.Score);
      await refuses(p.mint(p.holder, NEXT, { Score: word(1) }), "TraitIsFrozen", KEY.Score);
      await refuses(p.token.addLabels(KEY.Rank, 5, []), "TraitIsFrozen", KEY.Rank);
      await returns(left(1, KEY.Score, KEY.Rank, KEY.Level), [0, 0, MAX_WORD]);
      expect((await p.token.getTraitInfo(KEY.Score)).frozen).to.equal(true);
      await p.token.setTraits(1, [KEY.Score, KEY.Level], [word(0), word(1)]);
    });

    it("freezes a token once, and only one that exists", async () => {
      await emits(p.token.freezeTokens([2, 2]), ["TokenFrozen", 2]);
      await emits(p.token.freezeTokens([2]));
      await returns(Promise.all([1, 2, 3].map((id) => p.token.tokenFrozen(id))), [false, true, false]);
      await refuses(p.token.freezeTokens([MISSING]), "TokenDoesNotExist", MISSING);
      await refuses(p.token.tokenFrozen(MISSING), "TokenDoesNotExist", MISSING);
    });

    it("stops every write to a frozen token, of a trait added later too, but takes a retry", async () => {
      await p.token.freezeTokens([2]);
      await p.token.defineTraits([numberSpec(UNKNOWN_KEY)]);
      await refuses(p.token.setTrait(2, KEY.Level, word(1)), "TokenIsFrozen", 2);
      await refuses(p.token.setTrait(2, KEY.Motto, word("Back")), "TokenIsFrozen", 2);
      await refuses(p.token.setTrait(2, UNKNOWN_KEY, word(1)), "TokenIsFrozen", 2);
      await refuses(as(p.token, p.holder).setTrait(2, KEY.Nick, word("Al")), "TokenIsFrozen", 2);
      await returns(left(2, KEY.Level, KEY.Rank), [0, 0]);
      await p.token.setTrait(2, KEY.Level, word(20));
      // The retry must not have opened the record to the writes that skip the check.
      await p.token.setTraitRangeUniform(KEY.Level, 1, 3, word(1));
      expect(await p.column("Level", [1, 2, 3])).to.deep.equal([1n, 20n, 1n]);
    });

    it("keeps a frozen token's JSON through new templates, a second freeze and a transfer", async () => {
      const before = await p.token.tokenURI(1);
      await p.token.freezeTokens([1]);
      await presentAnew(p, { templates: { name: "Villain #{id}" } });
      await p.token.freezeTokens([1]);
      await p.transfer(1n, p.holder, p.other);
      await returns(p.token.tokenURI(1), before);
      expect((await p.json(3)).name).to.equal("Villain #3");
    });

    it("lets a frozen token be burned, and never minted again", async () => {
      await p.token.freezeTokens([1]);
      await p.burn(1n);
      await refusesRemint(1n);
    });

    it("closes every path to a token's JSON with the collection's freeze", async () => {
      await returns(p.token.metadataFrozen(), false);
      await emits(p.token.freezeMetadata(), ["MetadataFrozen"]);
      await returns(Promise.all([p.token.metadataFrozen(), p.token.tokenFrozen(1)]), [true, true]);
      await returns(
        left(BARE, ...Object.values(KEY)),
        Object.values(KEY).map(() => 0),
      );
      await refuses(p.token.setTraitRangeUniform(KEY.Level, 1, 6, word(1)), "TraitIsFrozen", KEY.Level);
      await refuses(as(p.token, p.holder).setTrait(1, KEY.Nick, word("Al")), "TraitIsFrozen", KEY.Nick);
      await refuses(p.token.defineTraits([numberSpec(UNKNOWN_KEY)]), "CollectionIsFrozen");
      await refuses(p.token.addLabels(KEY.Class, 4, []), "CollectionIsFrozen");
      await refuses(p.token.setPresentation(p.record.renderer!.address, p.record.manifest, true), "CollectionIsFrozen");
      await p.burn(1n);
      await refusesRemint(1n);
    });
  });
}
