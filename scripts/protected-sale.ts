// `npx hardhat run scripts/protected-sale.ts`: two offers for tickets, one of which the seller uses before accepting.
import { ItemType } from "@opensea/seaport-js";
import { id as keyOf, isCallException } from "ethers";
import hre from "hardhat";
import { DynamicERC721__factory, TicketBooth__factory, TraitZone__factory } from "../src/bindings/index.js";
import { readTraitDocument } from "../src/chain/document.js";
import { launchCollection } from "../src/chain/launch/index.js";
import { explainZoneRevert, protectFill, protectOrder } from "../src/chain/market/index.js";
import { writerRoleOf } from "../src/chain/roles.js";
import { connectEmbedded } from "../src/plugin/connection.js";
import { deploySeaport } from "./local-seaport.js";

const { provider, close } = await connectEmbedded(hre, "default", { signer: false });
const [seller, buyer] = [await provider.getSigner(0), await provider.getSigner(1)];

const { address: token } = await launchCollection("examples/tickets", seller, { temporary: true });
const booth = await new TicketBooth__factory(seller).deploy(token);
await DynamicERC721__factory.connect(token, seller).grantRole(writerRoleOf(keyOf("Redeemed")), booth);
const zone = await (await new TraitZone__factory(seller).deploy()).getAddress();
const { coin, clientOf } = await deploySeaport(seller);
await coin.getFunction("mint")(buyer, 200);

for (const tokenId of [1n, 2n]) {
  const protection = await protectOrder(provider, { zone, items: [{ token, tokenId }] });
  const offer = await clientOf(buyer).createOrder({
    offer: [{ token: await coin.getAddress(), amount: "100" }],
    consideration: [{ itemType: ItemType.ERC721, token, identifier: String(tokenId) }],
    startTime: 0,
    ...protection,
  });
  const order = await offer.executeAllActions();

  if (tokenId === 2n) await booth.redeem(tokenId);

  const fill = await protectFill(provider, order, { zone, recipient: seller.address, extraData: protection.extraData });
  try {
    await (await clientOf(seller).fulfillOrder({ order, ...fill })).executeAllActions();
    console.log(`Ticket ${tokenId} was sold.`);
  } catch (error) {
    if (!isCallException(error) || error.data === null) throw error;
    const { traits } = await readTraitDocument(token, provider);
    console.log(`Ticket ${tokenId} was not sold: ${explainZoneRevert(error.data, traits)}.`);
  }
}
await close();
