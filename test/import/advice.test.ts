import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { readChanges } from "../../src/import/changes.js";
import type { ImportOptions } from "../../src/import/index.js";
import { parseReadFlags } from "../../src/import/options.js";
import { recall } from "../../src/import/remembered.js";
import { saveImport } from "../../src/import/save.js";
import { failureOf, scratchDir } from "../support/formats.js";
import {
  imported,
  importedFrom,
  inputAt,
  plain,
  refusalOf,
  sourceOf,
  workbookOf,
  type Files,
} from "../support/importing.js";

const FLAG = /--([a-z-]+) ("[^"]+"|(?!or\b|and\b)[\w:-]+)/g;
const wing = (value: string) => ({ attributes: [{ trait_type: "Wing", value }] });
const latin = (text: string) => ({ "a.csv": Buffer.from(text, "latin1") });
const hex = (id: number) => `${id.toString(16).padStart(64, "0")}.json`;
const pathOf = (source: string | Files) => (typeof source === "string" ? inputAt(source) : sourceOf(source));

/** Each flag that a message spells out, as the options that the command makes of it. */
function flagsIn(message: string): ImportOptions[] {
  return [...message.matchAll(FLAG)].map(([, flag = "", text = ""]) => {
    const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const given = { [name]: text.replaceAll('"', "") };
    return name === "standard" ? given : { [name]: parseReadFlags(given)[name as "id"] };
  });
}

/** The tokens that each flag of a message gives, as `id:value,value`. */
async function following(message: string, path: string, options: ImportOptions = {}): Promise<string[]> {
  const outcomes = [];
  for (const flag of flagsIn(message)) {
    const { ids, values } = await importedFrom(path, { ...options, ...flag });
    outcomes.push(ids.map((id, index) => `${id}:${Object.values(values[index])}`).join(" "));
  }
  return outcomes;
}

