import { expect } from "chai";
import * as fc from "fast-check";
import { stringifyJson } from "../../src/common/json.js";
import { HOLDER } from "../support/formats.js";
import { imported, refusalOf, type Files } from "../support/importing.js";

const hat = (value: string) => ({ attributes: [{ trait_type: "Hat", value }] });
const hex = (id: number) => id.toString(16).padStart(64, "0");
const [CAP, HOOD] = [hat("Cap"), hat("Hood")];
const WITH_IDS = [
  { tokenId: 0, ...CAP },
  { tokenId: "26", ...HOOD },
];

describe("importing JSON", () => {
  const LAYOUTS: Record<string, Files> = {
    "an array": { "a.json": WITH_IDS },
    "an object keyed by id": { "a.json": { 26: HOOD, 0: CAP } },
    "lists of attributes keyed by id": { "a.json": { 0: CAP.attributes, 26: HOOD.attributes } },
    "an array of one-key objects": { "a.json": [{ 0: { Hat: "Cap" } }, { 26: { Hat: "Hood" } }] },
    "a list inside a wrapper": { "a.json": { continuation: null, nfts: WITH_IDS } },
    "JSON Lines": { "a.jsonl": WITH_IDS.map((token) => `${JSON.stringify(token)}\r\n\r\n`).join("") },
    "UTF-16 from PowerShell": { "a.json": Buffer.from(`\ufeff${JSON.stringify(WITH_IDS)}`, "utf16le") },
    "files named 7.json": { "0.json": CAP, "26.json": HOOD, "_metadata.json": WITH_IDS },
    "files named 7": { 0: CAP, 26: HOOD, LICENSE: "MIT", ".DS_Store": "x" },
    "files named PREFIX_7.json": { "HERO_000.json": CAP, "HERO_026.json": HOOD, "26.png": "x" },
    "files named in hex": { [`${hex(0)}.json`]: CAP, [`${hex(26)}.json`]: HOOD },
    "files that hold their ids": { "cap.json": WITH_IDS[0], "hood.json": WITH_IDS[1] },
    "files beside a placeholder": { "0.json": CAP, "26.json": HOOD, "hidden_1.json": hat("?") },
    "a generator's build folder": { "json/0.json": CAP, "json/26.json": HOOD, "images/0.png": "x" },
    "a folder with only _metadata.json": { "_metadata.json": WITH_IDS, "0.png": "x" },
    "a folder whose collection.json is the list": { "collection.json": WITH_IDS, "traits.json": { Hat: { Cap: 1 } } },
  };
  for (const [layout, files] of Object.entries(LAYOUTS)) {
    it(`reads the same tokens from ${layout}`, async () => {
      const { ids, values } = await imported(files);
      expect(ids).to.deep.equal([0n, 26n]);
      expect(values).to.deep.equal([{ Hat: "Cap" }, { Hat: "Hood" }]);
    });
  }

  describe("ids", () => {
    it("keeps an id as large as uint256", async () => {
      const id = 2n ** 256n - 1n;
      expect((await imported({ "a.json": [{ id, ...CAP }] })).ids).to.deep.equal([id]);
      expect((await imported({ [`${id}.json`]: CAP, [10n ** 63n + ""]: CAP })).ids).to.deep.equal([10n ** 63n, id]);
    });

    it("refuses a file name and a field that disagree, until --id decides", async () => {
      const files = { "0.json": { edition: 1, ...CAP }, "1.json": { edition: 2, ...HOOD } };
      expect(await refusalOf(files)).to.equal(
        `0.json: the file's name says that the id is 0, and "edition" says 1. Choose with --id "file" or --id "edition".`,
      );
      expect((await imported(files, { id: "file" })).ids).to.deep.equal([0n, 1n]);
      expect((await imported(files, { id: "edition" })).ids).to.deep.equal([1n, 2n]);
    });

    it("never takes an id from a position unasked", async () => {
      const files = { "a.json": [{ name: "Hero #5" }, { name: "Hero #3" }] };
      expect(await refusalOf(files)).to.include("a.json line 2: there is no token id");
      expect((await imported(files, { id: "name" })).ids).to.deep.equal([3n, 5n]);
    });

    it("keeps an id field that is no token id, where another is", async () => {
      const { ids, extras } = await imported({ "7.json": { id: "3f2a-77", ...CAP } });
      expect([ids, extras]).to.deep.equal([[7n], [{ id: "3f2a-77" }]]);
    });

    it("sees that 64-digit names are decimal, and warns of their images", async () => {
      const names = Array.from({ length: 12 }, (_, index) => String(index + 1).padStart(64, "0"));
      const files = Object.fromEntries(names.map((name) => [`${name}.json`, { image: `ipfs://bafy/${name}.png` }]));
      const { ids, notes, report } = await imported(files);
      expect(ids.at(-1)).to.equal(12n);
      expect(notes).to.include("ids in decimal, padded to 64 digits");
      expect(report.warnings.map(({ code }) => code)).to.deep.equal(["padded-id"]);
      expect((await imported(files, { id: "file:hex" })).ids.at(-1)).to.equal(18n);
    });

    it("points out a lost file, and pictures that are off by one", async () => {
      const tokens = [0, 1, 2, 4, 5, 6].map((id) => ({ id, image: `ipfs://bafy/${id + 1}.png` }));
      const { notes } = await imported({ "a.json": tokens });
      expect(notes).to.include("lacks 1 id between its first and its last, such as 3");
      expect(notes).to.include('each image is off by one from the id: token 0 has "ipfs://bafy/1.png"');
    });
  });

  describe("dialects", () => {
    it("renders OpenSea's attributes as they were given", async () => {
      const attributes = [
        { trait_type: "Code", value: "95" },
        { trait_type: "Stamina", value: 1.4, max_value: 5 },
        { trait_type: "Power", value: -40, display_type: "boost_number" },
        { trait_type: "Born", value: 1546360800, display_type: "date" },
        { trait_type: "Awake", value: false },
        { trait_type: "Item", value: "Rope" },
        { trait_type: "Item", value: "Rope" },
        { value: "Happy" },
      ];
      expect((await imported({ "1.json": { attributes } })).rendered[0].attributes).to.deep.equal(attributes);
    });

    it("keeps an entry with no value, and counts empty ones", async () => {
      const attributes = [
        { name: "Torso", rarity: "rare" },
        { trait_type: "A", value: null },
        { trait_type: "B", value: " " },
      ];
      const { values, extras, notes } = await imported({
        "1.json": { attributes, dna: "ab", interop: { erc721: true } },
      });
      expect([values, extras]).to.deep.equal([[{}], [{ dna: "ab", attributes: [attributes[0]] }]]);
      expect(notes).to.include("Skipped 2 empty values").and.include('not traits: "A", "B"');
      expect(notes).to.include('off the chain: "dna" (1 token), "attributes" (1 token)');
    });

    it("reads ERC-1155's plain, rich and array properties", async () => {
      const rich = { name: "Rich", value: 123, css: { color: "#fff" } };
      const properties = {
        plain: "a",
        rich,
        list: [1, 2],
        boosts: [{ value: 3, display_type: "number" }],
        nested: { a: 1 },
      };
      const { values, extras, document } = await imported({ "1.json": { decimals: 0, properties } });
      expect(values).to.deep.equal([{ plain: "a", rich: 123, "list 1": 1, "list 2": 2, boosts: 3 }]);
      expect(document.boosts.traitkit).to.deep.equal({ displayType: "number" });
      expect(extras).to.deep.equal([{ decimals: 0, properties: { rich, nested: { a: 1 } } }]);
    });

    it("takes no traits from properties that stand beside attributes", async () => {
      const { values, extras } = await imported({
        "1.json": { properties: { category: "image" }, ...CAP },
        "2.json": { ...HOOD, properties: { Hat: "Hood" } },
      });
      expect(values).to.deep.equal([{ Hat: "Cap" }, { Hat: "Hood" }]);
      expect(extras).to.deep.equal([{ properties: { category: "image" } }, null]);
    });

    it("reads Immutable's flat keys", async () => {
      const token = { name: "Ignis", image: null, image_url: "ipfs://a", title: "Sir", attack: 5, edition: 2 };
      const { values, rendered } = await imported({ 1: token, 2: token });
      expect(values[0]).to.deep.equal({ title: "Sir", attack: 5, edition: 2 });
      expect(rendered[0]).to.include({ name: "Ignis", image: "ipfs://a" });
    });

    it("takes no top-level field for a trait if any token has attributes", async () => {
      const { values, extras } = await imported({ "1.json": { dna: "a" }, "2.json": { dna: "b", ...CAP } });
      expect([values, extras]).to.deep.equal([
        [{}, { Hat: "Cap" }],
        [{ dna: "a" }, { dna: "b" }],
      ]);
    });

    it("reads Reservoir's names", async () => {
      const attributes = [
        { key: "Speed", value: "5", kind: "number" },
        { trait_type: "Boost", value: 2, display_type: "multiplier_percentage" },
      ];
      const token = { tokenId: "9", owner: HOLDER, imageUrl: "ipfs://a", mediaUrl: "ipfs://b", attributes };
      const { collection, rendered } = await imported({ "a.json": { tokens: [{ token, market: {} }] } });
      expect(collection.tokens[0]).to.include({ id: 9n, owner: HOLDER });
      expect(rendered[0]).to.deep.include({
        image: "ipfs://a",
        animation_url: "ipfs://b",
        attributes: [
          { trait_type: "Speed", value: 5 },
          { trait_type: "Boost", value: 2, display_type: "boost_percentage" },
        ],
      });
    });

    it("reads TIP-4.2", async () => {
      const [preview, film] = [
        { source: "ipfs://a", mimetype: "image/png" },
        { source: "ipfs://b", mimetype: "video/mp4" },
      ];
      const token = { type: "Basic NFT", name: "A", preview, files: [preview, film], external_url: "", level: 3 };
      const { values, extras, rendered } = await imported({ "1.json": token });
      expect([values, extras]).to.deep.equal([[{ level: 3 }], [null]]);
      expect(rendered[0]).to.include({ name: "A", image: "ipfs://a", animation_url: "ipfs://b" });
    });

    it("reads NEP-177, with the attributes in its extra text", async () => {
      const metadata = {
        title: "A",
        media: "ipfs://a",
        copies: 3,
        issued_at: 17,
        reference: null,
        extra: JSON.stringify(CAP),
      };
      const files = { "a.json": [{ token_id: "4", owner_id: "a.near", metadata }] };
      const { collection, values, extras, rendered } = await imported(files, { standard: "erc1155" });
      expect(collection.tokens[0]).to.include({ id: 4n, amount: 3n });
      expect([values, extras]).to.deep.equal([[{ Hat: "Cap" }], [{ owner_id: "a.near", issued_at: 17 }]]);
      expect(rendered[0]).to.include({ name: "A", image: "ipfs://a" });
    });

    it("takes the collection's fields from a contract-level file", async () => {
      const contract = {
        name: "Hats",
        bannerImageUrl: "ipfs://b",
        seller_fee_basis_points: 250,
        fee_recipient: HOLDER,
        discordUrl: "x",
      };
      const { collection, notes } = await imported({ "1.json": CAP, "contract-metadata.json": contract });
      expect(collection.config).to.deep.include({
        name: "Hats",
        banner_image: "ipfs://b",
        royalty: { receiver: HOLDER, basisPoints: 250 },
      });
      expect(notes).to.include('no place for: "discordUrl"');
    });
  });

  const REFUSED: [string, Files, string][] = [
    ["a fault inside a token", { "a.json": '[\n{"id": 1},\n{"id": 2,\n "a": tru}]' }, "at line 4, column 7"],
    [
      "a missing comma",
      { "a.json": '[\n{"id": 1}\n{"id": 2}]' },
      "a.json: invalid JSON: expected a comma or ] at line 3",
    ],
    ["a comma too many", { "a.json": '[{"id": 1},\n]' }, "expected a value after the comma at line 2"],
    ["a file cut short", { "a.json": '[{"id": 1},\n{"id": 2}' }, "before the end of the file"],
    ["a broken line", { "a.jsonl": '{"id": 1}\n{"id": 2, "a": "b}\n{"id": 3}\n' }, "at line 2"],
    ["a broken file in a folder", { "1.json": CAP, "2.json": "{oops" }, "2.json: invalid JSON"],
    ["a key given twice", { "a.json": '[{"id": 1, "a": 1, "a": 2}]' }, "Duplicate key"],
    ["an id given twice as a key", { "a.json": '{"1": {"a": 1},\n"1": {"a": 2}}' }, "already taken by a.json line 1"],
    [
      "two files for one id",
      { "7.json": CAP, "07.json": HOOD },
      "7.json, token 7: this id is already taken by 07.json",
    ],
    ["a token that is no object", { "a.json": '[{"id": 1}, 5]' }, "a.json item 2: expected a token"],
    ["half a character", { "1.json": '{"a": "\\ud83d"}' }, "holds half a character"],
    ["a number past 256 bits", { "1.json": '{"a": 1e80}' }, "more digits than 256 bits hold"],
    ["a folder of pictures", { "1.png": "x", "2.png": "x" }, "holds no JSON, CSV, TSV or xlsx"],
    ["a folder of several tables", { "a.csv": "id", "b.csv": "id" }, "a.csv, b.csv. Name the one to read"],
    ["a collection folder", { "collection.json": {}, "tokens.jsonl": "" }, "is a collection folder already"],
  ];
  for (const [fault, files, message] of REFUSED) {
    it(`refuses ${fault}`, async () => expect(await refusalOf(files)).to.include(message));
  }

  it("renders every attribute of any collection as its source had it", async () => {
    const text = fc.string({ unit: "grapheme", minLength: 1, maxLength: 12 }).filter((value) => value.trim() === value);
    const number = fc.integer({ min: -99_999, max: 99_999 }).map((hundredths) => hundredths / 100);
    const attribute = fc.record(
      {
        trait_type: fc.constantFrom("A", "A 1", "A (list)", "Attribute", "__proto__", "id", "0"),
        value: fc.oneof(text, number, fc.boolean(), fc.constantFrom("95", "true", "{id}")),
        display_type: fc.constantFrom("number", "date"),
      },
      { requiredKeys: ["value"] },
    );
    const token = fc.record({
      name: fc.oneof(text, fc.constant("{id} {{id}")),
      attributes: fc.array(attribute, { maxLength: 6 }),
    });
    const canonical = ({ name, attributes }: { name: string; attributes: object[] }) => [
      name,
      attributes.map((one) => stringifyJson(Object.entries(one).sort())).sort(),
    ];
    await fc.assert(
      fc.asyncProperty(fc.array(token, { minLength: 1, maxLength: 5 }), async (tokens) => {
        const { rendered } = await imported({ "a.json": tokens.map((fields, id) => ({ id, ...fields })) });
        expect(rendered.map(canonical)).to.deep.equal(tokens.map(canonical));
      }),
      { seed: 7496, numRuns: 100 },
    );
  });
});
