import { expect } from "chai";
import { id as keyOf, ZeroHash } from "ethers";
import { explainZoneRevert, protectFill, protectOrder, type SaleItem } from "../../src/chain/market/index.js";
import { TraitkitError } from "../../src/common/errors.js";
import { sampleCollection } from "../support/formats.js";
import { CHARGES, market, nftItem, WAND_TRAITS, word, type Market } from "../support/market.js";
import { revertDataIn } from "../support/refusals.js";

describe("Seaport order fields from the library", () => {
  let m: Market;
  let token: string;
  beforeEach(async () => {
    m = await market();
    token = String(m.wands.target);
  });

  const protect = (item: Partial<SaleItem>, options: object = {}) =>
    protectOrder(m.provider, { zone: m.zone, items: [{ token, tokenId: 1n, ...item }], ...options });
  const refusalOf = async (call: Promise<unknown>) => {
    const error = await call.catch((thrown: unknown) => thrown);
    expect(error).to.be.instanceOf(TraitkitError);
    return (error as Error).message;
  };
  const withRule = (name: keyof typeof WAND_TRAITS, validateOnSale: string, more: object = {}) => {
    const traits = { [name]: { ...WAND_TRAITS[name], validateOnSale, ...more } };
    return { document: sampleCollection({ traits, tokens: [] }).document };
  };

  it("takes the rule from the document, and the value from the token", async () => {
    const { conditions, warnings, orderType, zone } = await protect({});
    expect(conditions).to.deep.equal([{ token, tokenId: 1n, comparison: "gte", traitKey: CHARGES, value: word(5) }]);
    expect([warnings, orderType, zone]).to.deep.equal([[], 2, m.zone]);
  });

  it("measures against the block that the buyer saw", async () => {
    const blockTag = await m.provider.getBlockNumber();
    await m.wands.setTrait(1, CHARGES, word(1));
    expect((await protect({}, { blockTag })).conditions[0]!.value).to.equal(word(5));
  });

  it("maps all six rules, and warns of the three under which an unchanged token cannot sell", async () => {
    const rules = [
      ["requireEq", "eq"],
      ["requireNeq", "neq", "differ from"],
      ["requireUintLt", "lt", "be below"],
      ["requireUintLte", "lte"],
      ["requireUintGt", "gt", "be above"],
      ["requireUintGte", "gte"],
    ];
    for (const [rule, comparison, words] of rules) {
      const { conditions, warnings } = await protect(withRule("Charges", rule!));
      expect(conditions.map((condition) => condition.comparison)).to.deep.equal([comparison]);
      const warning = `token 1 of ${token} cannot be sold until it changes: Charges must ${words} 5, and is 5.`;
      expect(warnings).to.deep.equal(words === undefined ? [] : [warning]);
    }
  });

  it("refuses to order a signed, text or remapped trait, by the document or by hand", async () => {
    const remapped = { dataType: { type: "decimal", valueMappings: { "0x1": 100 } } };
    expect(await refusalOf(protect(withRule("Luck", "requireUintGte")))).to.contain("Luck is signed");
    expect(await refusalOf(protect(withRule("Wood", "requireUintLt")))).to.contain("Wood is text");
    expect(await refusalOf(protect(withRule("Charges", "requireUintLte", remapped)))).to.contain("has valueMappings");
    expect(await refusalOf(protect({ require: { Luck: { gt: 0 } } }))).to.contain("Luck is signed");
  });

  it("encodes required values by name, in place of the document's rule", async () => {
    const require = { Charges: { gt: 1, lte: 8 }, Wood: { eq: "Oak" }, Luck: { eq: -1.5 }, Cursed: { eq: null } };
    const { conditions, warnings } = await protect({ require });
    expect(conditions.map(({ traitKey, comparison, value }) => [traitKey, comparison, value])).to.deep.equal([
      [CHARGES, "gt", word(1)],
      [CHARGES, "lte", word(8)],
      [keyOf("Wood"), "eq", word(1)],
      [keyOf("Luck"), "eq", word(2n ** 256n - 15n)],
      [keyOf("Cursed"), "eq", ZeroHash],
    ]);
    expect(warnings).to.deep.equal([]);
  });

  it("refuses what would leave an order less protected than its maker thinks", async () => {
    const cases: [Promise<string>, string][] = [
      [refusalOf(protect({ require: { Charges: {} } })), "there is nothing to protect"],
      [refusalOf(protect({ require: { Charges: 5 as never } })), "must be an object"],
      [refusalOf(protect({ require: { Charges: { atLeast: 5 } as never } })), "must be an object"],
      [refusalOf(protect({ require: { Charges: { gte: undefined } } })), "must be an object"],
      [refusalOf(protect({ require: { Charge: { gte: 5 } } })), 'there is no trait "Charge"'],
      [refusalOf(protect({ require: { Wood: { eq: "Elm" } } })), 'Wood has no label "Elm"'],
      [refusalOf(protect({ tokenId: undefined })), "Charges has the rule requireUintGte, and there is no one token"],
      [refusalOf(protect({ tokenId: undefined, require: { Charges: {} }, unchanged: true })), "needs a tokenId"],
      [refusalOf(protect({ tokenId: 99n })), "token 99 does not exist"],
      [refusalOf(protect({ token: String(m.plain.target), unchanged: true })), "gives no ERC-5646 fingerprint"],
      [refusalOf(protect({ token: String(m.coin.target) })), "is not an ERC-7496 contract"],
      [refusalOf(protect({ token: m.buyer.address })), "is not an ERC-7496 contract"],
      [refusalOf(protect({}, { zone: token })), "there is no TraitZone"],
      [refusalOf(protect({}, { zone: m.buyer.address })), "there is no TraitZone"],
    ];
    for (const [message, part] of cases) expect(await message).to.contain(part);
  });

  describe("for a fill", () => {
    const fillOf = (fields: object, options: object = {}) => {
      const offer = [{ itemType: 2, token, identifierOrCriteria: "1" }];
      const parameters = { zone: m.zone, zoneHash: ZeroHash, orderType: 2, offer, ...fields };
      return protectFill(m.provider, { parameters }, { zone: m.zone, recipient: m.buyer.address, ...options });
    };

    it("refuses an order on which Seaport would not ask the trusted zone", async () => {
      for (const fields of [{ orderType: 0 }, { orderType: 1 }, { orderType: 4 }, { zone: m.seller.address }]) {
        expect(await refusalOf(fillOf(fields))).to.contain("no condition would be checked");
      }
    });

    it("wants the very conditions that the order was signed with", async () => {
      const [{ zoneHash }, { extraData }] = [await protect({}), await protect({ tokenId: 2n })];
      expect(await refusalOf(fillOf({ zoneHash }))).to.contain("Give the extraData");
      expect(await refusalOf(fillOf({ zoneHash }, { extraData }))).to.contain("does not hold the conditions");
      expect(await refusalOf(fillOf({}, { extraData }))).to.contain("does not hold the conditions");
    });

    it("refuses an item that the order does not offer, and warns of one with no rule", async () => {
      expect(await refusalOf(fillOf({}, { items: [{ token, tokenId: 2n }] }))).to.contain("does not offer token 2");
      const { warnings } = await fillOf({}, { items: [{ token, tokenId: 1n, require: { Charges: {} } }] });
      expect(warnings).to.have.lengthOf(1);
      expect(warnings[0]).to.contain("is not protected");
    });
  });

  it("puts the zone's refusals into words", async () => {
    const { traits } = sampleCollection({ traits: WAND_TRAITS, tokens: [] }).document;
    const protection = await protect({ unchanged: true });
    const order = await m.sign(m.buyer, { offer: [m.coins(1)], consideration: [nftItem(token, 1n)], ...protection });
    const dataOf = (extraData = protection.extraData) =>
      revertDataIn(m.fill(m.seller, { order, extraData, recipientAddress: m.seller.address }));

    await m.wands.setTrait(1, CHARGES, word(6));
    expect(explainZoneRevert(await dataOf())).to.equal("token 1 has changed since the conditions were made");
    await m.wands.setTrait(1, CHARGES, word(2));
    expect(explainZoneRevert(await dataOf(), traits)).to.equal("token 1: Charges must be at least 5, and is 2");
    expect(explainZoneRevert(await dataOf())).to.contain(`the trait ${CHARGES} is ${word(2)}`);
    expect(explainZoneRevert(await dataOf("0x"))).to.contain("recipientAddress");
    for (const foreign of ["0x", "0x12345678"]) expect(explainZoneRevert(foreign)).to.equal(undefined);
  });
});
