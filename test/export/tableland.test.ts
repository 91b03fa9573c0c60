import { DatabaseSync } from "node:sqlite";
import { init } from "@tableland/sqlparser";
import { expect } from "chai";
import * as fc from "fast-check";
import type { Collection } from "../../src/collection/collection.js";
import { metadataRenderer, uriTemplateOf } from "../../src/collection/metadata.js";
import { fillTemplate } from "../../src/collection/template.js";
import { stringifyJson } from "../../src/common/json.js";
import { Losses } from "../../src/export/losses.js";
import { tableland } from "../../src/export/tableland.js";
import { exported, failureOf, listOf, sampleCollection } from "../support/formats.js";

/**
 * Plays Tableland's validator: its own parser rewrites each statement, the rules that the parser leaves out are
 * checked here, and SQLite runs the result. Then asks for every token by its URI.
 */
async function expectFaithful(collection: Collection, chainId = 8453) {
  const result = await exported(collection, "tableland", { chainId, tableIds: [41n, 42n] });
  const database = new DatabaseSync(":memory:");
  const statements = result.names.filter((name) => name.endsWith(".sql")).map((name) => result.files[name]!);
  let tableId = 41;
  for (const sql of statements) {
    expect(Buffer.byteLength(sql)).to.be.at.most(chainId === 1 ? 14_500 : 35_000);
    const parsed = await sqlparser.normalize(sql);
    expect(parsed.statements).to.have.length(1);
    expect(parsed.tables).to.have.length(1);
    const [table] = parsed.tables as [string];
    if (parsed.type === "create")
      expect(table).to.match(new RegExp(`^(?!sqlite|system|registry)[a-z]\\w{0,31}_${chainId}$`));
    database.exec(
      parsed.type === "create"
        ? `${parsed.statements[0]!.replace(`table ${table}`, `table ${table}_${tableId++}`)} strict`
        : parsed.statements[0]!,
    );
  }

  const template = uriTemplateOf({
    ...collection,
    config: { ...collection.config, metadata: { mode: "hosted", uri: result.uri } },
  })!;
  const ask = async (id: bigint) => {
    const query = new URL(fillTemplate(template, id, () => undefined, true)).searchParams.get("statement")!;
    return database
      .prepare((await sqlparser.normalize(query)).statements[0]!)
      .all()
      .map((row) => Object.values(row));
  };
  const render = metadataRenderer(collection);
  for (const token of collection.tokens) expect(await ask(token.id)).to.deep.equal([[stringifyJson(render(token))]]);
  expect(await ask(999_999n)).to.deep.equal([]);
  return { ...result, statements };
}

describe("export: tableland", () => {
  before(() => init());

  it("gives back each token's JSON, for O'Brien and for a token with no attributes", async () => {
    const { uri, files, lost } = await expectFaithful(sampleCollection());
    expect(uri).to.match(/^https:\/\/tableland\.network\/api\/v1\/query\?extract=true&unwrap=true&statement=SELECT/);
    expect(files["token-uri.txt"]).to.equal(`${uri}\n`);
    expect(lost).to.include.members(["the owner (token 26)", 'the extra field "dna" (token 26)']);
  });

  it("finds an ERC-1155 token by its 64 hex digits, and keeps ids and numbers past 64 bits", async () => {
    const large = 2n ** 256n - 1n;
    const traits = { Power: { dataType: { type: "decimal" } }, Tag: listOf(["null", '{"a":1}'], { traitType: "" }) };
    const tokens = [
      { id: 26, traits: { Tag: "null" } },
      { id: large, traits: { Power: large, Tag: '{"a":1}' } },
    ];
    await expectFaithful(sampleCollection({ config: { standard: "erc1155" }, traits, tokens }));
  });

  it("splits many rows over statements that are nearly full", async () => {
    const tokens = Array.from({ length: 60 }, (_, id) => ({ id, description: "é".repeat(300), traits: { Level: id } }));
    const { statements } = await expectFaithful(sampleCollection({ tokens }), 1);
    expect(statements.filter((sql) => sql.startsWith("INSERT INTO heroes_1_41"))).to.have.length(3);
  });

  it("joins text that is longer than a literal, or than a statement", async () => {
    const label = "'".repeat(20_000);
    const tokens = [
      { id: 1, description: `${"a".repeat(1023)}'🙂${"b".repeat(1021)}🙂` },
      { id: 2, description: "é'".repeat(12_000), image: "x".repeat(1025), traits: { Lore: label } },
      { id: 3, description: "\0".repeat(600) },
    ];
    const { notes } = await expectFaithful(sampleCollection({ traits: { Lore: listOf([label]) }, tokens }));
    expect(notes[0]).to.include("joined from pieces, in 3 rows of the tokens table");
  });

  it("keeps any text as text", async () => {
    const unit = fc.oneof(
      fc.constantFrom("'", '"', "\\", ";", "--", "\n", "\0", "{id}", "');DROP TABLE x;"),
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    const text = fc.array(unit, { minLength: 1, maxLength: 8 }).map((units) => `.${units.join("")}`);
    const property = fc.asyncProperty(text, text, text, async (name, trait, label) => {
      const tokens = [{ id: 1, description: name, traits: { [trait]: label } }];
      await expectFaithful(sampleCollection({ config: { name }, traits: { [trait]: listOf([label]) }, tokens }));
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  });

  it("makes a legal table prefix of any name", async () => {
    for (const name of ["System Shock", "1984", "龍", "A very long name that goes on and on"]) {
      await expectFaithful(sampleCollection({ config: { name }, tokens: [{ id: 1 }] }), 11155111);
    }
  });

  it("says that the table ids are stand-ins until it is given them, and refuses a chain without Tableland", async () => {
    expect((await exported(sampleCollection(), "tableland")).notes[0]).to.include("export again with --table-ids");
    expect(await failureOf(exported(sampleCollection(), "tableland", { chainId: 13371 }))).to.include(
      "no tables on chain 13371",
    );
  });

  it("refuses more rows than a table holds, before it makes any SQL", () => {
    const collection = sampleCollection();
    collection.tokens = Array(62_501).fill(collection.tokens[1]);
    expect(() => tableland(collection, { losses: new Losses(), note: () => undefined })).to.throw(
      "the attributes table needs 500,008 rows",
    );
  });
});
