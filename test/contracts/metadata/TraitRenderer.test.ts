import { expect } from "chai";
import { id as hashText } from "ethers";
import * as fc from "fast-check";
import { buildPresentation } from "../../../src/chain/presentation/manifest.js";
import { CodeStore } from "../../../src/chain/presentation/code-store.js";
import { metadataRenderer } from "../../../src/collection/metadata.js";
import { templateSource } from "../../../src/collection/template.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { JsonNumber, stringifyJson } from "../../../src/common/json.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { anyText } from "../../support/arbitraries.js";
import { refuses, returns, useFixture, word } from "../../support/evm.js";
import { heroesOfOwnRenderer } from "../../support/folder.js";
import { listOf, sampleCollection } from "../../support/formats.js";
import { jsonIn } from "../../support/launch.js";

const ASCII = String.fromCharCode(...Array(128).keys());

describe("TraitRenderer", () => {
  const evm = useFixture(() => ({}));

  /** Launches, and asserts that the JSON of the tokens is that of `metadataRenderer`, byte for byte. */
  async function launchAndCompare(
    parts: Parameters<typeof sampleCollection>[0],
    isChecked = (index: number) => index >= 0,
  ) {
    const collection = sampleCollection(parts);
    const { token } = await evm.launch(collection);
    const texts: string[] = [];
    for (const each of collection.tokens.filter((_, index) => isChecked(index))) {
      const uri = await token.tokenURI(each.id);
      expect(uri).to.match(/^data:application\/json;base64,/);
      texts.push(dataUriText(uri)!);
      expect(texts.at(-1)).to.equal(stringifyJson(metadataRenderer(collection)(each)));
    }
    return { token, texts, json: texts.map((text) => JSON.parse(text)) };
  }

  it("shows every type, with display types, maxima and a shared trait_type", async () => {
    const { json } = await launchAndCompare({});
    expect(json[1].attributes).to.deep.equal([
      { trait_type: "Class", value: "O'Brien" },
      { trait_type: "Level", value: 12, display_type: "number", max_value: 99 },
      { trait_type: "Luck", value: -1.25 },
      { trait_type: "Awake", value: true },
      { trait_type: "Motto", value: "95" },
      { trait_type: "Born", value: 1700000000, display_type: "date" },
      { trait_type: "Item", value: "Lamp" },
      { trait_type: "Item", value: "Rope" },
    ]);
  });

  it("gives valid JSON for any text in a name, a label, a trait's name, a template or a link", async () => {
    const labels = [...new Set([ASCII, "ÿ", ...(await fc.sample(anyText(60), { seed: 5, numRuns: 25 }))])];
    const templates = {
      description: templateSource([ASCII, "🙂"], "{trait:Label}"),
      image: "https://x.test/{trait:Label}/{id:hex}",
    };
    const traits = { Label: { ...listOf(labels), displayName: ASCII }, Nameless: listOf(labels, { traitType: "" }) };
    const tokens = labels.map((label, id) => ({ id, name: label, traits: { Label: label, Nameless: label } }));
    const { json } = await launchAndCompare({ config: { templates }, traits, tokens });
    labels.forEach((label, id) => {
      expect(json[id].name ?? "").to.equal(label);
      expect(json[id].description).to.equal(`${ASCII}${label}🙂`);
      expect(json[id].image).to.equal(`https://x.test/${encodeURIComponent(label)}/${word(id).slice(2)}`);
      expect(json[id].attributes).to.deep.equal([{ trait_type: ASCII, value: label }, { value: label }]);
    });
  });

  it("spells every form of number in the shortest plain way", async () => {
    const tiny = `0.${"0".repeat(75)}1`;
    const forms: [object, string[]][] = [
      [{}, ["0", "10", String(MAX_WORD)]],
      [{ signed: true }, ["-1", String(-(2n ** 255n)), String(2n ** 255n - 1n)]],
      [{ signed: true, decimals: 3, minValue: -200, maxValue: 200 }, ["0", "-0.001", "0.05", "1.5", "-100", "10.01"]],
      [{ decimals: 76 }, [tiny, "11", `9.${"9".repeat(76)}`]],
    ];
    const traits = Object.fromEntries(
      forms.map(([rules], at) => [`n${at}`, { dataType: { type: "decimal", ...rules } }]),
    );
    const cases = forms.flatMap(([, texts], at) => texts.map((text) => [`n${at}`, text]));
    const tokens = cases.map(([name, text], id) => ({ id, traits: { [name]: new JsonNumber(text) } }));
    const { texts } = await launchAndCompare({ traits, tokens });
    cases.forEach(([name, text], id) => expect(texts[id]).to.include(`[{"trait_type":"${name}","value":${text}}]`));
  });

  it("shows the default that zero is mapped to, and hides null and words that the manifest does not know", async () => {
    const mapped = (type: string, valueMappings: object) => ({ dataType: { type, valueMappings } });
    const traits = {
      Name: mapped("string", { "0x0": "Unnamed" }),
      Born: mapped("epochSeconds", { "0x5": null }),
      Class: listOf(["Mage"]),
    };
    const { token, json } = await launchAndCompare({ traits, tokens: [{ id: 1, traits: {} }] });
    expect(json[0].attributes).to.deep.equal([{ trait_type: "Name", value: "Unnamed" }]);
    await token.addLabels(hashText("Class"), 2, []);
    await token.addLabels(hashText("Name"), 1, [hashText("Later")]);
    await token.setTraits(1, Object.keys(traits).map(hashText), [hashText("Later"), word(5), word(2)]);
    expect(jsonIn(await token.tokenURI(1)).attributes).to.deep.equal([]);
  });

  it("finds tokens' own text among sparse ids, and joins text that fills several pages", async () => {
    const ids = [0n, 1n, 2n, 255n, 256n, 70_000n, 2n ** 64n, 2n ** 255n, MAX_WORD - 1n, MAX_WORD];
    const long = (length: number) => Array.from({ length }, (_, at) => "abcdefg"[at % 7]).join("");
    const descriptions = [long(8187), undefined, long(8188), "", "é".repeat(9000), "short", undefined, "far"];
    const tokens = ids.map((id, at) => ({
      id: String(id),
      name: at % 3 === 1 ? undefined : `Own ${at}`,
      description: descriptions[at],
    }));
    const { json } = await launchAndCompare({
      config: { templates: { name: "#{id}", description: "Plain" } },
      traits: {},
      tokens,
    });
    expect(json.map(({ description }) => description?.length)).to.deep.equal([
      8187,
      5,
      8188,
      undefined,
      9000,
      5,
      5,
      3,
      5,
      5,
    ]);
  });

  it("finds labels and names in tables of several pages", async () => {
    const labels = Array.from({ length: 120 }, (_, at) => `Label ${at} `.repeat(16));
    const tokens = labels.map((label, at) => ({ id: 3 * at, name: label.toUpperCase(), traits: { Item: label } }));
    const { json } = await launchAndCompare(
      { traits: { Item: listOf(labels) }, tokens },
      (at) => at % 59 === 0 || (at > 52 && at < 60),
    );
    expect(json).to.have.length(9);
  });

  it("fills a hosted URI with the id and percent-encoded traits", async () => {
    const metadata = { mode: "hosted", uri: "https://x.test/{id}/{id:hex}?c={trait:Class}&l={trait:Luck}" };
    const tokens = [{ id: 26, traits: { Class: "Dark Mage", Luck: -1.5 } }];
    const { token } = await evm.launch(sampleCollection({ config: { metadata }, tokens }));
    await returns(token.tokenURI(26), `https://x.test/26/${word(26).slice(2)}?c=Dark%20Mage&l=-1.5`);
  });

  it("fills a hosted URI that shows no trait with the id alone", async () => {
    const config = { standard: "erc1155", metadata: { mode: "hosted", uri: "ipfs://folder/{id}.json" } };
    const { token } = await evm.launch(sampleCollection({ config, tokens: [] }));
    for (const id of [0n, 0x0123456789abcdefn, MAX_WORD])
      await returns(token.uri(id), `ipfs://folder/${word(id).slice(2)}.json`);
  });

  it("draws the image with a renderer of the collection's own, unless the token has its own image", async () => {
    const heroes = await heroesOfOwnRenderer();
    const sample = (field: string) => new Map(heroes.tokens.map((each) => [each.traits.get(field), each])).values();
    const tokens = [...new Set([...sample("Class"), ...sample("Element")])].sort((a, b) => Number(a.id - b.id));
    const last = { ...tokens.at(-1)!, id: 1000n, text: { image: "ipfs://own" } };
    const { token } = await evm.launch({ ...heroes, tokens: [...tokens, last] });
    const svgOf = async (id: bigint) => dataUriText(jsonIn(await token.tokenURI(id)).image)!;

    const drawn = await Promise.all(tokens.map(({ id }) => svgOf(id)));
    expect(new Set(drawn).size).to.equal(tokens.length);
    for (const level of [1, 99]) {
      await token.setTrait(tokens[0].id, hashText("Level"), word(level));
      expect(await svgOf(tokens[0].id)).to.match(new RegExp(`^<svg .*>${level}</text></svg>$`));
    }
    expect(jsonIn(await token.tokenURI(1000)).image).to.equal("ipfs://own");
  });

  describe("its data", () => {
    const f = useFixture(async ({ deploy, admin }) => {
      const renderer = await deploy("TraitRenderer");
      const token = await deploy("DynamicERC1155", "Bare", "BARE", admin);
      const collection = sampleCollection({
        traits: {},
        tokens: [{ id: 1, name: "Own", description: "a".repeat(3000) }],
      });
      const { manifest, store, ownText } = await buildPresentation(collection, await renderer.getAddress());
      const [page] = ownText;
      await renderer.store([...store.chunks].filter(([pointer]) => pointer !== page).map(([, data]) => data));
      return { renderer, token, manifest, page, pageData: store.chunks.get(page)! };
    });

    it("is stored where TypeScript says, once, as code that cannot run", async () => {
      const data = Uint8Array.of(0xef, 0xff);
      const pointer = new CodeStore(await f.renderer.getAddress()).add(data);
      await returns(f.renderer.store.staticCall([data, data]), [pointer, pointer]);
      await f.renderer.store([data]);
      await returns(f.ethers.provider.getCode(pointer), "0x00efff");
    });

    it("is missed by name before a presentation is set", async () => {
      await refuses(f.token.uri(1), "NoRenderer");
      await refuses(f.token.contractURI(), "NoRenderer");
      await refuses(f.token.getTraitMetadataURI(), "NoRenderer");
    });

    it("does not read as empty while it is not stored, since it could be stored after a freeze", async () => {
      await f.token.setPresentation(f.renderer, f.manifest, false);
      await refuses(f.token.uri(1), "DataNotStored", f.page);
      await f.renderer.store([f.pageData]);
      expect(jsonIn(await f.token.uri(1)).name).to.equal("Own");
    });

    it("is not read from an account with an EIP-7702 delegation, whose code could change after a freeze", async () => {
      await f.token.setPresentation(f.renderer, f.manifest, false);
      await f.provider.request({ method: "hardhat_setCode", params: [f.page, `0xef0100${"00".repeat(19)}01`] });
      await refuses(f.token.uri(1), "DataNotStored", f.page);
    });
  });
});
