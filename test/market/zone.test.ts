import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect } from "chai";
import { concat, dataLength, dataSlice, getBytes, hexlify, id as keyOf, Interface, keccak256 } from "ethers";
import { MaxUint256, toBeHex, ZeroAddress, ZeroHash } from "ethers";
import * as fc from "fast-check";
import { TraitZone__factory } from "../../src/bindings/index.js";
import { COMPARISONS, decodeConditions, encodeConditions, type Condition } from "../../src/chain/market/encoding.js";
import { CHARGES, market, word, zoneError, type Market } from "../support/market.js";

const require = createRequire(import.meta.url);

/** Seaport's own declaration of a zone, compiled from seaport-types. */
function realZoneInterface(): Interface {
  const [file, name] = ["seaport-types/src/interfaces/ZoneInterface.sol", "ZoneInterface"];
  const read = (path: string) => readFileSync(`node_modules/${path}`, "utf8");
  const settings = { outputSelection: { [file]: { [name]: ["abi"] } } };
  const input = JSON.stringify({ language: "Solidity", sources: { [file]: { content: read(file) } }, settings });
  const output = require("solc").compile(input, { import: (path: string) => ({ contents: read(path) }) });
  return new Interface(JSON.parse(output).contracts[file][name].abi);
}

describe("the Seaport zone", () => {
  let m: Market;
  let condition: Condition;
  beforeEach(async () => {
    m = await market();
    condition = { token: String(m.plain.target), tokenId: 1n, comparison: "eq", traitKey: CHARGES, value: word(5) };
  });

  /** Asks the zone about an order that offers one item, by default token 1 of the plain contract. */
  function validate(fields: { extraData: string; zoneHash: string }, item: object = {}) {
    const offer = [{ itemType: 2, token: m.plain.target, identifier: 1, amount: 1, ...item }];
    const parties = { orderHash: ZeroHash, fulfiller: ZeroAddress, offerer: ZeroAddress, orderHashes: [] };
    return m.zoneContract.validateOrder({ ...parties, offer, consideration: [], startTime: 0, endTime: 0, ...fields });
  }

  it("has the functions, results and interface id of Seaport's ZoneInterface", async () => {
    let interfaceId = 0n;
    realZoneInterface().forEachFunction((real) => {
      const types = (fragment: typeof real | null) => fragment?.outputs.map((output) => output.format());
      expect(types(m.zoneContract.interface.getFunction(real.selector as never)), real.name).to.deep.equal(types(real));
      interfaceId ^= BigInt(real.selector);
    });
    const ids = [toBeHex(interfaceId, 4), "0x2e778efc", "0x01ffc9a7", "0xffffffff"];
    const answers = await Promise.all(ids.map((id) => m.zoneContract.supportsInterface(id)));
    expect(answers).to.deep.equal([true, true, true, false]);
  });

  it("announces itself as SIP-5 asks, and claims no schema", async () => {
    const receipt = await (await new TraitZone__factory(m.admin).deploy()).deploymentTransaction()!.wait();
    expect(receipt!.logs.map(({ topics }) => topics[0])).to.deep.equal([keyOf("SeaportCompatibleContractDeployed()")]);
    expect((await m.zoneContract.getSeaportMetadata()).toArray(true)).to.deep.equal(["TraitZone", []]);
  });

  it("compares the value at the sale with the condition's in all six ways, as uint256", async () => {
    const middle = 2n ** 255n;
    await m.plain.setTrait(1, CHARGES, word(middle));
    const values = [0n, middle - 1n, middle, middle + 1n, MaxUint256];
    const passes = { eq: "..x..", neq: "xx.xx", lt: "...xx", lte: "..xxx", gt: "xx...", gte: "xxx.." };
    for (const [comparison, row] of Object.entries(passes)) {
      for (const [index, value] of values.entries()) {
        const call = validate(
          encodeConditions({ offerer: [{ ...condition, comparison, value: word(value) } as never] }),
        );
        const outcome = await (row[index] === "x" ? call : zoneError(call));
        expect(outcome, `${comparison} ${value}`).to.equal(row[index] === "x" ? "0x17b1f942" : "TraitConditionFailed");
      }
    }
  });

  it("checks the last of many conditions", async () => {
    const fulfiller = [...Array<Condition>(300).fill(condition), { ...condition, value: word(6) }];
    expect(await zoneError(validate(encodeConditions({ fulfiller })))).to.equal("TraitConditionFailed");
  });

  it("refuses extraData of every version that is cut at any byte, or has a byte more", async () => {
    const list = [condition];
    for (const lists of [{ fulfiller: list }, { offerer: list }, { offerer: list, fulfiller: list }]) {
      const { extraData, zoneHash } = encodeConditions(lists);
      expect(await validate({ extraData, zoneHash })).to.equal("0x17b1f942");
      const cuts = Array.from({ length: dataLength(extraData) - 1 }, (_, end) => dataSlice(extraData, 0, end + 1));
      for (const cut of [...cuts, `${extraData}00`]) {
        expect(await zoneError(validate({ extraData: cut, zoneHash })), cut).to.equal("InvalidExtraDataEncoding");
        expect(() => decodeConditions(cut)).to.throw("is not a list of sale conditions");
      }
    }
  });

  it("lets no altered byte of an order's signed extraData through", async () => {
    const { extraData, zoneHash } = encodeConditions({ offerer: [condition] });
    const change = [fc.nat(dataLength(extraData) - 1), fc.integer({ min: 1, max: 255 })] as const;
    const property = fc.asyncProperty(...change, async (position, mask) => {
      const bytes = getBytes(extraData);
      bytes[position]! ^= mask;
      expect(await zoneError(validate({ extraData: hexlify(bytes), zoneHash }))).to.match(/ZoneHash|ExtraData/);
    });
    await fc.assert(property, { seed: 6, numRuns: 60 });
  });

  it("refuses an unknown comparison or flag, and a field that must be zero", async () => {
    const rest = concat([condition.token, word(1), CHARGES, word(5)]);
    for (const head of ["0x0700", "0x0002", "0x0001", "0x0600"]) {
      const list = concat(["0x0001", head, rest]);
      const fields = { extraData: concat(["0x01", list]), zoneHash: keccak256(list) };
      expect(await zoneError(validate(fields)), head).to.equal("InvalidCondition");
      expect(() => decodeConditions(fields.extraData)).to.throw("is not a list of sale conditions");
    }
    expect(await zoneError(validate({ extraData: "0x00020000", zoneHash: ZeroHash }))).to.equal(
      "InvalidExtraDataEncoding",
    );
  });

  it("refuses a condition on another id, another contract, a currency, or the author's own side", async () => {
    const own = encodeConditions({ fulfiller: [condition] });
    for (const item of [{ identifier: 2 }, { token: m.wands.target }, { itemType: 1 }]) {
      expect(await zoneError(validate(own, item))).to.equal("ConditionWithoutItem");
    }
    const anyId = [{ ...condition, tokenId: undefined }];
    expect(await validate(encodeConditions({ fulfiller: anyId }))).to.equal("0x17b1f942");
    expect(await zoneError(validate(encodeConditions({ offerer: anyId })))).to.equal("ConditionWithoutItem");
  });

  it("passes on a token's refusal of an unknown trait, and does not read it as zero", async () => {
    const fulfiller = [{ ...condition, traitKey: keyOf("Missing"), value: ZeroHash }];
    expect(await zoneError(validate(encodeConditions({ fulfiller })))).to.equal("TraitDoesNotExist");
  });

  it("decodes whatever it encodes", async () => {
    const anyWord = fc.bigInt({ min: 0n, max: MaxUint256 });
    const fields = {
      token: fc.constant(condition.token),
      comparison: fc.constantFrom(...COMPARISONS.slice(0, 6)),
      traitKey: anyWord.map(word),
      value: anyWord.map(word),
    };
    const requiredKeys = Object.keys(fields) as (keyof typeof fields)[];
    const list = fc.array(fc.record({ ...fields, tokenId: anyWord }, { requiredKeys }), { maxLength: 3 });
    const property = fc.property(list, list, fc.boolean(), (offerer, fulfiller, skippable) => {
      for (const lists of [{ offerer }, { fulfiller, skippable }, { offerer, fulfiller, skippable }]) {
        expect(decodeConditions(encodeConditions(lists).extraData)).to.deep.equal(lists);
      }
    });
    await fc.assert(property, { seed: 6, numRuns: 40 });
  });
});
