import { expect } from "chai";
import { z } from "zod";
import { at, TraitkitError } from "../../src/common/errors.js";
import { parseJson } from "../../src/common/json.js";
import { conform, wholeNumber } from "../../src/common/schema.js";

const failing = (error: Error) => () => {
  throw error;
};

describe("at", () => {
  it("puts each place before a user's error", () => {
    const inner = () => at(() => "token 7", failing(new TraitkitError("too high.")));
    expect(() => at("a.csv", inner)).to.throw(TraitkitError, "a.csv: token 7: too high.");
  });

  it("lets a bug through unchanged", () => {
    const bug = new TypeError("oops");
    expect(() => at("a.csv", failing(bug))).to.throw(bug);
  });
});

describe("conform", () => {
  const schema = z.object({ royalty: z.object({ points: wholeNumber(0, 100) }) });

  it("turns a small JSON number into a number", () => {
    expect(conform(schema, parseJson('{"royalty":{"points":5}}'))).to.deep.equal({ royalty: { points: 5 } });
  });

  it("names the field that is wrong", () => {
    for (const points of ["101", "1.5", '"5"']) {
      expect(() => conform(schema, parseJson(`{"royalty":{"points":${points}}}`))).to.throw(
        TraitkitError,
        /^royalty\.points: /,
      );
    }
  });
});
