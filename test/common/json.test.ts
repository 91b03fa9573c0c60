import { expect } from "chai";
import * as fc from "fast-check";
import { parse } from "lossless-json";
import { isJsonObject, JsonNumber, parseJson, stringifyJson } from "../../src/common/json.js";

describe("parseJson", () => {
  it("keeps the digits of every number", () => {
    const text = '[1,1.0,-0,1e3,0.1,9007199254740993,{"a:1":[0.10000000000000000001]}]';
    expect(stringifyJson(parseJson(text))).to.equal(text);
    expect(parseJson('{"a":[7]}')).to.deep.equal({ a: [new JsonNumber("7")] });
  });

  it("reads any JSON as the lossless parser does", async () => {
    const texts = fc.json({ maxDepth: 4, stringUnit: "binary-ascii" }).filter((text) => !text.includes("__proto__"));
    await fc.assert(
      fc.property(texts, (text) => void expect(parseJson(text)).to.deep.equal(parse(text))),
      { seed: 1, numRuns: 300 },
    );
  });

  it("refuses a key that is given twice with different values, at any depth", () => {
    expect(() => parseJson('{"x":[{"a":"b:\\\\","a":2}]}')).to.throw("Duplicate key");
  });

  it("refuses the key __proto__ however it is spelled, and allows that text as a value", () => {
    expect(() => parseJson('{"__proto__":1}')).to.throw("is not allowed");
    expect(() => parseJson('{"\\u005f_proto__" :1}')).to.throw("is not allowed");
    expect(parseJson('["__proto__"]')).to.deep.equal(["__proto__"]);
  });

  it("takes 64 levels, and refuses 65", () => {
    const nested = (depth: number) => `${"[".repeat(depth)}"[[["${"]".repeat(depth)}`;
    expect(stringifyJson(parseJson(nested(64)))).to.equal(nested(64));
    expect(() => parseJson(nested(65))).to.throw("nested more than 64 deep");
  });

  it("names the line and column of a fault", () => {
    expect(() => parseJson('{\n  "a": oops\n}')).to.throw(/^invalid JSON: .* at line 2, column 8\.$/);
  });
});

describe("stringifyJson", () => {
  it("writes a bigint as a number and a Map as an object, and leaves out what is undefined", () => {
    const value = { id: 2n ** 64n, none: undefined, map: new Map([["b", [true, null]]]) };
    expect(stringifyJson(value)).to.equal('{"id":18446744073709551616,"map":{"b":[true,null]}}');
  });

  it("indents as JSON.stringify does", () => {
    const value = { a: [1, { b: "\n" }, []], c: {} };
    expect(stringifyJson(value, 2)).to.equal(JSON.stringify(value, null, 2));
  });

  it("does not take a user's object for a number", () => {
    const json = parseJson('{"isLosslessNumber":true,"value":"1,2"}');
    expect(isJsonObject(json)).to.equal(true);
    expect(stringifyJson(json)).to.equal('{"isLosslessNumber":true,"value":"1,2"}');
  });
});
