import { expect } from "chai";
import { AbiCoder, keccak256, ZeroAddress } from "ethers";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { as, emits, eventsOf, refuses, returns, UNSET, word } from "../../support/evm.js";
import { KEY, MISSING, NEXT, type Preset } from "../../support/preset.js";

export function shouldBehaveLikeERC1155(p: Preset): void {
  describe("as an ERC-1155", () => {
    it("tells its name, symbol, balances and supplies", async () => {
      await returns(Promise.all([p.token.name(), p.token.symbol()]), ["Heroes", "HERO"]);
      await returns(p.token.balanceOfBatch([p.holder, p.holder, p.other], [3, 4, 4]), [1, 0, 1]);
      await returns(Promise.all([1, MISSING].map((id) => p.token.totalSupply(id))), [1, 0]);
    });

    it("gives the same URI by both names, and does not tell by it whether an id exists", async () => {
      await returns(p.token.uri(1), await p.token.tokenURI(1));
      expect(await p.json(MISSING)).to.deep.include({ name: "Hero #50", attributes: [] });
    });

    it("mints copies of new and existing ids, singly and in a batch", async () => {
      await emits(p.token.mint(p.other, 1, 4), ["TransferSingle", p.admin, ZeroAddress, p.other, 1, 4]);
      const [ids, amounts] = [[1, 20, 20, 21], [1, 2, 3, 0]]; // prettier-ignore
      const batch = p.token.mintBatch(p.other, ids, amounts, "0x");
      await emits(batch, ["TransferBatch", p.admin, ZeroAddress, p.other, ids, amounts]);
      await returns(Promise.all([1, 20, 21].map((id) => p.token.totalSupply(id))), [6, 5, 0]);
      await returns(p.token.getTraitValue(1, KEY.Level), word(10));
      await refuses(p.token.getTraitValue(21, KEY.Level), "TokenDoesNotExist", 21);
    });

    it("refuses to mint no copy, or to the zero address", async () => {
      await refuses(p.token.mint(p.holder, NEXT, 0), "InvalidMintAmount", 0);
      await refuses(p.token.mint(ZeroAddress, NEXT, 1), "ERC1155InvalidReceiver", ZeroAddress);
    });

    it("transfers copies without a change of supply or traits", async () => {
      const holder = as(p.token, p.holder);
      await emits(p.transfer(1n, p.holder, p.other), ["TransferSingle", p.holder, p.holder, p.other, 1, 1]);
      await holder.safeBatchTransferFrom(p.holder, p.receiver, [2, 3], [1, 1], "0x");
      await returns(p.token.balanceOfBatch([p.other, p.receiver, p.holder], [1, 2, 3]), [1, 1, 0]);
      await returns(p.token.totalSupply(2), 1);
      expect(await p.column("Level", [1, 2, 3])).to.deep.equal([10n, 20n, 30n]);
    });

    it("refuses a transfer of too many copies, to the zero address, or to a contract that declines", async () => {
      const transfer = as(p.token, p.holder).safeTransferFrom;
      await refuses(transfer(p.holder, p.other, 1, 2, "0x"), "ERC1155InsufficientBalance", p.holder, 1, 2, 1);
      await refuses(transfer(p.holder, ZeroAddress, 1, 1, "0x"), "ERC1155InvalidReceiver", ZeroAddress);
      await p.receiver.refuse();
      await refuses(p.transfer(1n, p.holder, p.receiver), "ERC1155InvalidReceiver", p.receiver);
    });

    it("lets an operator transfer until it is dismissed", async () => {
      const holder = as(p.token, p.holder);
      await emits(holder.setApprovalForAll(p.operator, true), ["ApprovalForAll", p.holder, p.operator, true]);
      await p.transfer(1n, p.holder, p.other, p.operator);
      await holder.setApprovalForAll(p.operator, false);
      await refuses(
        p.transfer(2n, p.holder, p.other, p.operator),
        "ERC1155MissingApprovalForAll",
        p.operator,
        p.holder,
      );
    });

    it("counts as the holder only an account that has the whole supply", async () => {
      const holder = as(p.token, p.holder);
      await p.token.mint(p.other, 1, 1);
      await refuses(holder.setTrait(1, KEY.Nick, word("Al")), "TraitWriteDenied", p.holder, KEY.Nick);
      await refuses(holder.writeData(1, word(1)), "NotTheHolder", p.holder, 1);
      await p.transfer(1n, p.other, p.holder);
      await holder.setTrait(1, KEY.Nick, word("Al"));
      await holder.writeData(1, word(1));
    });

    it("keeps an id's traits and data until its last copy is burned", async () => {
      const holder = as(p.token, p.holder);
      await p.token.mint(p.holder, 1, 2);
      await holder.writeData(1, word(1));
      await holder.burn(p.holder, 1, 0);
      await p.burn(1n);
      await returns(Promise.all([p.token.getTraitValue(1, KEY.Level), p.token.readData(1)]), [word(10), word(1)]);
      await holder.burn(p.holder, 1, 2);
      await p.burn(2n);
      await p.token.mintBatch(p.holder, [1, 2], [1, 1], "0x");
      expect([await p.wordsOf(1n), await p.wordsOf(2n), await p.token.readData(1)]).to.deep.equal([{}, {}, UNSET]);
    });

    it("burns a batch, and clears the ids whose last copy was in it", async () => {
      await p.token.mint(p.holder, 2, 4);
      await as(p.token, p.holder).burnBatch(p.holder, [1, 2], [1, 3]);
      await returns(Promise.all([1, 2].map((id) => p.token.totalSupply(id))), [0, 2]);
      expect(await p.column("Level", [1, 2])).to.deep.equal([undefined, 20n]);
    });

    it("does not let a burn of no copies mark an id that was never minted", async () => {
      await as(p.token, p.stranger).burn(p.stranger, NEXT, 0);
      expect((await p.token.readTraits([NEXT], [])).tokenFlags).to.equal("0x00");
    });

    it("keeps a retired id retired in a batch", async () => {
      await p.token.freezeTokens([1]);
      await p.burn(1n);
      await refuses(p.token.mintBatch(p.holder, [2, 1], [1, 1], "0x"), "TokenRetired", 1);
    });

    it("emits no URI event while it renders on chain", async () => {
      const events = await eventsOf(p.token.setTrait(1, KEY.Level, word(2)));
      expect(events.map(([name]) => name)).to.deep.equal(["TraitUpdated", "MetadataUpdate"]);
    });
  });

  describe("items", () => {
    const held = () => as(p.token, p.holder);

    it("exist with no copies once they are kept, and have the same traits throughout", async () => {
      await emits(p.token.keepItemsForGood(), ["ItemsKept"]);
      const defining = await eventsOf(p.token.mintWithTraits(p.holder, NEXT, 0, [KEY.Class], [word(2)]));
      expect(defining[0]).to.deep.equal(["TransferSingle", p.admin.address, ZeroAddress, p.holder.address, NEXT, 0n]);
      const state = () =>
        Promise.all([p.json(NEXT), p.token.getStateFingerprint(NEXT), p.token.changesLeft(NEXT, KEY.Class)]);
      const defined = await state();
      for (const step of [
        () => p.token.mint(p.holder, NEXT, 2),
        () => held().burn(p.holder, NEXT, 2),
        () => p.token.mint(p.holder, NEXT, 1),
      ])
        expect(await step().then(state)).to.deep.equal(defined);
      await refuses(p.token.mintWithTraits(p.holder, NEXT, 0, [], []), "TokenAlreadyMinted", NEXT);
    });

    it("keep their text and data when the last copy is burned, and then have no holder", async () => {
      await p.token.keepItemsForGood();
      await held().writeData(2, word(7));
      const before = await p.json(2);
      await p.burn(2n);
      expect([await p.json(2), await p.token.readData(2)]).to.deep.equal([before, word(7)]);
      await refuses(held().setTrait(2, KEY.Nick, word("Al")), "TraitWriteDenied", p.holder, KEY.Nick);
      await refuses(p.token.mintWithTraits(p.holder, 2, 1, [KEY.Class], [word(3)]), "TokenAlreadyMinted", 2);
    });

    it("have a cap on their copies that only falls, on every path", async () => {
      await returns(p.token.supplyCapOf(1), 2n ** 256n - 1n);
      await refuses(p.token.tightenSupply(MISSING, 1), "TokenDoesNotExist", MISSING);
      await refuses(p.token.tightenSupply(1, 0), "AboveSupplyCap", 1, 0);
      await emits(p.token.tightenSupply(1, 3), ["SupplyCapped", 1, 3]);
      await refuses(p.token.tightenSupply(1, 4), "AboveSupplyCap", 1, 3);
      await refuses(p.token.mintBatch(p.holder, [1, 1], [2, 1], "0x"), "AboveSupplyCap", 1, 3);
      await p.burn(1n);
      await refuses(p.token.mintWithTraits(p.holder, 1, 4, [], []), "AboveSupplyCap", 1, 3);
      await p.token.mint(p.holder, 1, 3);
    });
  });

  describe("numbered series", () => {
    const idOf = (series: number, item: number) =>
      BigInt(keccak256(AbiCoder.defaultAbiCoder().encode(["uint256", "uint256"], [series, item])));

    it("derives an id from the series and the item's number", async () => {
      await returns(p.token.getId(0, 1), 0xa6eef7e35abe7026729641147f7915573c7e97b47efa546f5f6e3230263bcb49n);
      await returns(p.token.getId(3, 70), idOf(3, 70));
    });

    it("mints one copy of each item, and numbers the series from zero", async () => {
      const minted = (id: bigint) => ["TransferSingle", p.admin, ZeroAddress, p.other, id, 1];
      await emits(
        p.token.mintCollection(p.other, 2),
        ["CollectionMinted", 0, 2],
        minted(idOf(0, 1)),
        minted(idOf(0, 2)),
      );
      await returns(p.token.mintCollection.staticCall(p.other, 1), 1);
      await emits(p.token.mintCollection(p.other, 1), ["CollectionMinted", 1, 1], minted(idOf(1, 1)));
    });

    it("writes one trait over a list of its items", async () => {
      await p.token.mintCollection(p.other, 3);
      const ids = [1, 2, 3].map((item) => idOf(0, item));
      await p.token.setTraitListUniform(KEY.Level, [ids[2], ids[0]], word(5));
      expect(await p.column("Level", ids)).to.deep.equal([5n, undefined, 5n]);
    });

    it("goes on to a free series where an id is taken, or was retired", async () => {
      const [retired, taken] = [idOf(0, 1), idOf(1, 2)];
      await p.token.mintFor(p.holder, 1, encodeMintingBlob(retired, "1,,,"));
      await p.burn(retired);
      await p.token.mint(p.holder, taken, 1);
      expect(await eventsOf(p.token.mintCollection(p.other, 2))).to.deep.include(["CollectionMinted", 2n, 2n]);
      await returns(p.token.mintCollection.staticCall(p.other, 2), 3);
    });

    it("refuses an empty series", async () => {
      await refuses(p.token.mintCollection(p.other, 0), "InvalidMintAmount", 0);
    });
  });
}
