import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { as, emits, refuses, returns } from "../../support/evm.js";
import { MISSING, NEXT, type Preset } from "../../support/preset.js";

export function shouldBehaveLikeERC721(p: Preset): void {
  /** The two bases have errors of their own for the same fault. */
  const refusesAs = (call: Promise<unknown>, erc721a: string, name: string, ...args: unknown[]) =>
    p.standard === "erc721a" ? refuses(call, erc721a) : refuses(call, name, ...args);

  describe("as an ERC-721", () => {
    it("tells its name, symbol, balances and owners", async () => {
      await returns(Promise.all([p.token.name(), p.token.symbol()]), ["Heroes", "HERO"]);
      await returns(Promise.all([p.holder, p.other, p.stranger].map((each) => p.token.balanceOf(each))), [7, 1, 0]);
      await returns(Promise.all([3, 4, 5].map((id) => p.token.ownerOf(id))), [p.holder, p.other, p.holder]);
    });

    it("refuses questions about a missing token or the zero address", async () => {
      await refusesAs(p.token.ownerOf(MISSING), "OwnerQueryForNonexistentToken", "ERC721NonexistentToken", MISSING);
      await refusesAs(p.token.getApproved(0), "ApprovalQueryForNonexistentToken", "ERC721NonexistentToken", 0);
      await refusesAs(p.token.balanceOf(ZeroAddress), "BalanceQueryForZeroAddress", "ERC721InvalidOwner", ZeroAddress);
      const missing = p.standard === "erc721a" ? "TokenDoesNotExist" : "ERC721NonexistentToken";
      await refuses(p.token.tokenURI(MISSING), missing, MISSING);
    });

    it("transfers a token from the middle of a lot, with its traits, and leaves its neighbours", async () => {
      const before = await p.json(2);
      await emits(as(p.token, p.holder).transferFrom(p.holder, p.other, 2), ["Transfer", p.holder, p.other, 2]);
      await returns(Promise.all([1, 2, 3].map((id) => p.token.ownerOf(id))), [p.holder, p.other, p.holder]);
      await returns(p.token.balanceOf(p.other), 2);
      expect(await p.json(2)).to.deep.equal(before);
    });

    it("lets an approved account transfer once", async () => {
      await emits(as(p.token, p.holder).approve(p.operator, 1), ["Approval", p.holder, p.operator, 1]);
      await returns(p.token.getApproved(1), p.operator);
      await p.transfer(1n, p.holder, p.other, p.operator);
      await returns(p.token.getApproved(1), ZeroAddress);
      const again = p.transfer(1n, p.other, p.holder, p.operator);
      await refusesAs(again, "TransferCallerNotOwnerNorApproved", "ERC721InsufficientApproval", p.operator, 1);
    });

    it("lets an operator transfer until it is dismissed", async () => {
      const holder = as(p.token, p.holder);
      await emits(holder.setApprovalForAll(p.operator, true), ["ApprovalForAll", p.holder, p.operator, true]);
      await returns(p.token.isApprovedForAll(p.holder, p.operator), true);
      await p.transfer(1n, p.holder, p.other, p.operator);
      await holder.setApprovalForAll(p.operator, false);
      const again = p.transfer(2n, p.holder, p.other, p.operator);
      await refusesAs(again, "TransferCallerNotOwnerNorApproved", "ERC721InsufficientApproval", p.operator, 2);
    });

    it("refuses a transfer from the wrong owner, to the zero address, or of a missing token", async () => {
      const transfer = as(p.token, p.holder).transferFrom;
      const wrongOwner = transfer(p.other, p.stranger, 1);
      await refusesAs(wrongOwner, "TransferFromIncorrectOwner", "ERC721IncorrectOwner", p.other, 1, p.holder);
      const toZero = transfer(p.holder, ZeroAddress, 1);
      await refusesAs(toZero, "TransferToZeroAddress", "ERC721InvalidReceiver", ZeroAddress);
      const missing = transfer(ZeroAddress, p.holder, NEXT);
      await refusesAs(missing, "OwnerQueryForNonexistentToken", "ERC721NonexistentToken", NEXT);
    });

    it("transfers safely only to a contract that accepts the token", async () => {
      await p.transfer(1n, p.holder, p.receiver);
      await returns(p.token.ownerOf(1), p.receiver);
      await p.receiver.refuse();
      const refused = p.transfer(2n, p.holder, p.receiver);
      await refusesAs(refused, "TransferToNonERC721ReceiverImplementer", "ERC721InvalidReceiver", p.receiver);
    });

    it("burns a token once, and leaves its neighbours", async () => {
      await emits(p.burn(2n), ["Transfer", p.holder, ZeroAddress, 2]);
      await returns(p.token.balanceOf(p.holder), 6);
      await returns(p.token.ownerOf(3), p.holder);
      expect(await p.column("Level", [1, 2, 3])).to.deep.equal([10n, undefined, 30n]);
      await refusesAs(p.burn(2n), "OwnerQueryForNonexistentToken", "ERC721NonexistentToken", 2);
    });

    it("counts the tokens that exist", async () => {
      await returns(p.token.totalSupply(), 8);
      await p.mint(p.holder, NEXT);
      await p.transfer(1n, p.holder, p.other);
      for (const id of [2n, 3n]) await p.burn(id);
      await returns(p.token.totalSupply(), 7);
    });

    it("mints exactly one copy, and not to the zero address", async () => {
      await refuses(p.token.mintWithTraits(p.holder, NEXT, 2, [], []), "InvalidMintAmount", 2);
      const toZero = p.token.mintWithTraits(ZeroAddress, NEXT, 1, [], []);
      await refusesAs(toZero, "MintToZeroAddress", "ERC721InvalidReceiver", ZeroAddress);
    });

    if (p.standard === "erc721") {
      it("mints any id with no traits, once", async () => {
        const id = 2n ** 256n - 1n;
        await emits(p.token.mint(p.other, id), ["Transfer", ZeroAddress, p.other, id]);
        expect(await p.json(id)).to.deep.include({ name: `Hero #${id}`, attributes: [] });
        await refuses(p.token.mint(p.holder, id), "TokenAlreadyMinted", id);
      });
      return;
    }

    it("mints ids in order only, and never a burned one", async () => {
      await p.burn(8n);
      await returns(p.token.nextTokenId(), NEXT);
      for (const id of [8n, NEXT + 1n]) await refuses(p.mint(p.holder, id), "NotTheNextId", id, NEXT);
    });

    it("gives every token of a lot that it cuts into batches to its holder", async () => {
      const lastId = NEXT + 128n;
      await p.token.mintLots([[p.stranger, NEXT, lastId, 1]], []);
      await returns(p.token.balanceOf(p.stranger), 129);
      await returns(p.token.nextTokenId(), lastId + 1n);
      for (const id of [NEXT + 63n, NEXT + 64n, lastId]) await returns(p.token.ownerOf(id), p.stranger);
    });
  });
}
