import { expect } from "chai";
import { dataSlice, id as keyOf, ZeroAddress, ZeroHash } from "ethers";
import { encodeConditions, protectFill, protectOrder, type SaleItem } from "../../src/chain/market/index.js";
import { advanced, CHARGES, market, nftItem, transfer, word, zoneError, type Market } from "../support/market.js";

describe("Seaport: routes and orders", () => {
  let m: Market;
  let token: string;
  beforeEach(async () => {
    m = await market();
    token = String(m.wands.target);
  });

  async function offerFor(items: SaleItem[], input: object = {}, allowPartialFills = false) {
    const protection = await protectOrder(m.provider, { zone: m.zone, items, allowPartialFills });
    const consideration = items.map((item) => nftItem(item.token, item.tokenId as bigint | undefined));
    const order = await m.sign(m.buyer, { offer: [m.coins(100)], consideration, ...protection, ...input });
    return { order, extraData: protection.extraData, recipientAddress: m.seller.address };
  }

  async function listing(tokenId: bigint, fields: object = { zone: m.zone, restrictedByZone: true }) {
    return m.sign(m.seller, { offer: [nftItem(token, tokenId)], consideration: [m.coins(100)], ...fields });
  }

  const buyersFields = (order: Awaited<ReturnType<typeof listing>>, extraData?: string) =>
    protectFill(m.provider, order, { zone: m.zone, recipient: m.buyer.address, extraData });
  const spend = (tokenId: bigint) => m.wands.setTrait(tokenId, CHARGES, word(0));

  it("keeps the meaning of an offer's condition when the trait's maximum is raised", async () => {
    const [higher, lower] = [await offerFor([{ token, tokenId: 1n }]), await offerFor([{ token, tokenId: 2n }])];
    await m.wands.connect(m.admin).extendMaxValue(CHARGES, 14);
    await m.wands.setTrait(1, CHARGES, word(14));
    await m.wands.setTrait(2, CHARGES, word(4));
    await m.fill(m.seller, higher);
    expect(await m.wands.ownerOf(1)).to.equal(m.buyer.address);
    expect(await zoneError(m.fill(m.seller, lower))).to.equal("TraitConditionFailed");
  });

  it("refuses an offer whose extraData is empty, cut, padded or swapped", async () => {
    const offer = await offerFor([{ token, tokenId: 1n }]);
    const { extraData } = offer;
    const weaker = await protectOrder(m.provider, {
      zone: m.zone,
      items: [{ token, tokenId: 1n, require: { Charges: { gte: 0 } } }],
    });
    const attempts = [
      ["0x", "MissingExtraData"],
      ["0x01", "InvalidExtraDataEncoding"],
      [dataSlice(extraData, 0, -1), "InvalidExtraDataEncoding"],
      [`${extraData}00`, "InvalidExtraDataEncoding"],
      ["0x010000", "ZoneHashMismatch"],
      ["0x00000000", "ZoneHashMismatch"],
      [`0x0000${extraData.slice(4)}`, "ZoneHashMismatch"],
      [`0x08${extraData.slice(4)}`, "UnsupportedExtraDataVersion"],
      [weaker.extraData, "ZoneHashMismatch"],
      [encodeConditions({ offerer: [], fulfiller: weaker.conditions }).extraData, "ZoneHashMismatch"],
    ];
    for (const [attempt, error] of attempts) {
      expect(await zoneError(m.fill(m.seller, { ...offer, extraData: attempt })), attempt).to.equal(error);
    }
    await m.fill(m.seller, offer);
    expect(await m.wands.ownerOf(1)).to.equal(m.buyer.address);
  });

  it("refuses a listing that is filled with the conditions for another", async () => {
    const [first, second] = [await listing(1n), await listing(2n)];
    const fill = m.fill(m.buyer, { order: second, ...(await buyersFields(first)) });
    expect(await zoneError(fill)).to.equal("ConditionWithoutItem");
  });

  it("refuses every route that carries no extraData", async () => {
    const order = await listing(1n);
    const { extraData } = await buyersFields(order);
    const mirror = await m.sign(m.buyer, { offer: [m.coins(100)], consideration: [nftItem(token, 1n)] });
    const call = (name: string, ...args: unknown[]) => m.seaport.connect(m.buyer).getFunction(name)(...args);
    const item = [[{ orderIndex: 0, itemIndex: 0 }]];

    // With no recipient, seaport-js takes the basic route and leaves the buyer's conditions behind.
    expect(await zoneError(m.fill(m.buyer, { order, extraData }))).to.equal("MissingExtraData");
    expect(await zoneError(call("fulfillOrder", order, ZeroHash))).to.equal("MissingExtraData");
    const match = call("matchOrders", [order, mirror], [transfer(0, 1), transfer(1, 0)]);
    expect(await zoneError(match)).to.equal("MissingExtraData");
    const sweep = call("fulfillAvailableOrders", [order], item, item, ZeroHash, 1);
    expect(await zoneError(sweep)).to.equal("MissingExtraData");
  });

  it("still checks an order that was validated on chain and is filled with no signature", async () => {
    const offer = await offerFor([{ token, tokenId: 1n }]);
    await m.clientOf(m.buyer).validate([offer.order]).transact();
    const unsigned = advanced({ ...offer.order, signature: "0x" }, offer.extraData);
    const fill = () =>
      m.seaport.connect(m.seller).getFunction("fulfillAdvancedOrder")(unsigned, [], ZeroHash, m.seller);
    await spend(1n);
    expect(await zoneError(fill())).to.equal("TraitConditionFailed");
    await m.wands.setTrait(1, CHARGES, word(6));
    await fill();
    expect(await m.wands.ownerOf(1)).to.equal(m.buyer.address);
  });

  it("checks each partial fill of an ERC-1155, of which the seller keeps copies", async () => {
    const copies = String(m.copies.target);
    const offer = await offerFor([{ token: copies, tokenId: 1n }], { consideration: [nftItem(copies, 1n, 4)] }, true);
    expect(offer.order.parameters.orderType).to.equal(3);
    await m.fill(m.seller, { ...offer, unitsToFill: 1 });
    await m.copies.connect(m.admin).setTrait(1, CHARGES, word(4));
    expect(await zoneError(m.fill(m.seller, { ...offer, unitsToFill: 1 }))).to.equal("TraitConditionFailed");
    expect([await m.copies.balanceOf(m.buyer, 1), await m.coinsOf(m.seller)]).to.deep.equal([1n, 25n]);
  });

  it("checks the token of each fill of a collection offer for several", async () => {
    const consideration = [{ ...nftItem(token), amount: "2" }];
    const offer = await offerFor([{ token, require: { Charges: { gte: 5 } } }], { consideration }, true);
    const sell = (identifier: string) =>
      m.fill(m.seller, { ...offer, unitsToFill: 1, considerationCriteria: [{ identifier, proof: [] }] });
    await spend(2n);
    await sell("1");
    expect(await zoneError(sell("2"))).to.equal("TraitConditionFailed");
    await sell("3");
    expect(await m.wands.balanceOf(m.buyer)).to.equal(2n);
  });

  it("does not let an intact token that is added as a tip stand in for a spent one", async () => {
    const offer = await offerFor([{ token, require: { Charges: { gte: 5 } } }]);
    await spend(1n);
    const tips = [{ ...nftItem(token, 2n), recipient: m.seller.address }];
    const fill = m.fill(m.seller, { ...offer, tips, considerationCriteria: [{ identifier: "1", proof: [] }] });
    expect(await zoneError(fill)).to.equal("TraitConditionFailed");
  });

  it("checks every NFT of a bundle, a plain ERC-7496 token among them", async () => {
    const items = [1n, 2n].map((tokenId) => ({ token, tokenId }));
    const offer = await offerFor([...items, { token: String(m.plain.target), tokenId: 1n }]);
    for (const [contract, tokenId] of [[m.wands, 1] as const, [m.wands, 2] as const, [m.plain, 1] as const]) {
      await contract.setTrait(tokenId, CHARGES, word(4));
      expect(await zoneError(m.fill(m.seller, offer))).to.equal("TraitConditionFailed");
      await contract.setTrait(tokenId, CHARGES, word(5));
    }
    await m.fill(m.seller, offer);
    expect([await m.wands.balanceOf(m.buyer), await m.plain.balanceOf(m.buyer)]).to.deep.equal([2n, 1n]);
  });

  it("holds each side of a swap to the other's conditions alone", async () => {
    await m.wands.setTrait(2, CHARGES, word(2));
    await m.wands.transferFrom(m.seller, m.buyer, 2);
    const wanted = [{ token, require: { Charges: { gte: 5 } } }];
    const { order, extraData } = await offerFor(wanted, { offer: [nftItem(token, 2n)] });
    const own = await protectFill(m.provider, order, { zone: m.zone, recipient: m.seller.address, extraData });
    const swap = () => m.fill(m.seller, { order, ...own, considerationCriteria: [{ identifier: "1", proof: [] }] });

    for (const [holder, tokenId, charges] of [[m.buyer, 2, 2] as const, [m.seller, 1, 5] as const]) {
      await m.wands.connect(holder).setTrait(tokenId, CHARGES, word(charges - 1));
      expect(await zoneError(swap())).to.equal("TraitConditionFailed");
      await m.wands.connect(holder).setTrait(tokenId, CHARGES, word(charges));
    }
    await swap();
    expect([await m.wands.ownerOf(1), await m.wands.ownerOf(2)]).to.deep.equal([m.buyer.address, m.seller.address]);
  });

  it("lets a seller bind a listing to the state in which it was listed", async () => {
    const bound = await protectOrder(m.provider, { zone: m.zone, items: [{ token, tokenId: 1n }] });
    const order = await listing(1n, bound);
    await spend(1n);
    // The buyer's own conditions are made too late to help.
    const fill = m.fill(m.buyer, { order, ...(await buyersFields(order, bound.extraData)) });
    expect(await zoneError(fill)).to.equal("TraitConditionFailed");
  });

  it("protects the buyer of a listing with no zone, who matches it with an offer", async () => {
    const open = await listing(1n, {});
    const { order, extraData } = await offerFor([{ token, tokenId: 1n }]);
    const orders = [advanced(open), advanced(order, extraData)] as never;
    const fulfillments = [transfer(0, 1), transfer(1, 0)];
    const input = { orders, criteriaResolvers: [], fulfillments, recipient: m.buyer.address };
    const buy = () => m.clientOf(m.buyer).matchAdvancedOrders(input).transact();
    await spend(1n);
    expect(await zoneError(buy())).to.equal("TraitConditionFailed");
    await m.wands.setTrait(1, CHARGES, word(5));
    await buy();
    expect(await m.wands.ownerOf(1)).to.equal(m.buyer.address);
  });

  it("skips a spent token in a sweep if asked to, and else fails the sweep", async () => {
    const bound = await protectOrder(m.provider, { zone: m.zone, items: [{ token, tokenId: 3n }] });
    const orders = [await listing(1n), await listing(2n), await listing(3n, bound)];
    const sweepOf = async (skippable: boolean) => {
      const fulfillOrderDetails = await Promise.all(
        orders.map(async (order, index) => {
          const extraData = index === 2 ? bound.extraData : undefined;
          const options = { zone: m.zone, recipient: m.buyer.address, extraData, skippable };
          return { order, ...(await protectFill(m.provider, order, options)) };
        }),
      );
      return async () => (await m.clientOf(m.buyer).fulfillOrders({ fulfillOrderDetails })).executeAllActions();
    };
    const [strict, lenient] = [await sweepOf(false), await sweepOf(true)];
    await spend(1n);
    await spend(3n);
    expect(await zoneError(strict())).to.equal("TraitConditionFailed");
    await lenient();
    expect([await m.wands.ownerOf(1), await m.wands.ownerOf(2)]).to.deep.equal([m.seller.address, m.buyer.address]);
    expect(await m.coinsOf(m.seller)).to.equal(100n);
  });

  it("refuses by fingerprint a change of ERC-1948 data, and a zero in place of an unset trait", async () => {
    const offer = await offerFor([{ token, tokenId: 1n, unchanged: true, require: { Cursed: { eq: false } } }]);
    await m.wands.writeData(1, word(1));
    expect(await zoneError(m.fill(m.seller, offer))).to.equal("TokenStateChanged");
    await m.wands.writeData(1, ZeroHash);
    const fill = m.seaport.connect(m.seller).getFunction("fulfillAdvancedOrder");
    expect(await fill.staticCall(advanced(offer.order, offer.extraData), [], ZeroHash, ZeroAddress)).to.equal(true);
    await m.wands.connect(m.admin).setTrait(1, keyOf("Cursed"), ZeroHash);
    expect(await zoneError(m.fill(m.seller, offer))).to.equal("TokenStateChanged");
  });

  it("refuses a token that was burned and minted again without its traits", async () => {
    const offer = await offerFor([{ token, tokenId: 1n }]);
    await m.wands.burn(1);
    await m.wands.connect(m.admin).mint(m.seller, 1);
    expect(await zoneError(m.fill(m.seller, offer))).to.equal("TraitConditionFailed");
  });
});
