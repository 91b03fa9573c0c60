import { expect } from "chai";
import { id as keyOf, ZeroHash } from "ethers";
import { DynamicERC721__factory, TicketBooth__factory, WeatherOracle__factory } from "../../src/bindings/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { protectOrder } from "../../src/chain/market/index.js";
import { writerRoleOf } from "../../src/chain/roles.js";
import { jsonIn } from "../support/launch.js";
import { market, nftItem, word, zoneError, type Market } from "../support/market.js";
import { errorNamesOf } from "../support/refusals.js";

const [REDEEMED, WEATHER] = [keyOf("Redeemed"), keyOf("Weather")];
const errorOf = errorNamesOf(DynamicERC721__factory);

describe("the example tickets", () => {
  let m: Market;
  let tickets: ReturnType<typeof DynamicERC721__factory.connect>;
  beforeEach(async () => {
    m = await market();
    const { address } = await launchCollection("examples/tickets", m.seller, { temporary: true });
    tickets = DynamicERC721__factory.connect(address, m.seller);
  });

  const shown = async (tokenId: number, name: string) =>
    jsonIn(await tickets.tokenURI(tokenId)).attributes.find((one: { trait_type: string }) => one.trait_type === name)
      .value;

  async function openBooth() {
    const booth = await new TicketBooth__factory(m.seller).deploy(tickets);
    await tickets.grantRole(writerRoleOf(REDEEMED), booth);
    return booth;
  }

  it("are redeemed once, by their holder alone, and not even the owner makes them new again", async () => {
    const booth = await openBooth();
    await tickets.setApprovalForAll(m.buyer, true);
    expect(await errorOf(booth.connect(m.buyer).redeem(1))).to.equal("NotTheHolder");
    await booth.redeem(1);
    expect([await shown(1, "Redeemed"), await shown(2, "Redeemed")]).to.deep.equal([true, false]);
    expect(await errorOf(booth.redeem(1))).to.equal("TraitValueChanged");
    expect(await errorOf(tickets.setTrait(1, REDEEMED, ZeroHash))).to.equal("NoChangesLeft");
  });

  it("sell on Seaport while unused, and not once they are redeemed after the offer", async () => {
    const [booth, token] = [await openBooth(), String(tickets.target)];
    const offerFor = async (tokenId: bigint) => {
      const protection = await protectOrder(m.provider, { zone: m.zone, items: [{ token, tokenId }] });
      const input = { offer: [m.coins(100)], consideration: [nftItem(token, tokenId)], ...protection };
      return {
        order: await m.sign(m.buyer, input),
        extraData: protection.extraData,
        recipientAddress: m.seller.address,
      };
    };
    const [first, second] = [await offerFor(1n), await offerFor(2n)];
    await booth.redeem(2);
    await m.fill(m.seller, first);
    expect(await tickets.ownerOf(1)).to.equal(m.buyer.address);
    expect(await zoneError(m.fill(m.seller, second))).to.equal("TraitConditionFailed");
  });

  it("take their weather from an oracle that can write nothing else", async () => {
    const oracle = await new WeatherOracle__factory(m.admin).deploy(tickets, m.admin);
    expect(await errorOf(oracle.report(1, 2, 2))).to.equal("TraitWriteDenied");
    await tickets.grantRole(writerRoleOf(WEATHER), oracle);
    await oracle.report(1, 2, 2);
    expect(await Promise.all([1, 2, 3].map((id) => shown(id, "Weather")))).to.deep.equal(["Rain", "Rain", "Sun"]);
    expect(await errorOf(oracle.report(1, 2, 4))).to.equal("TraitValueOutOfBounds");
    expect(await errorOf(oracle.connect(m.buyer).report(1, 2, 1))).to.equal("OwnableUnauthorizedAccount");

    // Whatever code the oracle had, the collection would hold it to its trait.
    const asOracle = tickets.connect(m.provider);
    const from = { from: oracle.target };
    await asOracle.setTrait.staticCall(1, WEATHER, word(3), from);
    expect(await errorOf(asOracle.setTrait.staticCall(1, REDEEMED, word(1), from))).to.equal("TraitWriteDenied");
  });
});
