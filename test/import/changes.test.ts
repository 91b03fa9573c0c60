import { expect } from "chai";
import { readChanges } from "../../src/import/changes.js";
import { parseReadFlags, type ReadOptions } from "../../src/import/options.js";
import { failureOf, recorder } from "../support/formats.js";
import { plain, sourceOf, traitsOf, workbookOf, type Files } from "../support/importing.js";

const item = {
  dataType: { type: "string", valueMappings: { "0x0": null, "0x1": "Rope", "0x2": "Lamp" } },
  traitkit: { closed: true, traitType: "Item" },
};
const TRAITS = traitsOf({
  level: { displayName: "Hero Level", dataType: { type: "decimal", decimals: 1, maxValue: 99 } },
  Motto: { dataType: { type: "string" } },
  "Item 1": item,
  "Item 2": item,
});

const read = (files: Files, options?: ReadOptions) => readChanges(sourceOf(files), TRAITS, options);
const valuesIn = async (files: Files, options?: ReadOptions) =>
  plain((await read(files, options)).map(({ values }) => values));

describe("readChanges", () => {
  it("gives each token's id, place and typed values, and leaves a blank cell alone", async () => {
    expect(plain(await read({ "c.csv": "id;Hero Level;Motto\n9;;007\n3;2,5;\n" }))).to.deep.equal([
      { id: 3, place: "c.csv line 3", values: { level: 2.5 } },
      { id: 9, place: "c.csv line 2", values: { Motto: "007" } },
    ]);
  });

  it("reads a workbook and token JSON alike", async () => {
    const workbook = workbookOf({
      A: {
        rows: [
          ["id", "level", "Motto"],
          [1, 4, 95],
        ],
      },
    });
    const attributes = [
      { trait_type: "Hero Level", value: 4 },
      { trait_type: "Motto", value: "95" },
    ];
    expect(await valuesIn({ "c.xlsx": workbook })).to.deep.equal([{ level: 4, Motto: "95" }]);
    expect(await valuesIn({ "1.json": { attributes } })).to.deep.equal([{ level: 4, Motto: "95" }]);
  });

  it("clears a trait for a JSON null or a dropped placeholder", async () => {
    expect(await valuesIn({ "c.json": { 1: { "Item 2": null } } })).to.deep.equal([{ "Item 2": null }]);
    expect(await valuesIn({ "c.csv": "id,Item 1\n1,None\n" }, { drop: ["None"] })).to.deep.equal([{ "Item 1": null }]);
  });

  it("replaces all the values under a shared trait_type", async () => {
    expect(await valuesIn({ "c.csv": "id,Item\n1,Lamp/Rope\n2,Lamp/\n3,\n" }, { split: { Item: "/" } })).to.deep.equal([
      { "Item 1": "Lamp", "Item 2": "Rope" },
      { "Item 1": "Lamp", "Item 2": null },
      {},
    ]);
    expect(await valuesIn({ "c.json": { 1: { Item: [] } } })).to.deep.equal([{ "Item 1": null, "Item 2": null }]);
  });

  it("lets a blank keep its place among columns of one name", async () => {
    expect(await valuesIn({ "c.csv": "id,Item,Item\n1,,Lamp\n" })).to.deep.equal([{ "Item 2": "Lamp" }]);
  });

  it("says which columns it did not use", async () => {
    const reporter = recorder();
    await read({ "c.csv": "id,name,level\n1,Al,2\n" }, { reporter });
    expect(reporter.notes).to.deep.equal(['Only traits are changed, so these were not used: "name".']);
  });

  const REFUSED: [string, Files, string][] = [
    [
      "a value out of bounds",
      { "c.csv": "id,level\n812,300\n" },
      "c.csv line 2, token 812: level 300 is above its maximum of 99.",
    ],
    [
      "a word for a number",
      { "c.csv": "id,level\n1,2\n2,high\n" },
      'line 3, token 2: level takes a number, not "high"',
    ],
    ["clearing what cannot be cleared", { "1.json": { level: null } }, "token 1: level cannot be cleared"],
    ["clearing an unknown trait", { "1.json": { Itme: null } }, 'there is no trait "Itme"'],
    ["a token given twice", { "c.csv": "id,level\n1,2\n1,3\n" }, "already taken by c.csv line 2"],
  ];
  for (const [fault, files, message] of REFUSED) {
    it(`refuses ${fault}`, async () => expect(await failureOf(read(files))).to.include(message));
  }
});

describe("parseReadFlags", () => {
  it("reads pairs whose value may be a comma", () => {
    expect(parseReadFlags({ split: "a=," }).split).to.deep.equal({ a: "," });
    expect(parseReadFlags({ split: "a=,,b c= / " }).split).to.deep.equal({ a: ",", "b c": " / " });
    expect(parseReadFlags({ columns: "Zip=list, Notes=Extra" }).columns).to.deep.equal({ Zip: "list", Notes: "extra" });
  });

  it("reads the other flags", () => {
    expect(parseReadFlags({ firstId: "0", separator: "tab", drop: "None, n/a", headerRow: "3" })).to.deep.include({
      firstId: 0n,
      separator: "\t",
      drop: ["None", "n/a"],
      headerRow: 3,
    });
  });

  it("names the flag that is wrong", () => {
    expect(() => parseReadFlags({ split: "accessories" })).to.throw('--split takes pairs such as "accessories=/"');
    expect(() => parseReadFlags({ dates: "ymd" })).to.throw("--dates takes dmy, mdy, serial");
    expect(() => parseReadFlags({ separator: "" })).to.throw("--separator");
    expect(() => parseReadFlags({ id: "a", firstId: "1" })).to.throw("not both");
  });
});
