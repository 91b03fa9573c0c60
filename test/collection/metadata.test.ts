import { expect } from "chai";
import * as fc from "fast-check";
import { contractMetadata, metadataRenderer, uriTemplateOf } from "../../src/collection/metadata.js";
import { fillTemplate, parseTemplate, templateSource } from "../../src/collection/template.js";
import { warningsOf } from "../../src/collection/warnings.js";
import { sampleCollection } from "../support/formats.js";
import { plain } from "../support/importing.js";

function rendered(parts: Parameters<typeof sampleCollection>[0]) {
  const collection = sampleCollection(parts);
  return plain(collection.tokens.map(metadataRenderer(collection)));
}

describe("templates", () => {
  const filled = (source: string) => fillTemplate(parseTemplate(source, []), 26n, () => undefined, false);

  it("fills in the id, and leaves other braces alone", () => {
    expect(filled("{id}/{id:hex} a{b} {{id} {{{id}}")).to.equal(`26/${"1a".padStart(64, "0")} a{b} {id} {26}`);
  });

  it("writes a source that reads back as the same texts", async () => {
    const text = fc.string({ unit: fc.constantFrom("{", "}", "id", "{id}", ":hex", "trait:", "a") });
    await fc.assert(
      fc.property(fc.array(text, { minLength: 1, maxLength: 3 }), (texts) => {
        expect(parseTemplate(templateSource(texts), []).texts).to.deep.equal(texts);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it("makes {id} hex in the URI of an ERC-1155 only", () => {
    const slotOf = (standard: string) =>
      uriTemplateOf(sampleCollection({ config: { standard, metadata: { uri: "a/{id}" } } }))?.slots;
    expect([slotOf("erc721"), slotOf("erc1155")]).to.deep.equal([["id"], ["hexId"]]);
  });
});

describe("token JSON", () => {
  it("shows a real 0 and false, and leaves out what is unset", () => {
    expect(rendered({})[0]).to.deep.equal({
      name: "Hero #0",
      image: "https://heroes.test/0.png",
      attributes: [
        { trait_type: "Class", value: "Ranger" },
        { trait_type: "Level", value: 0, display_type: "number", max_value: 99 },
        { trait_type: "Awake", value: false },
      ],
      interop: { erc721: true },
    });
  });

  it("encodes a trait's value in a link, and not in other text", () => {
    const templates = { name: "{trait:Class}{trait:Level}", image: "ipfs://a/{trait:Class}.png" };
    const [token] = rendered({ config: { templates }, tokens: [{ id: 1, traits: { Class: "Dark Mage" } }] });
    expect(token).to.include({ name: "Dark Mage", image: "ipfs://a/Dark%20Mage.png" });
  });

  it("prefers a token's own text, and leaves the field out for empty text", () => {
    const [token] = rendered({ tokens: [{ id: 1, name: "King", image: "" }] });
    expect(token).to.include({ name: "King" }).and.not.have.property("image");
  });

  it("shows the default that zero is mapped to", () => {
    const traits = {
      name: { dataType: { type: "string", valueMappings: { "0x0": "Unnamed" } }, traitkit: { traitType: "" } },
    };
    expect(rendered({ traits, tokens: [{ id: 1 }] })[0].attributes).to.deep.equal([{ value: "Unnamed" }]);
  });

  it("puts only ERC-7572's fields in the collection's JSON", () => {
    const { config } = sampleCollection({ config: { description: "Brave", royalty: { basisPoints: 1 } } });
    expect(contractMetadata(config)).to.deep.equal({ name: "Heroes", symbol: "HERO", description: "Brave" });
  });
});

describe("warningsOf", () => {
  const LINKS = {
    "ipfs://NewUriToReplace/1.png": ["placeholder-link"],
    "ipfs://ipfsHash/1": ["placeholder-link"],
    "https://example.com/1.png": ["placeholder-link"],
    "https://gateway.test/ipfs/bafy/1.png": ["gateway-link"],
    "https://bafy.ipfs.gateway.test/1.png": ["gateway-link"],
    "ipfs://ipfs/bafy/1.png": ["doubled-link"],
    "ipfs://ipfs://bafy/1.png": ["doubled-link"],
    "images/1.png": ["local-link"],
    "C:\\images\\1.png": ["local-link"],
    [`ipfs://bafy/${"12".padStart(64, "0")}.png`]: ["padded-id"],
    "ipfs://bafy/12.png": [],
    "data:image/svg+xml;base64,AAAA": [],
  };
  for (const [image, codes] of Object.entries(LINKS)) {
    it(`finds ${codes[0] ?? "nothing"} in ${image.slice(0, 40)}`, () => {
      expect(warningsOf(sampleCollection({ tokens: [{ id: 12, image }] })).map(({ code }) => code)).to.deep.equal(
        codes,
      );
    });
  }

  it("gives each kind once, with its first place and its count", () => {
    const tokens = [1, 2].map((id) => ({ id, image: `${id}.png`, traits: { Born: 1641773194851 } }));
    const messages = warningsOf(sampleCollection({ tokens })).map(({ message }) => message);
    expect(messages).to.have.length(2);
    expect(messages[0]).to.match(
      /^tokens\.jsonl line 1, token 1, image: "1\.png" is a local path.*\(2 such links\)\.$/,
    );
    expect(messages[1]).to.include("token 1: Born 1641773194851 has 13 digits");
  });
});
