import { expect } from "chai";
import { stringifyJson } from "../../src/common/json.js";
import { flatToken } from "../../src/export/imx.js";
import { exported, failureOf, HOLDER, listOf, sampleCollection } from "../support/formats.js";

const hex = (id: number) => id.toString(16).padStart(64, "0");
const hostedAt = (uri: string, standard = "erc721") => sampleCollection({ config: { standard, metadata: { uri } } });

const ATTRIBUTES = [
  { trait_type: "Class", value: "O'Brien" },
  { trait_type: "Level", value: 12, display_type: "number", max_value: 99 },
  { trait_type: "Luck", value: -1.25 },
  { trait_type: "Awake", value: true },
  { trait_type: "Motto", value: "95" },
  { trait_type: "Born", value: 1700000000, display_type: "date" },
  { trait_type: "Item", value: "Lamp" },
  { trait_type: "Item", value: "Rope" },
];

describe("export: file names", () => {
  it("names files by the last segment of metadata.uri, and gives that URI back", async () => {
    const { names, uri } = await exported(hostedAt("https://heroes.test/v2/hero%20{id}?at=a/b"), "opensea");
    expect(names).to.deep.equal(["contract.json", "hero 0", "hero 26", "hero 27", "traits.json"]);
    expect(uri).to.equal("https://heroes.test/v2/hero%20{id}");
  });

  for (const [format, standard, name, segment] of [
    ["opensea", "erc721", "26.json", "{id}.json"],
    ["opensea", "erc1155", `${hex(26)}.json`, "{id}.json"],
    ["erc1155", "erc721", `${hex(26)}.json`, "{id:hex}.json"],
    ["erc1155", "erc1155", `${hex(26)}.json`, "{id}.json"],
  ] as const) {
    it(`prints a template that gives the same names again, for ${format} files of an ${standard}`, async () => {
      const first = await exported(sampleCollection({ config: { standard } }), format);
      expect(first.names).to.include(name);
      expect(first.uri).to.equal(`<where you host the files>/${segment}`);
      expect((await exported(hostedAt(`ar://x/${segment}`, standard), format)).names).to.deep.equal(first.names);
    });
  }

  it("does not claim that new files are under the CID of published ones", async () => {
    expect((await exported(hostedAt("ipfs://bafy/{id}"), "opensea")).uri).to.equal("<where you host the files>/{id}");
  });

  it("says so when metadata.uri names no file, and does not claim that it matches", async () => {
    const { names, uri, notes } = await exported(hostedAt("https://heroes.test/{id}/meta.json"), "opensea");
    expect(names).to.include("26.json");
    expect(uri).to.equal("<where you host the files>/{id}.json");
    expect(notes[0]).to.include("does not end in a name with {id}");
  });

  it("refuses a name that a trait's value would turn into a path, or into another token's", async () => {
    const config = { metadata: { uri: "ar://x/{trait:Motto}{id}" } };
    const named = (...tokens: object[]) => failureOf(exported(sampleCollection({ config, tokens }), "opensea"));
    expect(await named({ id: 1, traits: { Motto: "../a" } })).to.match(
      /token 1: .* "..\/a1", which a file cannot have/,
    );
    expect(await named({ id: 1, traits: { Motto: "1" } }, { id: 11 })).to.match(/token 11: .* which another token has/);
  });
});

