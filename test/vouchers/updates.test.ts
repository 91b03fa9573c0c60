import { expect } from "chai";
import { id as keyOf, Signature, toBeHex } from "ethers";
import * as fc from "fast-check";
import { DynamicERC1155__factory, DynamicERC721__factory, TraitVouchers__factory } from "../../src/bindings/index.js";
import { ROLES } from "../../src/chain/roles.js";
import { cancelVoucher, voucherDigest, type UpdateVoucher } from "../../src/chain/vouchers/index.js";
import { altered, games, resigned, voucherError, type Games } from "../support/vouchers.js";

describe("update vouchers", () => {
  let g: Games;
  let game: Games["erc721"];
  beforeEach(async () => {
    g = await games();
    game = g.erc721;
  });

  const refusalOf = (voucher: UpdateVoucher) => voucherError(g.submit(voucher));
  const players = () => DynamicERC721__factory.connect(game.address, g.player);

  for (const standard of ["erc721", "erc721a", "erc1155"] as const) {
    it(`set traits of an ${standard} once, at the cost of whoever submits`, async () => {
      const { server, read } = g[standard];
      const before = await g.provider.getBalance(g.serverKey);
      const voucher = await server.signUpdate(1n, { Level: 7, Gold: 0 }, { holder: g.player.address });
      const { tokenId, receipt } = await g.submit(JSON.parse(JSON.stringify(voucher)));
      expect([tokenId, await read(1n, "Level"), await read(1n, "Gold")]).to.deep.equal([1n, 7, 0]);
      expect([receipt.from, await g.provider.getBalance(g.serverKey)]).to.deep.equal([g.stranger.address, before]);
      expect(await refusalOf(voucher)).to.equal("VoucherAlreadyUsed");
    });
  }

  it("fail if any field is altered, or the signature is", async () => {
    const voucher = await game.server.signUpdate(1n, { Level: 7 });
    const { r, s, v } = Signature.from(voucher.signature);
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
    const twin = r + toBeHex(order - BigInt(s), 32).slice(2) + (55 - v).toString(16);
    const changes = [
      { signer: g.admin.address },
      { tokenId: "2" },
      { traitKeys: [keyOf("Gold")] },
      { values: [toBeHex(99, 32)] },
      { holder: g.player.address },
      { fingerprint: await game.token.getStateFingerprint(1) },
      { issuedAt: String(BigInt(voucher.voucher.issuedAt) + 1n) },
      { deadline: "99999999999" },
    ];
    for (const forged of [
      ...changes.map((fields) => altered(voucher, fields)),
      ...["0x", voucher.signature.slice(0, -2), twin].map((signature) => ({ ...voucher, signature })),
      await resigned(voucher, g.stranger),
    ]) {
      expect(await refusalOf(forged)).to.equal("InvalidVoucherSignature");
    }
  });

  it("fail on another chain, another collection, and a second voucher contract of the same one", async () => {
    const voucher = await game.server.signUpdate(1n, { Level: 7 });
    const second = await new TraitVouchers__factory(g.admin).deploy(game.token);
    await game.token.grantRole(ROLES.writer, second);
    const { signature } = await resigned({ ...voucher, chainId: 1 }, g.serverKey);
    for (const moved of [{ signature }, { contract: g.erc721a.vouchers.target }, { contract: second.target }]) {
      expect(await refusalOf({ ...voucher, ...moved } as never)).to.equal("InvalidVoucherSignature");
    }
  });

  it("work in the second of the deadline, and not after", async () => {
    const [first, second] = await Promise.all([1n, 2n].map((id) => game.server.signUpdate(id, { Level: 7 })));
    const deadline = first!.voucher.deadline;
    const late = await resigned(altered(second!, { deadline }), g.serverKey);
    await g.provider.send("evm_setNextBlockTimestamp", [Number(deadline)]);
    await g.submit(first!);
    expect(await refusalOf(late)).to.equal("VoucherExpired");
  });

  it("need the signer's role for every trait, at the time of use", async () => {
    await g.submit(await game.trainer.signUpdate(1n, { Level: 2 }));
    expect(await refusalOf(await game.trainer.signUpdate(1n, { Level: 3, Gold: 9999 }))).to.equal("SignerLacksRole");
    const holders = await (await game.signerFor(g.player)).signUpdate(1n, { Gold: 9999 });
    expect(await refusalOf(holders)).to.equal("SignerLacksRole");

    const voucher = await game.server.signUpdate(1n, { Level: 4 });
    await game.token.revokeRole(ROLES.writer, g.serverKey);
    expect(await refusalOf(voucher)).to.equal("SignerLacksRole");
    expect([await game.read(1n, "Level"), await game.read(1n, "Gold")]).to.deep.equal([2, 50]);
  });

  it("all stop when the voucher contract loses its role", async () => {
    await game.token.revokeRole(ROLES.writer, game.vouchers);
    expect(await refusalOf(await game.server.signUpdate(1n, { Level: 4 }))).to.equal("TraitWriteDenied");
  });

  it("take an ERC-1271 signer, for as long as it accepts the key", async () => {
    await game.token.grantRole(ROLES.writer, g.wallet);
    const signer = await game.signerFor(g.stranger, String(g.wallet.target));
    const [first, second] = [await signer.signUpdate(1n, { Level: 5 }), await signer.signUpdate(1n, { Level: 6 })];
    await g.submit(first);
    await g.wallet.setSigner(g.admin);
    expect(await refusalOf(second)).to.equal("InvalidVoucherSignature");
    expect(await game.read(1n, "Level")).to.equal(5);
  });

  it("are held to the collection's own rules, and must set something", async () => {
    const voucher = await game.server.signUpdate(1n, { Level: 7 });
    const signed = (fields: object) => resigned(altered(voucher, fields), g.serverKey);
    expect(await refusalOf(await signed({ values: [toBeHex(100, 32)] }))).to.equal("TraitValueOutOfBounds");
    expect(await refusalOf(await signed({ values: [] }))).to.equal("LengthMismatch");
    expect(await refusalOf(await signed({ traitKeys: [], values: [] }))).to.equal("EmptyVoucher");
    expect(await refusalOf(await signed({ tokenId: "9" }))).to.equal("TokenDoesNotExist");
    expect(await refusalOf(await game.server.signUpdate(1n, { Class: "Mage" }))).to.equal("NoChangesLeft");
    await game.token.freezeTokens([1]);
    expect(await refusalOf(voucher)).to.equal("TokenIsFrozen");
  });

  it("let no older one undo a newer, whoever signed and however their traits overlap", async () => {
    const gold = await game.server.signUpdate(1n, { Gold: 60 });
    const both = await game.server.signUpdate(1n, { Gold: 70, Level: 2 });
    const other = await game.server.signUpdate(2n, { Level: 2 });
    const level = await game.trainer.signUpdate(1n, { Level: 3 });
    await g.submit(level);
    expect(await refusalOf(both)).to.equal("VoucherSuperseded");
    const { issuedAt } = level.voucher;
    expect(await refusalOf(await resigned(altered(both, { issuedAt }), g.serverKey))).to.equal("VoucherSuperseded");
    for (const unrelated of [gold, other]) await g.submit(unrelated);
    expect([await game.read(1n, "Level"), await game.read(1n, "Gold")]).to.deep.equal([3, 60]);
  });

  it("leave each trait at the newest voucher that took effect, in any order of submission", async () => {
    const names = fc.subarray(["Level", "Gold"], { minLength: 1 });
    const plan = [fc.array(names, { minLength: 4, maxLength: 4 }), fc.array(fc.nat(3), { minLength: 6, maxLength: 6 })];
    const property = fc.asyncProperty(...(plan as [never, never]), async (sets: string[][], order: number[]) => {
      await g.reset();
      const vouchers = await Promise.all(
        sets.map((set, age) => game.server.signUpdate(1n, Object.fromEntries(set.map((name) => [name, 60 + age])))),
      );
      const model: Record<string, number> = { Level: 1, Gold: 50 };
      for (const age of order) {
        const { voucher, signature } = vouchers[age]!;
        const sent = game.vouchers.update(voucher, signature);
        if (sets[age]!.every((name) => model[name]! < 60 + age)) {
          await sent;
          for (const name of sets[age]!) model[name] = 60 + age;
        } else {
          expect(await voucherError(sent)).to.be.oneOf(["VoucherSuperseded", "VoucherAlreadyUsed"]);
        }
      }
      expect({ Level: await game.read(1n, "Level"), Gold: await game.read(1n, "Gold") }).to.deep.equal(model);
    });
    await fc.assert(property, { seed: 6, numRuns: 8 });
  });

  it("cannot block a trait for good by a time far ahead", async () => {
    const voucher = altered(await game.trainer.signUpdate(1n, { Level: 2 }), { issuedAt: String(2n ** 64n - 1n) });
    expect(await refusalOf(await resigned(voucher, g.trainerKey))).to.equal("IssuedInTheFuture");
  });

  it("that name a holder die with a sale, or with that of one ERC-1155 copy", async () => {
    const [holder, to] = [g.player.address, g.admin.address];
    const vouchers = await Promise.all(
      [game, g.erc1155].map(({ server }) => server.signUpdate(1n, { Gold: 0 }, { holder })),
    );
    await players().transferFrom(holder, to, 1);
    await DynamicERC1155__factory.connect(g.erc1155.address, g.player).safeTransferFrom(holder, to, 1, 1, "0x");
    for (const voucher of vouchers) expect(await refusalOf(voucher)).to.equal("HolderChanged");
  });

  it("that want an unchanged token cannot undo a direct write", async () => {
    const voucher = await game.server.signUpdate(1n, { Level: 2 }, { unchanged: true });
    await game.token.adjustTrait(1, keyOf("Level"), 5);
    expect(await refusalOf(voucher)).to.equal("FingerprintChanged");
    await g.submit(await game.server.signUpdate(1n, { Level: 7 }, { unchanged: true }));
    expect(await game.read(1n, "Level")).to.equal(7);
  });

  it("do not carry over to an id that is burned and minted again, even with the same traits", async () => {
    const loose = await game.server.signUpdate(1n, { Level: 90 });
    const bound = await game.server.signUpdate(1n, { Level: 91 }, { unchanged: true });
    await players().burn(1);
    await game.token.mintWithTraits(g.player, 1, 1, ["Level", "Gold"].map(keyOf), [toBeHex(1, 32), toBeHex(50, 32)]);
    expect([await refusalOf(loose), await refusalOf(bound)]).to.deep.equal(["TokenWasBurned", "FingerprintChanged"]);
    await g.submit(await game.server.signUpdate(1n, { Level: 2 }));
    expect(await game.read(1n, "Level")).to.equal(2);
  });

  it("can be cancelled one by one, by the signer or the owner alone", async () => {
    const sign = (Level: number) => game.trainer.signUpdate(1n, { Level });
    const [first, second, third] = [await sign(2), await sign(3), await sign(4)];
    await cancelVoucher(first, g.trainerKey);
    await cancelVoucher(second, g.admin);
    expect(await voucherError(cancelVoucher(third, g.serverKey))).to.equal("CancelDenied");
    await game.vouchers.connect(g.serverKey).cancel(g.serverKey, voucherDigest(third));
    for (const voucher of [first, second]) expect(await refusalOf(voucher)).to.equal("VoucherIsCancelled");
    await g.submit(third);
    expect(await game.read(1n, "Level")).to.equal(4);
  });

  it("can all be cancelled at once for one signer, those that are dated ahead too", async () => {
    const [present, others] = [
      await game.server.signUpdate(1n, { Gold: 9000 }),
      await game.trainer.signUpdate(2n, { Level: 5 }),
    ];
    const tomorrow = (await g.provider.getBlock("latest"))!.timestamp + 86_400;
    const dates = { issuedAt: `${tomorrow}000000`, deadline: String(tomorrow + 3600) };
    const ahead = await resigned(altered(present, dates), g.serverKey);
    expect(await refusalOf(ahead)).to.equal("IssuedInTheFuture");
    expect(await voucherError(game.vouchers.connect(g.stranger).cancelAll(g.serverKey))).to.equal("CancelDenied");

    await game.vouchers.cancelAll(g.serverKey);
    await game.vouchers.cancelUpTo(g.serverKey, 1);
    expect(await refusalOf(present)).to.equal("VoucherIsCancelled");
    await g.submit(others);
    await g.provider.send("evm_mine", [tomorrow]);
    expect(await refusalOf(ahead)).to.equal("VoucherIsCancelled");
    await expect(game.server.signUpdate(1n, { Gold: 0 })).to.be.rejectedWith("Sign with another key");
  });

  it("can be cancelled up to a time, for one signer and for good", async () => {
    const others = await game.server.signUpdate(2n, { Level: 5 });
    const [old, fresh] = await Promise.all([2, 3].map((Level) => game.trainer.signUpdate(1n, { Level })));
    const cancel = (by: typeof g.admin, time: string | bigint) =>
      game.vouchers.connect(by).cancelUpTo(g.trainerKey, time);
    expect(await voucherError(cancel(g.stranger, 1n))).to.equal("CancelDenied");
    expect(await voucherError(cancel(g.admin, 2n ** 64n - 1n))).to.equal("IssuedInTheFuture");
    await cancel(g.admin, old!.voucher.issuedAt);
    await cancel(g.trainerKey, 1n);
    expect(await refusalOf(old!)).to.equal("VoucherIsCancelled");
    for (const voucher of [others, fresh!]) await g.submit(voucher);
    expect([await game.read(1n, "Level"), await game.read(2n, "Level")]).to.deep.equal([3, 5]);
  });
});
