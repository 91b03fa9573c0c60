import { expect } from "chai";
import { hexlify, toUtf8Bytes, ZeroAddress } from "ethers";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { as, emits, eventsOf, refuses, returns, word } from "../../support/evm.js";
import { KEY, MISSING, NEXT, type Preset } from "../../support/preset.js";

const hexOf = (text: string) => hexlify(toUtf8Bytes(text));

export function shouldBehaveLikeMintFor(p: Preset): void {
  const mintFor = (id: bigint, blueprint: string | Uint8Array, quantity = 1) =>
    p.token.mintFor(p.holder, quantity, encodeMintingBlob(id, blueprint));

  describe("mintFor", () => {
    it("mints the blob's id, keeps its blueprint, and sets the traits that it gives", async () => {
      expect(p.token.interface.getFunction("mintFor")!.selector).to.equal("0x19ee6e3f");
      const blueprint = "42,Ranger,-1.5,a}:{b";
      expect(await eventsOf(mintFor(NEXT, blueprint))).to.deep.include([
        "AssetMinted",
        p.holder.address,
        NEXT,
        hexOf(blueprint),
      ]);
      await returns(Promise.all([p.holds(p.holder, NEXT), p.token.blueprints(NEXT)]), [true, hexOf(blueprint)]);
      expect(await p.wordsOf(NEXT)).to.deep.equal({
        Level: word(42),
        Class: word(2),
        Luck: word(-150),
        Motto: word("a}:{b"),
      });
    });

    it("has an empty blueprint for any other token", async () => {
      for (const id of [1, MISSING]) await returns(p.token.blueprints(id), "0x");
    });

    it("keeps a blueprint of any length and bytes where no decoder reads it", async () => {
      await emits(p.token.setBlueprintDecoder(ZeroAddress), ["BlueprintDecoderUpdated", ZeroAddress]);
      for (const length of [0, 1, 27, 28, 29, 46, 60, 61, 92, 300]) {
        const [id, blueprint] = [
          BigInt(100 + length),
          Uint8Array.from({ length }, (_, at) => (at % 90 < 45 ? 255 - at : 0)),
        ];
        await mintFor(id, blueprint);
        await returns(p.token.blueprints(id), hexlify(blueprint));
      }
      expect(await p.wordsOf(146n)).to.deep.equal({});
    });

    it("mints nothing for a bad blob, or a blueprint that breaks the document", async () => {
      await refuses(p.token.mintFor(p.holder, 1, toUtf8Bytes("123:abc")), "MalformedMintingBlob");
      await refuses(p.token.mintFor(p.holder, 1, toUtf8Bytes("{009}:{}")), "InvalidMintingBlobId");
      await refuses(mintFor(NEXT, "100,Mage,,"), "TraitValueOutOfBounds", KEY.Level, word(100));
      await refuses(mintFor(NEXT, "1,Bard,,"), "InvalidBlueprintValue", KEY.Class, "Bard");
      await refuses(mintFor(NEXT, ",,,a\0b"), "InvalidTraitText", KEY.Motto, word("a\0b"));
      await refuses(mintFor(NEXT, "1,Mage"), "WrongBlueprintLength", 4);
      await refuses(mintFor(NEXT, "", 0), "InvalidMintAmount", 0);
    });

    it("never changes a blueprint, not by a burn either, even if it is empty", async () => {
      await refuses(mintFor(1n, "1,Mage,,"), "TokenAlreadyMinted", 1);
      for (const [id, blueprint] of [
        [9n, "1,Mage,,"],
        [10n, ""],
      ] as const) {
        await mintFor(id, blueprint);
        await refuses(mintFor(id, "2,Mage,,"), "TokenAlreadyMinted", id);
        await p.burn(id);
        await refuses(mintFor(id, "2,Mage,,"), "TokenRetired", id);
        await refuses(p.mint(p.holder, id), "TokenRetired", id);
        await returns(p.token.blueprints(id), hexOf(blueprint));
      }
    });

    if (p.standard === "erc721") {
      it("mints one copy, once", async () => {
        await refuses(mintFor(NEXT, "", 2), "InvalidMintAmount", 2);
        await refuses(mintFor(4n, ""), "TokenAlreadyMinted", 4);
      });
      return;
    }

    it("gives an id one blueprint, also if that is the empty one of a plain mint", async () => {
      await mintFor(1n, "");
      await as(p.token, p.holder).burn(p.holder, 1, 2);
      await refuses(mintFor(1n, "1,Mage,,"), "TokenRetired", 1);
    });

    it("mints more copies with the same blueprint, and leaves the traits as they have become", async () => {
      await mintFor(NEXT, "1,Mage,,", 2);
      await p.token.setTrait(NEXT, KEY.Level, word(7));
      await mintFor(NEXT, "1,Mage,,", 3);
      await returns(Promise.all([p.token.totalSupply(NEXT), p.token.getTraitValue(NEXT, KEY.Level)]), [5, word(7)]);
    });
  });
}
