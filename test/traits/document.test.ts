import { expect } from "chai";
import { parseJson } from "../../src/common/json.js";
import { parseDocument } from "../../src/traits/document.js";
import { traitKey } from "../../src/traits/trait.js";
import { MAX_WORD } from "../../src/traits/word.js";
import { traitOf, traitsOf } from "../support/importing.js";

const flag = { dataType: { type: "boolean" } };

describe("parseDocument", () => {
  it("fills in the ERC's defaults", () => {
    expect(traitOf({ dataType: { type: "decimal" } }, "points")).to.include({
      displayName: "points",
      traitType: "points",
      signed: false,
      decimals: 0,
      min: 0n,
      max: MAX_WORD,
      mutability: "dynamic",
      holderCanUpdate: false,
      validateOnSale: "none",
    });
  });

  it("reads bounds in human units, without rounding", () => {
    const json = parseJson(
      '{"traits":{"a":{"dataType":{"type":"decimal","decimals":1,"minValue":47.1,"maxValue":9007199254740993}}}}',
    );
    expect(parseDocument(json).traits[0]).to.include({ min: 471n, max: 90071992547409930n });
  });

  it("holds free text to 32 bytes, and shows a date as one", () => {
    expect(traitOf({ dataType: { type: "string", maxLength: 100 } }).max).to.equal(32n);
    expect(traitOf({ dataType: { type: "epochSeconds" } }).displayType).to.equal("date");
  });

  const REFUSED: [string, object, string][] = [
    ["an unknown type", { dataType: { type: "address" } }, 'trait "Trait": dataType.type'],
    ["a misspelled traitkit field", { ...flag, traitkit: { close: true } }, "unrecognized key"],
    ["bounds in the wrong order", { dataType: { type: "decimal", minValue: 2, maxValue: 1 } }, "is above maxValue"],
    ["a negative bound with no sign", { dataType: { type: "decimal", minValue: -1 } }, 'needs "signed": true'],
    ["a bound finer than its decimals", { dataType: { type: "decimal", maxValue: 1.5 } }, "more decimal places"],
    ["a bound past 256 bits", { dataType: { type: "decimal", maxValue: MAX_WORD + 1n } }, "does not fit"],
    ["a closed number", { dataType: { type: "decimal" }, traitkit: { closed: true } }, "only a string can be closed"],
    [
      "bits on a boolean",
      { dataType: { type: "boolean" }, traitkit: { bits: 8 } },
      "bits is for closed lists, numbers and dates",
    ],
    [
      "a fixed trait that its holder may update",
      { ...flag, tokenOwnerCanUpdateValue: true, traitkit: { mutability: "fixed" } },
      "it is fixed",
    ],
    [
      "a label given twice",
      { dataType: { type: "string", valueMappings: { "0x1": "a", "0x2": "a" } } },
      "mapped twice",
    ],
    ["a key given twice", { dataType: { type: "string", valueMappings: { "0x1": "a", "0x01": "b" } } }, "given twice"],
    ["a key that is not hex", { dataType: { type: "string", valueMappings: { one: "a" } } }, "not a bytes32"],
    ["a label on a boolean", { dataType: { type: "boolean", valueMappings: { "0x1": "Yes" } } }, "not of type boolean"],
  ];
  for (const [fault, entry, message] of REFUSED) {
    it(`refuses ${fault}`, () => expect(() => traitOf(entry)).to.throw(message));
  }

  it("refuses two traits with one key or one display name", () => {
    expect(() => traitsOf({ a: flag, [traitKey("a")]: flag })).to.throw("have the same key");
    expect(() => traitsOf({ a: flag, b: { ...flag, displayName: "a" } })).to.throw("have the same displayName");
  });

  it("refuses more than 256 traits", () => {
    const entries = Object.fromEntries(Array.from({ length: 257 }, (_, index) => [`t${index}`, flag]));
    expect(() => traitsOf(entries)).to.throw("257 traits, and the limit is 256");
  });
});
