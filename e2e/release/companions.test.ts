import { ItemType } from "@opensea/seaport-js";
import { expect } from "chai";
import { AbiCoder, concat } from "ethers";
import { deploySeaport } from "../../scripts/local-seaport.js";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { buildBlueprint, encodeMintingBlob, explainZoneRevert, openCollection, ROLES } from "../../src/index.js";
import { openVoucherSigner, protectFill, protectOrder, readFolder, submitVoucher } from "../../src/index.js";
import { revertDataIn } from "../../test/support/refusals.js";
import { leftBy, RELEASES } from "./releases.js";

for (const { commit, fixtures } of RELEASES) {
  describe(`the contracts that ${commit} deployed beside a collection`, () => {
    const rig = leftBy(fixtures, "erc721");
    const token = () => DynamicERC721__factory.connect(rig.address, rig.node.wallet());
    const traitsOf = async (id: bigint) => (await openCollection(rig.dir, rig.node.provider)).traits(id);

    async function deploy(name: string, constructorData = "0x"): Promise<string> {
      const sent = await rig.node.wallet().sendTransaction({ data: concat([rig.code[name]!, constructorData]) });
      return (await sent.wait())!.contractAddress!;
    }

    it("decode today's blueprints", async () => {
      const { config, document } = await readFolder(rig.dir);
      const values = { Class: "Mage", Level: 42 };
      const blob = encodeMintingBlob(9n, buildBlueprint(document.traits, config.blueprint!, values));
      await token().mintFor(rig.node.wallet(2), 1, blob);
      expect(await traitsOf(9n)).to.deep.equal(values);
    });

    it("redeem today's vouchers", async () => {
      const vouchers = await deploy("TraitVouchers", AbiCoder.defaultAbiCoder().encode(["address"], [rig.address]));
      for (const role of [ROLES.minter, ROLES.writer]) await token().grantRole(role, vouchers);
      const [server, player] = [await openVoucherSigner(vouchers, rig.node.wallet()), rig.node.wallet(2)];
      await submitVoucher(await server.signMint(player.address, 9n, { Class: "Mage" }), player);
      await submitVoucher(await server.signUpdate(9n, { Level: 42 }), player);
      expect(await traitsOf(9n)).to.deep.equal({ Class: "Mage", Level: 42 });
    });

    it("hold a sale on Seaport to today's conditions", async () => {
      const { provider } = rig.node;
      const [seller, buyer] = [rig.node.wallet(), rig.node.wallet(2)];
      const zone = await deploy("TraitZone");
      const { coin, clientOf } = await deploySeaport(seller);
      await coin.getFunction("mint")(buyer, 100);
      const protection = await protectOrder(provider, { zone, items: [{ token: rig.address, tokenId: 2n }] });
      const offer = await clientOf(buyer).createOrder({
        offer: [{ token: await coin.getAddress(), amount: "100" }],
        consideration: [{ itemType: ItemType.ERC721, token: rig.address, identifier: "2" }],
        startTime: 0,
        ...protection,
      });
      const order = await offer.executeAllActions();
      const { extraData } = protection;
      const fill = await protectFill(provider, order, { zone, recipient: seller.address, extraData });
      const sellAt = async (level: number) => {
        await rig.run("set", { ids: "2", values: [`Level=${level}`] });
        await (await clientOf(seller).fulfillOrder({ order, ...fill })).executeAllActions();
      };

      const { traits } = (await readFolder(rig.dir)).document;
      expect(explainZoneRevert(await revertDataIn(sellAt(19)), traits)).to.match(/Level.*19/);
      await sellAt(21);
      expect(await token().ownerOf(2)).to.equal(buyer.address);
    });
  });
}
