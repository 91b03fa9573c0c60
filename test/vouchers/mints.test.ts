import { expect } from "chai";
import { id as keyOf, toBeHex } from "ethers";
import { DynamicERC1155__factory, DynamicERC721__factory } from "../../src/bindings/index.js";
import { ROLES } from "../../src/chain/roles.js";
import { cancelVoucher, type MintVoucher } from "../../src/chain/vouchers/index.js";
import { altered, games, voucherError, type Games } from "../support/vouchers.js";

describe("mint vouchers", () => {
  let g: Games;
  beforeEach(async () => {
    g = await games();
  });

  const refusalOf = (voucher: MintVoucher) => voucherError(g.submit(voucher));
  const playersView = ({ address }: { address: string }) => DynamicERC721__factory.connect(address, g.player);
  const recruit = (game: Games["erc721"], id: bigint | "next", options = {}) =>
    game.server.signMint(g.player.address, id, { Class: "Mage", Level: 4 }, options);

  for (const standard of ["erc721", "erc721a"] as const) {
    it(`mint an ${standard} to the named account with its fixed traits, and never again after a burn`, async () => {
      const game = g[standard];
      const [voucher, spare] = [await recruit(game, 3n), await recruit(game, 3n)];
      expect((await g.submit(voucher)).tokenId).to.equal(3n);
      expect([await playersView(game).ownerOf(3), await game.read(3n, "Class")]).to.deep.equal([g.player.address, 2]);
      expect(await refusalOf(voucher)).to.equal("VoucherAlreadyUsed");
      expect(await refusalOf(spare)).to.equal(standard === "erc721" ? "TokenAlreadyMinted" : "NotTheNextId");
      await playersView(game).burn(3);
      expect([await refusalOf(voucher), await refusalOf(spare)]).to.deep.equal([
        "VoucherAlreadyUsed",
        "TokenWasBurned",
      ]);
    });
  }

  it("give the value that was signed, also after the trait's maximum has been raised", async () => {
    const voucher = await recruit(g.erc721, 3n);
    await g.erc721.token.extendMaxValue(keyOf("Level"), 126);
    await g.submit(voucher);
    expect(await g.erc721.read(3n, "Level")).to.equal(4);
  });

  it("mint the copies of a new ERC-1155 id, and add none later", async () => {
    const copies = DynamicERC1155__factory.connect(g.erc1155.address, g.player);
    const [voucher, spare] = [await recruit(g.erc1155, 8n, { amount: 5n }), await recruit(g.erc1155, 8n)];
    await g.submit(voucher);
    expect(await copies.balanceOf(g.player, 8)).to.equal(5n);
    expect(await refusalOf(spare)).to.equal("TokenAlreadyMinted");
    await copies.burn(g.player, 8, 5);
    expect([await refusalOf(voucher), await refusalOf(spare)]).to.deep.equal(["VoucherAlreadyUsed", "TokenWasBurned"]);
  });

  it("take an ERC721A's next id in any order, once each", async () => {
    const [first, second] = await Promise.all([recruit(g.erc721a, "next"), recruit(g.erc721a, "next")]);
    expect([(await g.submit(second)).tokenId, (await g.submit(first)).tokenId]).to.deep.equal([3n, 4n]);
    await playersView(g.erc721a).burn(4);
    for (const voucher of [first, second]) expect(await refusalOf(voucher)).to.equal("VoucherAlreadyUsed");
    expect(await refusalOf(await recruit(g.erc721a, 9n))).to.equal("NotTheNextId");
    expect(await refusalOf(await recruit(g.erc721, "next"))).to.equal("NoNextId");
  });

  it("cannot be used again from the receiver's hook", async () => {
    const { server, vouchers } = g.erc721a;
    const signed = await server.signMint(String(g.wallet.target), "next", {});
    await g.wallet.onCallback(
      vouchers,
      vouchers.interface.encodeFunctionData("mint", [signed.voucher, signed.signature]),
    );
    expect(await refusalOf(signed)).to.equal("VoucherAlreadyUsed");
  });

  it("fail if any field is altered", async () => {
    const voucher = await recruit(g.erc1155, 8n);
    const changes = [
      { signer: g.admin.address },
      { to: g.stranger.address },
      { tokenId: "9" },
      { nextId: true },
      { amount: "2" },
      { traitKeys: ["Class", "Gold"].map(keyOf) },
      { values: [toBeHex(2, 32), toBeHex(99, 32)] },
      { issuedAt: "1" },
      { deadline: "99999999999" },
    ];
    for (const fields of changes) expect(await refusalOf(altered(voucher, fields))).to.equal("InvalidVoucherSignature");
  });

  it("need a signer who is a minter now, and are subject to deadline and cancelling", async () => {
    const game = g.erc721;
    const [cancelled, brief, revoked] = [
      await recruit(game, 3n),
      await recruit(game, 4n, { validFor: 60 }),
      await recruit(game, 5n),
    ];
    expect(await refusalOf(await game.trainer.signMint(g.player.address, 6n, {}))).to.equal("SignerLacksRole");
    await cancelVoucher(cancelled, g.serverKey);
    expect(await refusalOf(cancelled)).to.equal("VoucherIsCancelled");
    await g.provider.send("evm_mine", [Number(brief.voucher.deadline) + 1]);
    expect(await refusalOf(brief)).to.equal("VoucherExpired");
    await game.token.revokeRole(ROLES.minter, g.serverKey);
    expect(await refusalOf(revoked)).to.equal("SignerLacksRole");
  });

  it("are not undone by an older update, and take a newer one that was signed before they were used", async () => {
    const { server, read } = g.erc721;
    const older = await server.signUpdate(3n, { Level: 1 });
    const voucher = await recruit(g.erc721, 3n);
    const newer = await server.signUpdate(3n, { Level: 5 });
    await g.submit(voucher);
    expect(await voucherError(g.submit(older))).to.equal("VoucherSuperseded");
    await g.submit(newer);
    expect(await read(3n, "Level")).to.equal(5);
  });
});
