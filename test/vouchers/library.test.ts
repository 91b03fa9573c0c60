import { expect } from "chai";
import { openVoucherSigner } from "../../src/chain/vouchers/index.js";
import { TraitkitError } from "../../src/common/errors.js";
import { altered, games, type Games } from "../support/vouchers.js";

describe("vouchers in the library", () => {
  let g: Games;
  beforeEach(async () => {
    g = await games();
  });

  const refuses = (call: Promise<unknown>, part: string) => expect(call).to.be.rejectedWith(TraitkitError, part);

  it("signs nothing that is sure to fail", async () => {
    const { server, address } = g.erc721;
    await refuses(server.signUpdate(1n, { Level: 100 }), "token 1: Level 100 is above its maximum of 99");
    await refuses(server.signUpdate(1n, { Levle: 1 }), 'there is no trait "Levle"');
    await refuses(server.signUpdate(1n, { Gold: 1, Coins: 2 }), "Gold is given twice");
    await refuses(server.signUpdate(1n, {}), "an update needs a trait");
    await refuses(server.signUpdate(-1n, { Level: 1 }), "is not a valid token id");
    await refuses(server.signUpdate(1n, { Level: 1 }, { validFor: 0 }), "validFor");
    await refuses(server.signUpdate(9n, { Level: 1 }, { unchanged: true }), "token 9 does not exist");
    await refuses(server.signMint("0x12", 3n, {}), "is not an address");
    await refuses(server.signMint(g.player.address, 3n, {}, { amount: 0n }), "at least 1");
    await refuses(openVoucherSigner(address, g.serverKey), "there is no TraitVouchers");
  });

  it("orders vouchers that are asked for at the same moment", async () => {
    const vouchers = await Promise.all([1, 2, 3, 4, 5].map((Level) => g.erc721.server.signUpdate(1n, { Level })));
    const times = vouchers.map(({ voucher }) => BigInt(voucher.issuedAt));
    times.slice(1).forEach((time, index) => expect(time > times[index]!).to.equal(true));
  });

  it("sends no voucher that is malformed, of a newer format, or for elsewhere", async () => {
    const voucher = await g.erc721.server.signUpdate(1n, { Level: 2 });
    await refuses(g.submit(null as never), "the voucher: expected object");
    await refuses(g.submit(altered(voucher, { tokenId: 1 as never })), "voucher.tokenId");
    await refuses(g.submit({ ...voucher, format: 2 as never }), "the voucher: format 2 is newer");
    await refuses(g.submit({ ...voucher, chainId: 1 }), "is for chain 1, and this is chain 31337");
    await refuses(g.submit({ ...voucher, contract: g.player.address }), "there is no TraitVouchers");
  });

  it("says why a voucher was refused, with traits by name", async () => {
    const { server, trainer } = g.erc721;
    const older = await server.signUpdate(1n, { Level: 2 });
    await g.submit(await server.signUpdate(1n, { Level: 3 }));
    await refuses(g.submit(older), "a newer voucher has set Level of token 1.");
    await refuses(g.submit(await trainer.signUpdate(1n, { Gold: 1 })), `${g.trainerKey.address}, may not write Gold.`);
    await refuses(g.submit(await trainer.signMint(g.player.address, 3n, {})), "may not mint.");
    await refuses(g.submit(await server.signUpdate(1n, { Class: "Mage" })), "Class is fixed at the mint for token 1.");
  });
});
