import { expect } from "chai";
import { TraitVouchers__factory } from "../../src/bindings/index.js";
import { ROLES } from "../../src/chain/roles.js";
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

  /** Starts `work` while this machine's clock is wrong. */
  function withClockAhead<T>(seconds: number, work: () => T): T {
    const { now } = Date;
    Date.now = () => now() + seconds * 1000;
    try {
      return work();
    } finally {
      Date.now = now;
    }
  }

  it("refuses a time far ahead of the chain's, and signs the next voucher at the right one", async () => {
    const { server, trainer, read } = g.erc721;
    const early = withClockAhead(86_400, () => server.signUpdate(1n, { Gold: 9000 }));
    const later = Promise.all([server.signUpdate(1n, { Gold: 0 }), trainer.signUpdate(1n, { Level: 2 })]);
    await refuses(early, "is more than an hour ahead of the chain's");
    for (const voucher of await later) await g.submit(voucher);
    expect([await read(1n, "Gold"), await read(1n, "Level")]).to.deep.equal([0, 2]);
  });

  it("signs on a chain whose last block is old, if its next one is not", async () => {
    const { token, read } = g.erc721;
    // A contract of its own, since the times of one contract's vouchers never go back.
    const own = await new TraitVouchers__factory(g.admin).deploy(token);
    await token.grantRole(ROLES.writer, own);
    const server = await openVoucherSigner(await own.getAddress(), g.serverKey);
    await g.provider.send("evm_setNextBlockTimestamp", [Math.floor(Date.now() / 1000) + 86_400]);
    await g.submit(await withClockAhead(86_400, () => server.signUpdate(1n, { Gold: 7 })));
    expect(await read(1n, "Gold")).to.equal(7);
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
