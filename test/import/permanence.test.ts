import { expect } from "chai";
import { importCollection } from "../../src/import/index.js";
import { formatSummary } from "../../src/import/summary.js";
import { encodeValue, parseValue } from "../../src/traits/codec.js";
import { imported, refusalOf, sourceOf } from "../support/importing.js";

const HEROES = { "a.csv": 'id,Hat,"Size, cm",Level,Items\n1,Cap,S,3,Rope/Lamp\n2,Hood,M,30,Map\n' };
const split = { Items: "/" };

async function fixedBy(fixed: string) {
  const { report } = await imported(HEROES, { split, fixed });
  return report.traits.filter(({ mutability }) => mutability === "fixed").map(({ name }) => name);
}

describe("--fixed", () => {
  it("covers every part of a split trait, by its name or by all", async () => {
    expect(await fixedBy("all")).to.deep.equal(["Hat", "Size, cm", "Level", "Items 1", "Items 2"]);
    expect(await fixedBy("hat, Items")).to.deep.equal(["Hat", "Items 1", "Items 2"]);
    expect(await fixedBy("Size, cm,Items 2,")).to.deep.equal(["Size, cm", "Items 2"]);
  });

  it("refuses a name that is no trait", async () => {
    for (const fixed of ["Hat,Hta", ""])
      expect(await refusalOf(HEROES, { fixed })).to.match(/^--fixed: there is no trait .* The traits are Hat/);
  });

  it("shows in the table, and the report says what the team can change", async () => {
    const textOf = async (fixed?: string) => formatSummary((await imported(HEROES, { fixed })).report);
    expect(await textOf()).to.match(/Your team can change whatever is not fixed.*every trait/);
    expect(await textOf("Hat,Items")).to.match(/Hat .* fixed\n[^]*Level .* changeable\n[^]*sold: Size, cm, Level\./);
    expect(await textOf("all"))
      .to.include("Every trait is fixed")
      .and.not.include("Your team")
      .and.not.match(/ 0M/);
  });
});

describe("--bounds", () => {
  it("sets a number's range, sign and decimal places", async () => {
    const rowOf = async (bounds: string) => (await imported(HEROES, { bounds })).report.traits[2];
    expect(await rowOf("Level=1..120")).to.include({ room: "1 to 120", bits: 9, canRiseTo: "511" });
    expect(await rowOf("Level = -0.5 .. 30")).to.include({ room: "-0.5 to 30", bits: 11 });
  });

  for (const [bounds, message] of Object.entries({
    "Level=1..20": /line 3, token 2, under --bounds: Level 30 is above/,
    "Level=9..1": /minValue 9 is above maxValue/,
    "Level=1-120": /--bounds takes ranges such as/,
    "Level=1..40,Level=1..50": /twice/,
    "Hat=1..5": /"Hat" is not a number/,
    "XP=1..5": /there is no trait "XP"/,
  })) {
    it(`refuses ${bounds}`, async () => expect(await refusalOf(HEROES, { bounds })).to.match(message));
  }

  it("applies to the user's own document, as --fixed does", async () => {
    const traits = sourceOf({ "t.json": { traits: { Level: { dataType: { type: "decimal" } } } } });
    const files = { "a.csv": "id,Level\n1,30\n" };
    const { report } = await imported(files, { traits, bounds: "Level=1..99", fixed: "all" });
    expect(report.traits[0]).to.include({ room: "1 to 99", mutability: "fixed" });
    expect(await refusalOf(files, { traits, bounds: "Level=1..9" })).to.include("Level 30 is above");
  });
});

describe("room for what a game writes", () => {
  const SWORDS = "test/import/samples/swords.json";

  it("gives a counter 32 bits, and a hash a word that takes any other", async () => {
    const { collection, report } = await importCollection(SWORDS);
    expect(report.traits.map(({ room, bits }) => [room, bits])).to.deep.equal([
      ["256 bits", 256],
      ["0 to 4294967294", 32],
    ]);
    const seed = collection.document.traits[0]!;
    expect(encodeValue(seed, collection.tokens[0]!.traits.get("Seed")!)).to.equal(BigInt(`0x${"01".repeat(32)}`));
    expect(encodeValue(seed, parseValue(seed, `0x${"ff".repeat(32)}`))).to.equal(2n ** 256n - 1n);
    expect(report.notes.join()).to.include('--columns "Seed=list"');
  });

  it("keeps a hash as labels on request, and gives a fixed number no counter's room", async () => {
    const { report } = await importCollection(SWORDS, { columns: { Seed: "list" }, fixed: "XP" });
    expect(report.traits[0]).to.include({ type: "list" });
    expect(report.traits[1]).to.include({ bits: 8 });
  });

  it("knows a counter by its name too", async () => {
    const { report } = await imported({ "a.csv": "id,totalKills,Expression\n1,3,3\n" });
    expect(report.traits.map(({ bits }) => bits)).to.deep.equal([32, 8]);
  });
});
