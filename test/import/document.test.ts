import { join } from "node:path";
import { expect } from "chai";
import { parseJson, stringifyJson } from "../../src/common/json.js";
import { readLenientDocument } from "../../src/import/dialects/erc7496-drafts.js";
import { importCollection } from "../../src/import/index.js";
import { Notes } from "../../src/import/notes.js";
import { wordToHex } from "../../src/traits/word.js";
import { listOf, sampleCollection } from "../support/formats.js";
import { imported, plain, refusalOf, sourceOf } from "../support/importing.js";

function repaired(json: unknown) {
  const notes = new Notes();
  const document = readLenientDocument(parseJson(stringifyJson(json)), notes);
  return { json: plain(document.json), notes: notes.all() };
}

describe("reading a user's trait document", () => {
  it("leaves a strict document as it is", () => {
    const json = plain(sampleCollection().document.json);
    expect(repaired(json)).to.deep.equal({ json, notes: [] });
  });

  const REPAIRS: [string, object, object][] = [
    [
      "the draft's bits",
      { dataType: { type: "decimal", bits: 8, signed: true, decimals: 1 } },
      { dataType: { type: "decimal", signed: true, decimals: 1, minValue: -12.8, maxValue: 12.7 } },
    ],
    [
      "the draft's acceptableValues",
      { dataType: { type: "string", acceptableValues: ["a", "b"], bits: 4 } },
      listOf(["a", "b"], { bits: 4 }),
    ],
    [
      "the draft's sale rule, inside dataType",
      { dataType: { type: "boolean", consumptionValidationOnSale: "RequireEq" } },
      { validateOnSale: "requireEq", dataType: { type: "boolean" } },
    ],
    [
      "short mapping keys",
      { dataType: { type: "string", valueMappings: { "0x0": "None", "0xA": "Ten" } } },
      { dataType: { type: "string", valueMappings: { [wordToHex(0n)]: "None", [wordToHex(10n)]: "Ten" } } },
    ],
    [
      "bounds outside dataType, as text",
      { dataType: "uint", MinValue: "1", max: 9, tokenOwnerCanUpdateValue: "true" },
      { tokenOwnerCanUpdateValue: true, dataType: { type: "decimal", minValue: 1, maxValue: 9 } },
    ],
    [
      "a boolean with labels",
      { dataType: { type: "boolean", valueMappings: { 0: "No", 1: "Yes" } } },
      {
        dataType: { type: "string", valueMappings: { [wordToHex(0n)]: "No", [wordToHex(1n)]: "Yes" } },
        traitkit: { closed: true },
      },
    ],
  ];
  for (const [fault, given, strict] of REPAIRS) {
    it(`repairs ${fault}, and says so`, () => {
      const { json, notes } = repaired({ traits: { T: given } });
      expect(json).to.deep.equal({ traits: { T: strict } });
      expect(notes[0]).to.match(/^In the trait document, .*: "T"\.$/);
    });
  }

  it("reads a list of traits, and traits with no root", () => {
    const entry = { dataType: { type: "boolean" } };
    expect(repaired({ T: entry }).json).to.deep.equal({ traits: { T: entry } });
    expect(repaired([{ traitKey: "t", traitLabel: "T", ...entry }]).json).to.deep.equal({
      traits: { t: { displayName: "T", ...entry } },
    });
  });

  it("keeps a field that it does not know, and says that it has no effect", () => {
    const { json, notes } = repaired({ traits: { T: { colour: "red", dataType: { type: "boolean" } } } });
    expect(json.traits.T.colour).to.equal("red");
    expect(notes[0]).to.include('"colour" is no field of ERC-7496');
  });

  it("refuses what it cannot repair", () => {
    expect(() => repaired({ T: { dataType: { type: "address" } } })).to.throw(/trait "T": dataType\.type/);
    expect(() => repaired({ T: { minValue: 1, dataType: { type: "decimal", minValue: 2 } } })).to.throw("given twice");
  });
});

describe("importing by a given document", () => {
  const document = sampleCollection().document.json;
  const traits = () => sourceOf({ "traits.json": document });

  it("types the values by the document, and keeps it unchanged", async () => {
    const files = { "a.csv": "id,class,Motto,Born,Awake,Item\n1,O'Brien,95,2023-11-14,yes,Lamp/Rope\n" };
    const result = await imported(files, { traits: traits(), split: { Item: "/" } });
    expect(result.values).to.deep.equal([
      { Class: "O'Brien", Motto: "95", Born: 1699920000, Awake: true, "Item 1": "Lamp", "Item 2": "Rope" },
    ]);
    expect(result.document).to.deep.equal(plain(document.traits));
  });

  it("picks up a traits.json that lies among the tokens", async () => {
    const { values } = await imported({
      "1.json": { attributes: [{ trait_type: "Level", value: "7" }] },
      "traits.json": document,
    });
    expect(values).to.deep.equal([{ Level: 7 }]);
  });

  it("points to a traits.json that lies beside a single file", async () => {
    const dir = sourceOf({ "a.csv": "id,Motto\n1,95\n", "traits.json": document });
    const { report } = await importCollection(join(dir, "a.csv"));
    expect(report.traits[0]!.type).to.equal("number");
    expect(report.notes[0]).to.include("add --traits");
  });

  it("gives a column to a trait of its name before its usual meaning", async () => {
    const own = sourceOf({ "t.json": { traits: { name: { dataType: { type: "string" } } } } });
    expect((await imported({ "a.csv": "id,name\n1,Al\n" }, { traits: own })).values).to.deep.equal([{ name: "Al" }]);
  });

  it("tells apart labels that differ by a space or a guarding apostrophe", async () => {
    const own = sourceOf({ "t.json": { traits: { A: listOf(["a", "a ", "+1", "'+1"]) } } });
    const { values } = await imported({ "a.csv": `id,A\n1,a\n2,"a "\n3,'+1\n4,''+1\n` }, { traits: own });
    expect(values.map(({ A }: { A: string }) => A)).to.deep.equal(["a", "a ", "+1", "'+1"]);
  });

  const REFUSED = [
    ["a value out of bounds", "id,Level\n8,300\n", "a.csv line 2, token 8: Level 300 is above its maximum of 99."],
    ["an unknown label", "id,Class\n8,Bard\n", 'a.csv line 2, token 8: Class has no label "Bard"'],
    ["an unknown trait", "id,Speed\n8,1\n", 'a.csv line 2, token 8: there is no trait "Speed"'],
    ["more values than traits", "id,Item,Item,Item\n8,Rope,Rope,Rope\n", '"Item" takes 2 values, and has more'],
  ] as const;
  for (const [fault, content, message] of REFUSED) {
    it(`refuses ${fault}`, async () =>
      expect(await refusalOf({ "a.csv": content }, { traits: traits() })).to.include(message));
  }
});