describe("the advice of an import", () => {
  const sheet = (value: string) => ({
    rows: [
      ["id", "A"],
      [1, value],
    ],
  });
  const REFUSALS: [fault: string, source: string | Files, outcomes: string[], options?: ImportOptions][] = [
    ["Cardano's asset names", "cardano.json", ["1:Grey 2:Gold", "1:Grey 2:Gold"]],
    ["files with no ids", "no-ids", ["0:5 1:9", "1:5 2:9"]],
    ["a list with no ids", "unordered.json", ["1:W1 2:W2 3:W3 4:W4", "0:W3 1:W1 2:W4 3:W2", "1:W3 2:W1 3:W4 4:W2"]],
    ["copies of an ERC-721", { "a.csv": "id,Supply,A\n1,5,x" }, ["1:x", "1:5,x", "1:x"]],
    ["an owner that is no address", { "a.csv": "id,Holder\n1,Guild" }, ["1:Guild"]],
    ["a caption", { "a.csv": "id,A\nNumber,Attack\n1,4" }, ["1:4"]],
    ["a row of units", { "a.csv": "id,A\n,kg\n1,4" }, ["1:4"]],
    ["ids with letters", { "a.csv": "id,A\nSW-7,x" }, ["7:x", "1:x"]],
    ["an id given twice", { "a.csv": "id,A\n1,x\n1,y" }, ["1:x 2:y"]],
    ["ids that disagree", { "0.json": { edition: 1, ...wing("a") } }, ["0:a", "1:a"]],
    ["twins that differ", { "26.json": wing("a"), [hex(26)]: wing("b") }, ["26:a", "26:b"]],
    [
      "two lists",
      { "a.json": { big: [{ id: 1, ...wing("a") }], small: [{ id: 2, ...wing("b") }] } },
      ["1:a", "2:b", "1:a 2:b"],
    ],
    ["two sheets", { "a.xlsx": workbookOf({ One: sheet("x"), Two: sheet("y") }) }, ["1:x", "1:y"]],
    ["a decimal mark", { "a.csv": "id;A\n1;1.234" }, ["1:1.234", "1:1234"]],
    ["a date's order", { "a.csv": "id,A\n1,01/02/1970" }, ["1:2678400", "1:86400"]],
    ["a formula's error", { "a.csv": "id,A\n1,#N/A\n2,5" }, ["1: 2:5"]],
  ];
  for (const [fault, source, outcomes, options] of REFUSALS) {
    it(`gets past ${fault} with each flag that the refusal names`, async () => {
      const path = pathOf(source);
      expect(await following(await failureOf(importedFrom(path, options)), path, options)).to.deep.equal(outcomes);
    });
  }

  const tokens = (fields: object) => ({ "a.json": [{ id: 1, ...fields }] });
  const DOUBTS: [left: string, source: Files, outcome: string][] = [
    ["a nested list of traits", tokens({ game: { stats: wing("a").attributes } }), "1:a"],
    ["a nested object of traits", tokens({ game: { traits: { Wing: "a" } } }), "1:a"],
    ["a second list of traits", tokens({ ...wing("a"), boosts: [{ trait_type: "Luck", value: 2 }] }), "1:a,2"],
    ["tokens in groups", tokens({ members: [5, 6].map((id) => ({ id, ...wing("a") })) }), "5:a 6:a"],
    ["a second list of tokens", { "a.json": { tokens: [{ id: 1, A: "a" }], spare: [{ id: 2, A: "b" }] } }, "1:a 2:b"],
  ];
  for (const [left, source, outcome] of DOUBTS) {
    it(`warns of ${left}, with the flag that reads it`, async () => {
      const path = pathOf(source);
      const { warnings } = await importedFrom(path);
      expect(await following(warnings, path)).to.deep.equal([outcome]);
      expect((await importedFrom(path, flagsIn(warnings)[0])).warnings).to.equal("");
    });
  }

  it("warns of an image that was not used, with the flag that uses it", async () => {
    const link = "ipfs://bafy/a.png";
    for (const files of [tokens({ art: { files: [{ src: link }] } }), { "a.csv": `id,Bild\n1,${link}` }]) {
      const { rendered, warnings } = await imported(files, flagsIn((await imported(files)).warnings)[0]);
      expect([rendered[0].image, warnings]).to.deep.equal([link, ""]);
    }
  });

  it("warns of one token made of a large file", async () => {
    const moths = Object.fromEntries(Array.from({ length: 100 }, (_, id) => [id, { Wing: "Grey" }]));
    const path = sourceOf({ "2.json": { name: "Moths", moths } });
    const { warnings } = await importedFrom(path);
    expect(warnings).to.include("is the only token");
    expect((await importedFrom(path, flagsIn(warnings)[0])).ids).to.have.length(100);
  });

  it("warns when --first-id contradicts the names", async () => {
    const path = inputAt("unordered.json");
    const { warnings } = await importedFrom(path, { firstId: 1n });
    expect(warnings).to.include('token 1 is called "Moth #3"');
    expect(await following(warnings, path)).to.deep.equal(["1:W1 2:W2 3:W3 4:W4"]);
  });

  it("sees an ERC-1155 in hex names, and a link that only works in one", async () => {
    const { notes, warnings } = await importedFrom(inputAt("hex-names"));
    expect(notes).to.include("looks like an ERC-1155");
    expect(warnings).to.include('the {id} of "https://potions.test/art/{id}.png"');
    const again = await importedFrom(inputAt("hex-names"), flagsIn(warnings)[0]);
    expect([again.ids, again.warnings]).to.deep.equal([[1n, 2n, 26n], ""]);
  });

  it("names the flag that puts a field on the chain", async () => {
    const path = inputAt("top-level.json");
    const note = (await importedFrom(path)).report.notes.find((text) => text.includes("off the chain"))!;
    const { values } = await importedFrom(path, flagsIn(note)[0]);
    expect(values.map(({ type }: { type: string }) => type)).to.deep.equal(["Luna", "Atlas"]);
  });

  it("shows a word that tells the code pages apart", async () => {
    const SAMPLES: [bytes: string, encoding: string, word: string][] = [
      ["Dvo\xf8\xe1k", "windows-1250", "Dvořák"],
      ["Er\xf5", "windows-1250", "Erő"],
      ["Bia\xb3y", "windows-1250", "Biały"],
      ["\xe4\xe0", "windows-1251", "да"],
      ["Ren\x8ee", "macintosh", "Renée"],
      ["k\xfdrm\xfdz\xfd", "windows-1254", "kırmızı"],
    ];
    for (const [bytes, encoding, word] of SAMPLES) {
      const files = latin(`id,A\n1,Caf\xe9\n2,${bytes}`);
      expect(await refusalOf(files))
        .to.include("line 3")
        .and.include(`--encoding ${encoding} ("${word}")`);
      expect((await imported(files, { encoding })).values[1]).to.deep.equal({ A: word });
    }
  });

  it("shows which file got which id", async () => {
    const { notes, extras } = await importedFrom(inputAt("no-ids"), { firstId: 1n });
    expect(notes).to.include("archer.json is 1, bard.json is 2");
    expect(extras[1]).to.deep.equal({ "source file": "bard.json" });
  });

  it("lists the columns where none is the id, and the subfolders that hold tokens", async () => {
    expect(await refusalOf({ "a.csv": "Serial,Attack\n1,4" })).to.include('no token id among "Serial", "Attack"');
    const refusal = await refusalOf({ "one/1.json": wing("a"), "two/out/2.json": wing("b") });
    const folders = /do: (.*)\. Name/.exec(refusal)![1]!.split(", ");
    expect(await Promise.all(folders.map(async (path) => (await importedFrom(path)).ids))).to.deep.equal([[1n], [2n]]);
  });

  it("reads changes as the import read its columns", async () => {
    const options = parseReadFlags({ id: "Serial", split: "Items=/", columns: "Notes=extra" });
    const { collection } = await imported({ "a.csv": "Serial,Items,Level,Notes\n7,Map/Rope,3,x" }, options);
    const dir = scratchDir();
    await saveImport(dir, collection, options);
    const changes = async (text: string) => {
      const rows = await readChanges(sourceOf({ "b.csv": text }), collection.document.traits, {}, recall(dir));
      return plain(rows.map(({ id, values }) => [id, values]));
    };
    expect(await changes("Serial,Items,Notes\n7,Rope/Map,y")).to.deep.equal([
      [7, { "Items 1": "Rope", "Items 2": "Map" }],
    ]);
    expect(await changes("id,Level\n7,4")).to.deep.equal([[7, { Level: 4 }]]);
    writeFileSync(join(dir, "reading.json"), '{"format": 2}');
    expect(() => recall(dir)).to.throw("Upgrade Traitkit");
    await saveImport(dir, collection);
    expect(recall(dir)).to.deep.equal({});
  });
});
