import { expect } from "chai";
import { ZeroAddress, ZeroHash } from "ethers";
import { protectFill, protectOrder } from "../../src/chain/market/index.js";
import { writerRoleOf } from "../../src/chain/roles.js";
import { advanced, CHARGES, market, nftItem, transfer, word, zoneError, type Market } from "../support/market.js";

const KINDS = [
  { name: "an offer", isListing: false, isAny: false, copies: undefined },
  { name: "a collection offer", isListing: false, isAny: true, copies: undefined },
  { name: "a listing", isListing: true, isAny: false, copies: undefined },
  { name: "an ERC-1155 offer", isListing: false, isAny: false, copies: 4 },
  { name: "an ERC-1155 collection offer", isListing: false, isAny: true, copies: 4 },
  { name: "an ERC-1155 listing", isListing: true, isAny: false, copies: 4 },
];

for (const { name, isListing, isAny, copies } of KINDS) {
  describe(`Seaport: ${name}`, () => {
    let m: Market;
    let token: string;
    beforeEach(async () => {
      m = await market();
      token = String((copies === undefined ? m.wands : m.copies).target);
    });

    const spending = (tokenId: bigint, left = 0) =>
      m.wands.interface.encodeFunctionData("setTrait", [tokenId, CHARGES, word(left)]);
    const chargesOf = async (tokenId: bigint) =>
      BigInt(await (copies === undefined ? m.wands : m.copies).getTraitValue(tokenId, CHARGES));
    const isBuyers = async (tokenId: bigint) =>
      copies === undefined
        ? (await m.wands.ownerOf(tokenId)) === m.buyer.address
        : (await m.copies.balanceOf(m.buyer, tokenId)) === 4n;

    /** The order, and the fields for its fill as they are made while the wand is intact. */
    async function agree(tokenId: bigint, isProtected: boolean, seller = m.seller.address) {
      const { provider, zone } = m;
      const nft = nftItem(token, isAny ? undefined : tokenId, copies);
      if (isListing) {
        const fields = isProtected && { zone, restrictedByZone: true };
        const order = await m.sign(m.seller, { offer: [nft], consideration: [{ amount: "100" }], ...fields }, seller);
        const own = isProtected ? await protectFill(provider, order, { zone, recipient: m.buyer.address }) : undefined;
        return { order, extraData: own?.extraData, fill: () => m.fill(m.buyer, { order, ...own }) };
      }
      const item = isAny ? { token, require: { Charges: { gte: 5 } } } : { token, tokenId };
      const bound = isProtected ? await protectOrder(provider, { zone, items: [item] }) : undefined;
      const order = await m.sign(m.buyer, { offer: [m.coins(100)], consideration: [nft], ...bound });
      const extraData = bound?.extraData;
      const fields = isProtected && (await protectFill(provider, order, { zone, recipient: seller, extraData }));
      const considerationCriteria = isAny ? [{ identifier: String(tokenId), proof: [] }] : [];
      return { order, extraData, fill: () => m.fill(m.seller, { order, considerationCriteria, ...fields }) };
    }

    const resolvers = (identifier: bigint) =>
      isAny ? [{ orderIndex: 0, side: 1, index: 0, identifier, criteriaProof: [] }] : [];

    /** Matches the orders so that the seller's wallet is paid, and called, while it still holds wand 4. */
    async function sellPaidFirst(isProtected: boolean) {
      const [nft, price] = [nftItem(token, 4n, copies), { amount: "100" }];
      const seller = String(m.wallet.target);
      const { order, extraData } = await agree(4n, isProtected, seller);
      const other = isListing
        ? await m.sign(m.buyer, { offer: [price], consideration: [nft] })
        : await m.sign(m.seller, { offer: [nft], consideration: [m.coins(100)] }, seller);
      const orders = [advanced(order, extraData), advanced(other)];
      if (!isListing) {
        // An offer pays in a currency that calls nobody, so the seller adds an order that sends its wallet one wei.
        const wei = { amount: "1" };
        orders.push(advanced(await m.sign(m.seller, { offer: [wei], consideration: [{ ...wei, recipient: seller }] })));
      }
      const steps = isListing ? [transfer(1, 0), transfer(0, 1)] : [transfer(2, 2), transfer(0, 1), transfer(1, 0)];
      await m.wallet.onCallback(token, spending(4n));
      const match = m.seaport.connect(isListing ? m.buyer : m.seller).getFunction("matchAdvancedOrders");
      return match(orders, resolvers(4n), steps, ZeroAddress, { value: isListing ? 100 : 1 });
    }

    it("fills while the trait is intact", async () => {
      const paid = () => (isListing ? m.provider.getBalance(m.seller) : m.coinsOf(m.seller));
      const { fill } = await agree(1n, true);
      const before = await paid();
      await fill();
      expect([await isBuyers(1n), await chargesOf(1n), (await paid()) - before]).to.deep.equal([true, 5n, 100n]);
    });

    it("costs at most 30,000 gas more with one condition than by the cheapest route without", async () => {
      const { gasUsed: open } = await (await agree(1n, false)).fill();
      await m.reset();
      const { gasUsed: guarded } = await (await agree(1n, true)).fill();
      expect(Number(guarded - open)).to.be.at.most(30_000);
    });

    it("reverts once the seller has spent the trait", async () => {
      const { fill } = await agree(1n, true);
      await m.seller.sendTransaction({ to: token, data: spending(1n, 4) });
      expect(await zoneError(fill())).to.equal("TraitConditionFailed");
    });

    it("reverts when the holder spends the trait in a callback before the transfer", async () => {
      expect(await zoneError(sellPaidFirst(true))).to.equal("TraitConditionFailed");
    });

    it("reverts when a seller with a role spends the trait in a callback after the transfer", async () => {
      const { order, extraData, fill } = await agree(4n, true, String(m.wallet.target));
      await (copies === undefined ? m.wands : m.copies).connect(m.admin).grantRole(writerRoleOf(CHARGES), m.wallet);
      await m.wallet.onCallback(token, spending(4n));
      if (isListing) return void expect(await zoneError(fill())).to.equal("TraitConditionFailed");

      // The seller gets its callback by a tip to itself.
      const amounts = { startAmount: 1, endAmount: 1 };
      const tip = { itemType: 0, token: ZeroAddress, identifierOrCriteria: 0, ...amounts, recipient: m.wallet.target };
      const parameters = { ...order.parameters, consideration: [...order.parameters.consideration, tip] };
      const args = [advanced({ ...order, parameters }, extraData), resolvers(4n), ZeroHash, ZeroAddress];
      const data = m.seaport.interface.encodeFunctionData("fulfillAdvancedOrder", args);
      expect(await zoneError(m.wallet.execute(m.seaport, data, { value: 1 }))).to.equal("TraitConditionFailed");
    });

    it("unprotected, leaves the buyer with a spent token", async () => {
      const { fill } = await agree(1n, false);
      await m.seller.sendTransaction({ to: token, data: spending(1n) });
      await fill();
      expect([await isBuyers(1n), await chargesOf(1n)]).to.deep.equal([true, 0n]);
    });

    it("unprotected, leaves the buyer with a token that was spent in a callback", async () => {
      await sellPaidFirst(false);
      expect([await isBuyers(4n), await chargesOf(4n)]).to.deep.equal([true, 0n]);
    });
  });
}
