import { expect } from "chai";
import { MAX_TOKENS } from "../../src/collection/token.js";
import { longestList } from "../../src/import/sources/json-spans.js";
import { imported, refusalOf, sourceOf } from "../support/importing.js";

const wide = (count: number) => ({
  "1.json": Object.fromEntries(Array.from({ length: count }, (_, at) => [`t${at}`, true])),
});

describe("the limits of an import", () => {
  it("refuses more than a million tokens before it reads one", async () => {
    const limit = "has more than 1,000,000 tokens";
    expect(await refusalOf({ "a.csv": `id\n${"x\n".repeat(MAX_TOKENS + 1)}` })).to.include(limit);
    expect(await refusalOf({ "a.json": `[${"{},".repeat(MAX_TOKENS)}{}]` })).to.include(limit);
    expect(await refusalOf({ "a.jsonl": "{}\n".repeat(MAX_TOKENS + 1) })).to.include(limit);
  });

  it("counts a large file's tokens, and not what is inside them", () => {
    const token = `{"a": "}{\\"${"x".repeat(400_000)}\\\\", "b": [{}, {}]}`;
    for (const text of [`[${Array(7).fill(token)}]`, `{"nfts": [${Array(7).fill(token)}]}`, `${token}\n`.repeat(7)]) {
      expect(longestList(sourceOf({ "a.json": text }))).to.equal(7);
    }
  });

  it("takes 256 traits, and no more", async () => {
    expect((await imported(wide(256))).report.traits).to.have.length(256);
    expect(await refusalOf(wide(257))).to.include('"t256" makes more than 256 traits');
    expect(await refusalOf({ "a.csv": `id,A\n1,${"x/".repeat(257)}` }, { split: { A: "/" } })).to.include("256 traits");
  });

  it("refuses a token of more than 1 MB", async () => {
    const text = "x".repeat(1_000_001);
    expect(await refusalOf({ "a.csv": `id,A\n1,x\n2,${text}\n` })).to.include("a.csv line 3: a token may take 1 MB");
    expect(await refusalOf({ "1.json": {}, "2.json": { text } })).to.include("2.json: a token may take 1 MB");
  });

  it("refuses JSON that is nested too deep", async () => {
    const text = `{"a": ${"[".repeat(5000)}${"]".repeat(5000)}}`;
    expect(await refusalOf({ "1.json": text })).to.include("nested more than 64 deep");
  });

  it("refuses ids with a gap for erc721a", async () => {
    expect(await refusalOf({ "a.csv": "id\n1\n3\n" }, { standard: "erc721a" })).to.include(
      "a.csv line 3, token 3: erc721a needs consecutive ids",
    );
  });
});
