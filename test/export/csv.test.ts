import { expect } from "chai";
import { parse } from "csv-parse/sync";
import { exported, HOLDER, sampleCollection } from "../support/formats.js";

describe("export: csv", () => {
  it("writes a header and a row for each token, as Excel reads UTF-8", async () => {
    const { files, names } = await exported(sampleCollection(), "csv");
    expect(names).to.deep.equal(["tokens.csv", "traits.json"]);
    const traits = ["Class", "Level", "Luck", "Awake", "Motto", "Born", "Item 1", "Item 2"];
    expect(files["tokens.csv"]!.split("\r\n")).to.deep.equal([
      `\ufefftokenID,owner,name,image,${traits.map((name) => `attributes[${name}]`).join(",")},extra`,
      "0,,Hero #0,https://heroes.test/0.png,Ranger,0,,false,,,,,",
      `26,${HOLDER},Hero #26,https://heroes.test/26.png,O'Brien,12,-1.25,true,95,1700000000,Lamp,Rope,"{""dna"":""a1""}"`,
      "27,,Nobody,https://heroes.test/27.png,,,,,,,,,",
      "",
    ]);
  });

  it("lets no cell run as a formula, and leaves plain numbers alone", async () => {
    const risky = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", "'tis"];
    const plain = ["-12.5", "a=b", 'a;=1,"b"\nc'];
    const tokens = [...risky, ...plain].map((name, id) => ({ id, name }));
    const text = (await exported(sampleCollection({ tokens }), "csv")).files["tokens.csv"]!;
    const rows = parse<{ name: string }>(text, { bom: true, columns: true });
    expect(rows.map(({ name }) => name)).to.deep.equal([...risky.map((cell) => `'${cell}`), ...plain]);
  });

  it("warns of a number that a spreadsheet would round, and reports empty text", async () => {
    const tokens = [{ id: "12345678901234567890", traits: { Motto: "" } }];
    const { notes, lost } = await exported(sampleCollection({ tokens }), "csv");
    expect(notes[0]).to.include("rounds a number as long as 12345678901234567890");
    expect(lost).to.include('an empty "Motto", which reads as unset (token 12345678901234567890)');
  });
});
