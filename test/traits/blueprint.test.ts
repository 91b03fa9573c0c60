import { expect } from "chai";
import { toUtf8Bytes, toUtf8String } from "ethers";
import { TraitkitError } from "../../src/common/errors.js";
import { buildBlueprint, encodeMintingBlob, parseMintingBlob } from "../../src/traits/blueprint.js";
import { listOf, sampleCollection } from "../support/formats.js";

// test/contracts/minting holds these functions against the Solidity parser and decoder.

describe("minting blobs", () => {
  it("takes a string as text, even one that looks like hex", () => {
    expect(toUtf8String(encodeMintingBlob(7n, "0x41"))).to.equal("{7}:{0x41}");
    expect(toUtf8String(encodeMintingBlob(7n, Uint8Array.of(0x41)))).to.equal("{7}:{A}");
  });

  it("refuses an id that no token can have, and half a character", () => {
    for (const id of [-1n, 2n ** 256n, 1.5]) {
      expect(() => encodeMintingBlob(id as bigint)).to.throw(TraitkitError, "is not a token id");
    }
    expect(() => encodeMintingBlob(1n, "\ud83d")).to.throw(TraitkitError, "half a character");
  });

  it("says whether the form or the id is at fault", () => {
    expect(() => parseMintingBlob(toUtf8Bytes("123:abc"))).to.throw(
      '"123:abc" does not have the form {id}:{blueprint}',
    );
    expect(() => parseMintingBlob(toUtf8Bytes("{007}:{x}"))).to.throw('"{007}:{x}" has no valid id');
  });
});

describe("buildBlueprint", () => {
  const number = { dataType: { type: "decimal", decimals: 1, maxValue: 100 } };
  const entries = {
    Speed: number,
    Power: { ...number, displayName: "Might" },
    Element: listOf(["water", "hot, dry", ""]),
    Born: { dataType: { type: "epochSeconds" } },
    Level: number,
  };
  const { traits } = sampleCollection({ traits: entries, tokens: [] }).document;
  const build = (values: Parameters<typeof buildBlueprint>[2]) =>
    buildBlueprint(traits, ["Power", "Element", "Speed", "Born"], values);

  it("follows the collection's order, not that of the document or the values", () => {
    expect(build({ Born: 3, Speed: 2n, Element: "water", Power: 100 })).to.equal("100,water,2,3");
  });

  it("spells numbers and dates as the contract reads them", () => {
    expect(build(new Map(Object.entries({ Might: "1e1", Speed: "+2.50", Born: new Date(5000) })))).to.equal(
      "10,,2.5,5",
    );
  });

  it("leaves a trait with no value empty", () => {
    expect(build({ Power: null, Speed: 0, Born: undefined })).to.equal(",,0,");
  });

  const REFUSALS: [string, Record<string, string | number>, string][] = [
    ["a value that breaks the document", { Speed: 101 }, "Speed 101 is above its maximum of 100"],
    ["an unknown trait", { Colour: "red" }, 'there is no trait "Colour"'],
    ["a trait that the blueprint lacks", { Level: 1 }, "Level is not in the collection's blueprint"],
    ["a trait under both of its names", { Power: 1, Might: 2 }, "Power is given twice"],
    ["a comma", { Element: "hot, dry" }, 'Element cannot be "hot, dry" in a blueprint'],
    ["empty text, which would read as unset", { Element: "" }, 'Element cannot be "" in a blueprint'],
  ];
  for (const [what, values, message] of REFUSALS) {
    it(`refuses ${what}`, () => void expect(() => build(values)).to.throw(TraitkitError, message));
  }
});
