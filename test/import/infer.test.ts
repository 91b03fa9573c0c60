import { join } from "node:path";
import { expect } from "chai";
import { importCollection } from "../../src/import/index.js";
import { formatSummary } from "../../src/import/summary.js";
import { encodeValue, labelsOf } from "../../src/traits/codec.js";
import { bitsOf, planGroups, recordsPerWord } from "../../src/traits/layout.js";
import { wordToHex } from "../../src/traits/word.js";
import { imported, refusalOf, sourceOf } from "../support/importing.js";

const csv = (header: string, count: number, row: (id: number) => string) => ({
  "heroes.csv": `id,${header}\n${Array.from({ length: count }, (_, id) => `${id},${row(id)}`).join("\n")}`,
});
const json = (...tokens: object[]) => ({ "a.json": tokens.map((token, id) => ({ id, ...token })) });

describe("inferring traits", () => {
  it("numbers a list's labels from 1, and maps zero only where a token lacks the trait", async () => {
    const { document } = await imported({ "a.csv": "id,Class,Hat\n1,Ranger,Cap\n2,Mage,\n" });
    expect(document.Class.dataType.valueMappings).to.deep.equal({ [wordToHex(1n)]: "Mage", [wordToHex(2n)]: "Ranger" });
    expect(document.Hat.dataType.valueMappings).to.deep.equal({ [wordToHex(0n)]: null, [wordToHex(1n)]: "Cap" });
    expect(document.Class.traitkit.closed).to.equal(true);
  });

  it("infers free text only where many short values nearly all differ", async () => {
    const row = (id: number) => `Nick ${id},${"Long ".repeat(7)}${id},Pair ${id >> 1}`;
    expect((await imported(csv("A,B,C", 120, row))).types).to.deep.equal({ A: "text", B: "list", C: "list" });
    expect((await imported(csv("A,B,C", 20, row))).types.A).to.equal("list");
  });

  it("refuses a value that the type which the user asked for cannot hold", async () => {
    const files = { "a.csv": `id,A\n1,5\n2,${"x".repeat(33)}\n` };
    expect(await refusalOf(files, { columns: { A: "text" } })).to.match(/line 3, token 2: A .* 33 bytes long/);
    expect(await refusalOf(files, { columns: { A: "number" } })).to.match(/line 3, token 2: A "x+" is not a number/);
  });

  it("leaves JSON's text as text, and says how to convert it", async () => {
    const files = json({ Level: "5" }, { Level: "12" });
    const { values, notes } = await imported(files);
    expect(values[0]).to.deep.equal({ Level: "5" });
    expect(notes).to.include('--columns "Level=number" converts them');
    expect((await imported(files, { columns: { Level: "number" } })).values[1]).to.deep.equal({ Level: 12 });
  });

  it("gives split cells numbered traits with one trait_type and one list", async () => {
    const { collection, rendered } = await imported(
      { "a.csv": "id,Items\n1,Rope / Lamp / Map\n2,Lamp/\n3,\n" },
      { split: { items: "/" } },
    );
    const { traits } = collection.document;
    expect(traits.map(({ name }) => name)).to.deep.equal(["Items 1", "Items 2", "Items 3"]);
    expect(traits.map(labelsOf)).to.deep.equal(Array(3).fill(["Lamp", "Map", "Rope"]));
    expect(rendered.map(({ attributes }: { attributes: object[] }) => attributes)).to.deep.equal(
      [["Rope", "Lamp", "Map"], ["Lamp"], []].map((items) => items.map((value) => ({ trait_type: "Items", value }))),
    );
  });

  it("stores a trait_type that mixes types as a trait for each", async () => {
    const { values, rendered } = await imported(json({ Level: 5 }, { Level: "max" }, { Level: 7 }));
    expect(values).to.deep.equal([{ Level: 5 }, { "Level (list)": "max" }, { Level: 7 }]);
    expect(rendered[1].attributes).to.deep.equal([{ trait_type: "Level", value: "max" }]);
  });

  it("orders the traits as every token does", async () => {
    const { types } = await imported(json({ A: 1, D: 1 }, { C: 1, D: 1 }, { A: 1, B: 1, C: 1 }));
    expect(Object.keys(types)).to.deep.equal(["A", "B", "C", "D"]);
  });

  it("leaves a number room to grow, with its sign and decimals", async () => {
    const { collection, document } = await imported(json({ Level: 99, Luck: -1.25 }, { Level: 1, Luck: 3 }));
    expect(document.Level.dataType).to.include({ signed: false, decimals: 0, minValue: 0, maxValue: 510 });
    expect(document.Luck.dataType).to.include({ signed: true, decimals: 2, minValue: -20.47, maxValue: 20.47 });
    expect(bitsOf(collection.document.traits)).to.equal(9 + 12);
  });

  it("passes no number through a float", async () => {
    const { collection } = await imported({ "1.json": `{"Wei": ${2n ** 200n + 1n}, "Rate": 0.10000000000000000001}` });
    const [token] = collection.tokens;
    const words = collection.document.traits.map((trait) => encodeValue(trait, token!.traits.get(trait.name)!));
    expect(words).to.deep.equal([2n ** 200n + 1n, 10n ** 19n + 1n]);
  });

  it("shows the highest max_value, keeps the others, and holds no value to it", async () => {
    const health = (value: number, max_value: number) => ({ attributes: [{ trait_type: "HP", value, max_value }] });
    const { document, extras } = await imported(json(health(12, 10), health(5, 300)));
    expect(document.HP.traitkit.displayMax).to.equal(300);
    expect(document.HP.dataType.maxValue).to.be.above(300);
    expect(extras).to.deep.equal([{ "HP max_value": 10 }, null]);
  });

  it("keeps a date in milliseconds, and warns of it", async () => {
    const { report, values } = await imported(
      json({ attributes: [{ trait_type: "Born", value: 1641773194851, display_type: "date" }] }),
    );
    expect(values).to.deep.equal([{ Born: 1641773194851 }]);
    expect(report.warnings.map(({ code }) => code)).to.deep.equal(["millisecond-date"]);
  });

  it("points out placeholders, and labels that look alike", async () => {
    const { notes } = await imported({ "a.csv": "id,Hat\n1,None\n2,Top Hat\n3,top-hat\n" });
    expect(notes).to.include('--drop "None" leaves it out').and.include('"Top Hat" and "top-hat"');
  });

  it("keeps 8 lists of 50 labels at five tokens a word, and spends the spare bits", async () => {
    const { collection } = await imported(csv("A,B,C,D,E,F,G,H", 50, (id) => Array(8).fill(`L${id}`).join()));
    const groups = planGroups(collection.document.traits);
    expect(groups.map((group) => [bitsOf(group), recordsPerWord(bitsOf(group))])).to.deep.equal([[50, 5]]);
  });

  it("gives spare bits to the list with the least room", async () => {
    const { report } = await imported(
      csv("A,B,C,D,E,F,G,H", 50, (id) => `${Array(6).fill(`L${id % 40}`)},L${id},L${id % 45}`),
    );
    expect(report.traits.map(({ bits }) => bits)).to.deep.equal([6, 6, 6, 6, 6, 6, 7, 7]);
  });
});