describe("export: opensea", () => {
  it("writes the rendered JSON with the extra fields, and reports the owner", async () => {
    const { json, lost } = await exported(sampleCollection(), "opensea");
    expect(json("26.json")).to.deep.equal({
      name: "Hero #26",
      image: "https://heroes.test/26.png",
      attributes: ATTRIBUTES,
      interop: { erc721: true },
      dna: "a1",
    });
    expect(lost).to.deep.equal(["the owner (token 26)"]);
  });

  it("writes the contract's JSON with its royalty", async () => {
    const config = { description: "Brave", royalty: { receiver: HOLDER, basisPoints: 250 } };
    expect((await exported(sampleCollection({ config }), "opensea")).json("contract.json")).to.deep.equal({
      name: "Heroes",
      symbol: "HERO",
      description: "Brave",
      seller_fee_basis_points: 250,
      fee_recipient: HOLDER,
    });
  });

  it("never lets an extra field replace a real one", async () => {
    const { json, lost } = await exported(
      sampleCollection({ tokens: [{ id: 1, extra: { name: "Other", constructor: 1 } }] }),
      "opensea",
    );
    expect(json("1.json")).to.include({ name: "Hero #1", constructor: 1 });
    expect(lost).to.deep.equal(['the extra field "name", whose name the format uses (token 1)']);
  });

  it("keeps every digit of a large id and a large number", async () => {
    const large = 2n ** 256n - 1n;
    const parts = {
      traits: { Power: { dataType: { type: "decimal" } } },
      tokens: [{ id: large, traits: { Power: large } }],
    };
    expect((await exported(sampleCollection(parts), "opensea")).files[`${large}.json`]).to.include(`"value": ${large}`);
  });
});

describe("export: what an import kept beside the traits", () => {
  const rare = { trait_type: "Level", value: 1, rarity: "rare" };
  const layer = { name: "Torso", rarity: "common" };
  const level = { trait_type: "Level", value: 12, display_type: "number", max_value: 99 };
  const written = async (format: "opensea" | "erc1155", extra: object) => {
    const config = { metadata: { uri: "ar://x/{id}" } };
    const { json, lost } = await exported(
      sampleCollection({ config, tokens: [{ id: 1, traits: { Level: 12 }, extra }] }),
      format,
    );
    expect(lost).to.deep.equal([]);
    return json("1");
  };

  for (const format of ["opensea", "erc1155"] as const) {
    it(`goes back into the ${format} attributes and properties, with today's value`, async () => {
      const json = await written(format, {
        attributes: [layer, rare],
        properties: { Level: { value: 1, css: "red" }, files: [{ uri: "a" }] },
      });
      expect(json.attributes).to.deep.equal([{ ...level, rarity: "rare" }, layer]);
      expect(json.properties.Level).to.include({ value: 12, css: "red" });
      expect(json.properties.files).to.deep.equal([{ uri: "a" }]);
    });
  }

  it("reports a gap among traits that share a trait_type", async () => {
    const { lost } = await exported(sampleCollection({ tokens: [{ id: 1, traits: { "Item 2": "Rope" } }] }), "opensea");
    expect(lost).to.deep.equal(['which of the traits shown as "Item" are the unset ones (token 1)']);
  });
});

describe("export: erc1155", () => {
  it("writes plain, rich and array properties", async () => {
    const { json } = await exported(sampleCollection({ config: { standard: "erc1155" } }), "erc1155");
    expect(json(`${hex(26)}.json`)).to.deep.equal({
      name: "Hero #26",
      image: "https://heroes.test/26.png",
      properties: {
        Class: "O'Brien",
        Level: { name: "Level", value: 12, display_type: "number", max_value: 99 },
        Luck: -1.25,
        Awake: true,
        Motto: "95",
        Born: { name: "Born", value: 1700000000, display_type: "date" },
        Item: ["Lamp", "Rope"],
      },
      interop: { erc1155: true },
      dna: "a1",
    });
  });
});

