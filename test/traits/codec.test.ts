import { expect } from "chai";
import * as fc from "fast-check";
import { JsonNumber } from "../../src/common/json.js";
import { decodeValue, encodeValue, parseValue, shownValue, type TraitInput } from "../../src/traits/codec.js";
import { canonicalDecimal, formatDecimal, parseDecimal } from "../../src/traits/decimal.js";
import { findTrait, traitKey, type Trait } from "../../src/traits/trait.js";
import { MAX_WORD, wordToHex } from "../../src/traits/word.js";
import { listOf } from "../support/formats.js";
import { traitOf, traitsOf } from "../support/importing.js";

const SMILE = "0x92e75d5e42b80de937d204558acf69c8ea586a244fe88bc0181323fe3b9e3ebf";
const SHIP_DATE = "0x77c2fd45bd8bdef5b5bc773f46759bb8d169f3468caab64d7d5f2db16bb867a8";

const text = traitOf({ dataType: { type: "string" } });
const name = traitOf({
  dataType: { type: "string", minLength: 2, maxLength: 4, valueMappings: { "0x0": "Unnamed", [SMILE]: "🙂" } },
});
const list = traitOf(listOf(["Mage", "Ranger"]));
const luck = traitOf({ dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } });
const wide = traitOf({ dataType: { type: "decimal" } });
const flag = traitOf({ dataType: { type: "boolean" } });
const date = traitOf({ dataType: { type: "epochSeconds", valueMappings: { "0x0": null } } });

describe("trait keys", () => {
  it("hashes a name's UTF-8", () => {
    expect(["color", "points", "name", "birthday", "🙂", "🚢 📅"].map(traitKey)).to.deep.equal([
      "0xa5c2d689775609d255fc253eff456037883aa539c2155594344ccc1896935bf1",
      "0xd1ee8659f70d7aea41bfa6dc2769dc151792428c25e90cc7996a9282192f42e1",
      "0x2361458367e696363fbcc70777d07ebbd2394e89fd0adcaf147faccd1d294d60",
      "0x56671827fe2ad757874a68a372e21cdf22dfb12c64ee4dcef1aa9dfbfd2b8f12",
      SMILE,
      SHIP_DATE,
    ]);
  });

  it("takes 32 bytes of hex for the key itself", () => {
    expect(traitKey(`0x${SHIP_DATE.slice(2).toUpperCase()}`)).to.equal(SHIP_DATE);
  });

  it("finds a trait by its name before its display name, and lists them for an unknown one", () => {
    const dataType = { type: "boolean" };
    const traits = traitsOf({ a: { displayName: "b", dataType }, b: { displayName: "c", dataType } });
    expect(["b", "c"].map((wanted) => findTrait(traits, wanted).name)).to.deep.equal(["b", "b"]);
    expect(() => findTrait(traits, "d")).to.throw('there is no trait "d". The traits are a, b.');
  });
});

describe("the value codec", () => {
  const WORDS: [string, Trait, TraitInput, bigint][] = [
    ["text, left-aligned", text, "Ninja", 0x4e696e6a61n << 216n],
    ["the text name, which is not the key name", text, "name", 0x6e616d65n << 224n],
    ["a mapped text, by its key", name, "🙂", BigInt(SMILE)],
    ["a default that is longer than free text may be", name, "Unnamed", 0n],
    ["a label, by its number", list, "Ranger", 2n],
    ["a decimal, scaled", luck, new JsonNumber("4.7"), 470n],
    ["a negative number, in two's complement", luck, -0.01, MAX_WORD],
    ["the largest number", wide, MAX_WORD, MAX_WORD],
    ["true", flag, true, 1n],
    ["false", flag, false, 0n],
    ["a date, in seconds", date, 1696702201, 1696702201n],
  ];
  for (const [kind, trait, value, word] of WORDS) {
    it(`stores ${kind}, and reads it back`, () => {
      expect(wordToHex(encodeValue(trait, value))).to.equal(wordToHex(word));
      expect(String(decodeValue(trait, word))).to.equal(String(value));
    });
  }

  const REFUSED: [Trait, TraitInput, string][] = [
    [luck, 10.01, "10.01 is above its maximum of 10"],
    [luck, -11, "-11 is below its minimum of -10"],
    [luck, 0.001, "has more than 2 decimal places"],
    [luck, "high", 'takes a number, not "high"'],
    [wide, 2 ** 53, "Give a bigint"],
    [list, "Bard", 'has no label "Bard". Its labels are "Mage", "Ranger"'],
    [list, null, "cannot be cleared"],
    [name, "ééé", "is 6 bytes long, above its maximum of 4"],
    [name, "a", "below its minimum of 2"],
    [text, "a\0b", "holds a zero byte or half a character"],
    [text, "\ud83d", "half a character"],
    [text, 5, "takes text, not 5"],
    [flag, "true", "takes true or false"],
    [date, 0, "another meaning"],
    [date, "2024-01-31T10:00", "takes seconds or an ISO date"],
    [date, "2024-02-30", "takes seconds or an ISO date"],
  ];
  for (const [trait, value, reason] of REFUSED) {
    it(`refuses the ${trait.type} ${JSON.stringify(value)}: ${reason}`, () => {
      expect(() => encodeValue(trait, value)).to.throw(reason);
    });
  }

  it("clears with zero where the document maps it", () => {
    expect([encodeValue(date, null), decodeValue(date, 0n)]).to.deep.equal([0n, undefined]);
  });

  it("tells unset from zero", () => {
    expect([shownValue(flag, undefined), shownValue(flag, 0n), shownValue(name, undefined)]).to.deep.equal([
      undefined,
      false,
      "Unnamed",
    ]);
  });

  it("shows a foreign word that is not text as hex", () => {
    expect(decodeValue(text, 1n)).to.equal(wordToHex(1n));
  });

  it("reads typed text by the trait's type", () => {
    expect([parseValue(text, "007"), parseValue(flag, "TRUE")]).to.deep.equal(["007", true]);
    expect([parseValue(luck, "+1.50"), parseValue(date, "1970-01-02T01:00+01:00")].map(String)).to.deep.equal([
      "1.5",
      "86400",
    ]);
    expect(encodeValue(date, new Date(1500))).to.equal(1n);
  });

  it("gives back any short text and any signed decimal", async () => {
    const signed = traitOf({ dataType: { type: "decimal", signed: true, decimals: 18 } });
    const texts = fc.string({ unit: "binary", maxLength: 8 }).filter((value) => !value.includes("\0"));
    await fc.assert(
      fc.property(texts, fc.bigInt({ min: -(2n ** 255n), max: 2n ** 255n - 1n }), (value, scaled) => {
        const number = new JsonNumber(formatDecimal(scaled, 18));
        expect(decodeValue(text, encodeValue(text, value))).to.equal(value);
        expect(encodeValue(signed, number)).to.equal(BigInt.asUintN(256, scaled));
        expect(decodeValue(signed, encodeValue(signed, number))).to.deep.equal(number);
      }),
      { seed: 1 },
    );
  });
});

describe("exact decimals", () => {
  it("spells equal numbers alike", () => {
    expect(["-12.50", "1e3", "15E-3", ".5", "-0.0", "007"].map(canonicalDecimal)).to.deep.equal([
      "-12.5",
      "1000",
      "0.015",
      "0.5",
      "0",
      "7",
    ]);
  });

  it("takes nothing else for a number, nor a megabyte of digits", () => {
    for (const other of ["", ".", "1,5", "0x10", "1e9999", `1.${"0".repeat(1e6)}`])
      expect(parseDecimal(other)).to.equal(undefined);
  });
});