describe("inferring templates", () => {
  it("finds the id in decimal and in hex, and a constant", async () => {
    const row = (id: number) => `Gen 1 #${id},Hello,ipfs://Qm1x2/${wordToHex(BigInt(id)).slice(2)}.png`;
    const { collection } = await imported(csv("name,description,image", 12, row));
    expect(collection.config.templates).to.deep.equal({
      name: "Gen 1 #{id}",
      description: "Hello",
      image: "ipfs://Qm1x2/{id:hex}.png",
    });
    expect(collection.tokens.map(({ text }) => text)).to.deep.equal(Array(12).fill({}));
    expect(collection.config).to.include({ name: "Gen 1", symbol: "GEN1" });
  });

  it("leaves a token that differs its own text, and one that lacks the field without it", async () => {
    const { collection, rendered } = await imported(csv("name", 5, (id) => ["King", ""][id] ?? `Hero ${id}`));
    expect(collection.tokens.map(({ text }) => text.name)).to.deep.equal(["King", "", undefined, undefined, undefined]);
    expect(rendered[1]).to.not.have.property("name");
  });

  it("names the tokens of a source that has no names, and says so", async () => {
    const { rendered, notes } = await imported(
      csv("Hat", 1, () => "Cap"),
      { name: "Odd {id}" },
    );
    expect(rendered[0].name).to.equal("Odd {id} #0");
    expect(notes).to.include("The source has no token names");
  });

  it("makes local paths start from the collection folder", async () => {
    const dir = sourceOf({
      "in/a.csv": "id,file_name,animation_url\n1,1.png,ar://a\n2,2.png,ar://a\n",
      "in/media/1.png": "x",
    });
    const { collection } = await importCollection(join(dir, "in"), { out: join(dir, "out") });
    expect(collection.config.templates).to.include({ image: "../in/media/{id}.png", animation_url: "ar://a" });
  });
});

describe("the report of an import", () => {
  it("has a row for each trait", async () => {
    const { report } = await imported({ "a.csv": "id,Hat,Level,Born\n1,Cap,3,2024-01-31\n2,,30,2024-02-01\n" });
    const text = formatSummary(report);
    expect(text).to.match(/Hat +list +1 +1 label: Cap +[\d,]+ labels +\d+/);
    expect(text).to.match(/Level +number +2 +3 to 30 +0 to 254 +8/);
    expect(text).to.match(/Born +date +2 +2024-01-31 to 2024-02-01 +1970-01-01 to 2514-05-30 +34/);
  });

  it("estimates gas by the standard, the gaps between ids and the tokens' own text", async () => {
    const gasOf = async (ids: number[], options = {}) => {
      const files = { "a.csv": `id,name,Level\n${ids.map((id, index) => `${id},${"abcd"[index]}xxx,1`).join("\n")}` };
      return (await imported(files, options)).report.estimatedGas;
    };
    const dense = await gasOf([0, 1, 2, 3]);
    const sparse = await gasOf([0, 100, 200, 300]);
    expect(dense.text).to.be.above(16 * 200);
    expect((await gasOf([0, 1, 2, 3], { standard: "erc721a" })).mint).to.be.below(dense.mint);
    expect(sparse.mint).to.be.above(dense.mint);
    expect(sparse.traits - dense.traits).to.be.above(3 * 22_100);
  });
});