describe("export: imx", () => {
  it("writes flat JSON under the decimal id, with a real zero and false", async () => {
    const { json, names } = await exported(sampleCollection(), "imx");
    expect(names).to.deep.equal(["0", "26", "27", "metadata-schema.json"]);
    expect(json("0")).to.deep.equal({
      name: "Hero #0",
      image_url: "https://heroes.test/0.png",
      Class: "Ranger",
      Level: 0,
      Awake: false,
    });
  });

  it("types every key in the schema, and lets no text be filterable", async () => {
    const { metadata } = (await exported(sampleCollection(), "imx")).json("metadata-schema.json");
    expect(metadata.map((entry: object) => Object.values(entry).join(" "))).to.deep.equal([
      "name text false",
      "image_url text false",
      "Class enum true",
      "Level discrete true",
      "Luck continuous true",
      "Awake boolean true",
      "Motto text false",
      "Born continuous true",
      "Item 1 enum true",
      "Item 2 enum true",
    ]);
  });

  it("reports what flat JSON cannot hold", async () => {
    const templates = { external_url: "https://heroes.test", animation_url: "ar://x/{id}.glb" };
    expect((await exported(sampleCollection({ config: { templates } }), "imx")).lost).to.include.members([
      "an animation_url that is not MP4, WebM or HLS (3 tokens, first token 0)",
      "the field external_url (3 tokens, first token 0)",
      'the extra field "dna" (token 26)',
      'the max_value of "Level"',
      'the display_type of "Born"',
      'the trait_type of "Item 2", whose key is "Item 2"',
      "the collection's name, symbol",
    ]);
  });

  it("gives an animation its required type, and keeps a trait off a core key", () => {
    const collection = sampleCollection({
      traits: { name: listOf(["Ann"]), trait_name: listOf(["Bo"]) },
      tokens: [{ id: 1, image: "", animation_url: "ar://x/1.MP4?v=2", traits: { name: "Ann", trait_name: "Bo" } }],
    });
    expect(JSON.parse(stringifyJson(flatToken(collection, collection.tokens[0]!)))).to.deep.equal({
      name: "Hero #1",
      animation_url: "ar://x/1.MP4?v=2",
      animation_url_mime_type: "video/mp4",
      trait_trait_name: "Ann",
      trait_name: "Bo",
    });
  });
});

describe("export: tip4", () => {
  it("writes every field that a Basic NFT must have, and the traits after them", async () => {
    const preview = { source: "https://heroes.test/26.png", mimetype: "image/png" };
    expect((await exported(sampleCollection(), "tip4")).json("26.json")).to.deep.equal({
      type: "Basic NFT",
      name: "Hero #26",
      description: "",
      preview,
      files: [preview],
      external_url: "",
      attributes: ATTRIBUTES,
      dna: "a1",
    });
  });

  it("reports a media type that it cannot tell", async () => {
    const tokens = [{ id: 1, image: "ar://x", animation_url: "data:video/webm;base64,AA==" }];
    const { json, lost } = await exported(sampleCollection({ tokens }), "tip4");
    expect(json("1.json").files.map(({ mimetype }: { mimetype: string }) => mimetype)).to.deep.equal([
      "application/octet-stream",
      "video/webm",
    ]);
    expect(lost).to.include("the media type of a link with no known extension (token 1)");
  });
});

describe("export: nep177", () => {
  it("writes the standard's fields, with the traits as JSON text in extra", async () => {
    const { json } = await exported(sampleCollection(), "nep177", { mediaHash: async () => Buffer.from("hash") });
    const { extra, ...fields } = json("26.json");
    expect(fields).to.deep.equal({
      title: "Hero #26",
      description: null,
      media: "https://heroes.test/26.png",
      media_hash: "aGFzaA==",
      copies: 1,
      issued_at: null,
      expires_at: null,
      starts_at: null,
      updated_at: null,
      reference: null,
      reference_hash: null,
    });
    expect(JSON.parse(extra)).to.deep.equal({ attributes: ATTRIBUTES, dna: "a1" });
    expect(json("contract.json")).to.include({ spec: "nft-1.0.0", name: "Heroes", symbol: "HERO" });
  });

  it("keeps an imported hash and dates, and reports a hash that it does not know", async () => {
    const tokens = [{ id: 1, amount: 5, extra: { media_hash: "AAAA", issued_at: 1700000000000 } }, { id: 2 }];
    const { json, lost } = await exported(sampleCollection({ config: { standard: "erc1155" }, tokens }), "nep177");
    expect(json("1.json")).to.include({ media_hash: "AAAA", issued_at: 1700000000000, copies: 5 });
    expect(json("2.json").media_hash).to.equal(null);
    expect(lost[0]).to.match(/^the media_hash .* \(token 2\)$/);
  });
});
