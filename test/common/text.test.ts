import { expect } from "chai";
import { counted, inert, listed, quote, table } from "../../src/common/text.js";

describe("text for messages", () => {
  it("quotes a user's text, and cuts a long one", () => {
    expect(quote('a"b\n')).to.equal('"a\\"b\\n"');
    expect(quote("x".repeat(500))).to.equal(`"${"x".repeat(77)}..."`);
  });

  it("counts in the singular and the plural", () => {
    expect([counted(1, "token"), counted(2000n, "token"), counted(0, "copy", "copies")]).to.deep.equal([
      "1 token",
      "2,000 tokens",
      "0 copies",
    ]);
  });

  it("lists a few items and counts the rest", () => {
    expect([listed(["a", "b"], 2), listed(["a", "b", "c"], 2)]).to.deep.equal(["a, b", "a, b and 1 more"]);
  });

  it("disarms what could steer a terminal, and keeps line feeds and emoji", () => {
    expect(inert("\u001b[2J\r\u009b\u202e\n🙂")).to.equal("\\u001b[2J\\u000d\\u009b\\u202e\n🙂");
  });

  it("aligns a table's columns", () => {
    expect(
      table([
        ["Trait", "Bits"],
        ["Hat", ""],
        ["Background", "6"],
      ]),
    ).to.equal("Trait       Bits\nHat\nBackground  6");
  });
});
