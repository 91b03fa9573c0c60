import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import { readFolder, writeFolder } from "../../src/collection/folder.js";
import { stringifyJson } from "../../src/common/json.js";
import { failureOf, HOLDER, putFiles, sampleCollection, scratchDir, snapshot } from "../support/formats.js";

function folderWith(files: Record<string, string | Buffer> = {}): string {
  const dir = scratchDir();
  putFiles(dir, {
    ...configWith({}),
    "traits.json": stringifyJson(sampleCollection().document.json),
    "tokens.jsonl": "",
    ...files,
  });
  return dir;
}

const configWith = (fields: object) => ({
  "collection.json": JSON.stringify({ format: 1, name: "A", symbol: "A", ...fields }),
});

describe("the collection folder", () => {
  it("reads back what was written", async () => {
    const [dir, collection] = [scratchDir(), sampleCollection({ config: { royalty: { basisPoints: 500 } } })];
    await writeFolder(dir, collection);
    const { config, document, tokens } = await readFolder(dir);
    expect(config).to.deep.include(collection.config);
    expect([document, tokens]).to.deep.equal([collection.document, collection.tokens]);
  });

  it("writes a large id as text, so that no tool rounds it", async () => {
    const dir = scratchDir();
    await writeFolder(dir, sampleCollection({ tokens: [{ id: 2n ** 53n }] }));
    expect(snapshot(dir)["tokens.jsonl"]).to.equal('{"id":"9007199254740992","traits":{}}\n');
    expect((await readFolder(dir)).tokens[0]!.id).to.equal(2n ** 53n);
  });

  it("ships a JSON Schema that accepts its collection.json, and no misspelled field", async () => {
    const dir = scratchDir();
    await writeFolder(dir, sampleCollection({ config: { royalty: { receiver: HOLDER, basisPoints: 500 } } }));
    const [config, schema] = ["collection.json", "collection.schema.json"].map((name) =>
      JSON.parse(readFileSync(join(dir, name), "utf8")),
    );
    const isValid = new Ajv2020().compile(schema);
    expect([isValid(config), isValid({ ...config, symbl: "A" })]).to.deep.equal([true, false]);
  });

  it("writes nothing if a token is too large to read back", async () => {
    const dir = scratchDir();
    const collection = sampleCollection({ tokens: [{ id: 4, description: "\n".repeat(500_001) }] });
    expect(await failureOf(writeFolder(dir, collection))).to.include("token 4: a token may take 1 MB");
    expect(snapshot(dir)).to.deep.equal({});
  });

  it("reads lines in any order, as an editor on Windows saves them", async () => {
    const lines = '\ufeff{"id":5,"traits":{"Born":"1970-01-02","Level":null}}\r\n\r\n{"id":"0"}';
    const { tokens } = await readFolder(folderWith({ "tokens.jsonl": lines }));
    expect(tokens.map(({ id, line }) => [id, line])).to.deep.equal([
      [0n, 3],
      [5n, 1],
    ]);
    expect(stringifyJson(tokens[1]!.traits)).to.equal('{"Born":86400}');
  });

  const tokens = (...lines: string[]) => ({ "tokens.jsonl": lines.join("\n") });
  const REFUSED: [string, Record<string, string | Buffer>, string][] = [
    ["a newer format", configWith({ format: 2, novelty: 1 }), "collection.json: format 2 is newer"],
    ["an unknown field", configWith({ symbl: "A" }), 'unrecognized key: "symbl"'],
    ["a royalty over 100%", configWith({ royalty: { basisPoints: 10_001 } }), "collection.json: royalty.basisPoints"],
    [
      "hosted metadata with no id in its URI",
      configWith({ metadata: { mode: "hosted", uri: "https://a.test" } }),
      "with {id} in it",
    ],
    [
      "a template of an unknown trait",
      configWith({ templates: { image: "{trait:Hat}" } }),
      'templates.image: there is no trait "Hat"',
    ],
    [
      "free text inside markup",
      configWith({ templates: { image_data: "<svg>{trait:Motto}</svg>" } }),
      "not safe inside markup",
    ],
    ["a blueprint on erc721a", configWith({ standard: "erc721a", blueprint: ["Level"] }), "blueprint needs mintFor"],
    ["invalid JSON", tokens('{"id":1}', '{"id":2,}'), "tokens.jsonl line 2: invalid JSON"],
    ["a line with no id", tokens("{}"), 'line 1: expected an object with an "id"'],
    [
      "a duplicate id",
      tokens('{"id":1}', '{"id":2}', '{"id":1}'),
      "line 3, token 1: this id is already taken by line 1",
    ],
    ["an unknown trait", tokens('{"id":1,"traits":{"Hat":1}}'), 'line 1, token 1: there is no trait "Hat"'],
    ["an unknown label", tokens('{"id":1,"traits":{"Class":"Bard"}}'), 'token 1: Class has no label "Bard"'],
    ["a trait at the top level", tokens('{"id":1,"Level":1}'), 'Put it under "traits" or "extra"'],
    ["a malformed address", tokens('{"id":1,"owner":"0x12"}'), 'token 1: "0x12" is not an address'],
    ["the zero address", tokens(`{"id":1,"owner":"0x${"0".repeat(40)}"}`), "the zero address cannot be used"],
    ["an amount on erc721", tokens('{"id":1,"amount":2}'), 'needs the standard "erc1155"'],
    [
      "a gap on erc721a",
      { ...configWith({ standard: "erc721a" }), ...tokens('{"id":1}', '{"id":3}') },
      "needs consecutive ids",
    ],
    ["another encoding", { "tokens.jsonl": Buffer.from('{"id":1,"name":"é"}', "latin1") }, "is not UTF-8"],
    ["more than a million tokens", { "tokens.jsonl": "1\n".repeat(1_000_001) }, "more than 1,000,000 tokens"],
  ];
  for (const [fault, files, message] of REFUSED) {
    it(`refuses ${fault}`, async () => expect(await failureOf(readFolder(folderWith(files)))).to.include(message));
  }

  it("says how to make a folder that is not there", async () => {
    expect(await failureOf(readFolder(join(scratchDir(), "none")))).to.include(
      'Make a collection folder with "nft import',
    );
  });
});
