import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { id as hashText } from "ethers";
import { DynamicERC721__factory, HeroRenderer__factory } from "../../src/bindings/index.js";
import { traitKey } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import { folderOf } from "../../test/support/folder.js";
import { listOf, scratchDir } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../../test/support/node.js";

type Parts = NonNullable<Parameters<typeof folderOf>[0]>;

describe("what a collection shows", () => {
  let node: TestNode;
  let runtime: Awaited<ReturnType<typeof runtimeOn>>;
  before(async () => (runtime = await runtimeOn((node = await startNode()).url)));
  after(() => node.close());

  const attempt = (verb: string, args: object) => nft(verb, args, runtime);
  async function run(verb: string, args: object) {
    const { stdout, stderr } = await attempt(verb, { json: true, ...args });
    expect(stdout, stderr).not.to.equal("");
    return JSON.parse(stdout);
  }
  async function launched(parts: Parts) {
    const dir = await folderOf(parts);
    const { address } = await run("launch", { dir });
    return { dir, token: DynamicERC721__factory.connect(address, await node.provider.getSigner(0)) };
  }

  describe("within the gas of a view", () => {
    const valueMappings = Object.fromEntries(Array.from({ length: 7000 }, (_, at) => [hashText(`${at}`), `L${at}`]));
    const skins = (label: string): Parts => ({
      config: { templates: { image: "ipfs://art/{trait:Skin}" } },
      traits: { Skin: listOf(["Plain", label]) },
      tokens: [{ id: 1, traits: { Skin: "Plain" } }],
    });
    const TOO_DEAR: Record<string, [() => Parts, RegExp]> = {
      "a long label that no token has yet": [
        () => skins(" ".repeat(32_000)),
        /Skin has its label of 32,000 bytes, so tokenURI/,
      ],
      "free text that a holder could fill": [
        () => ({
          config: { templates: { external_url: "{trait:Motto}".repeat(600) } },
          traits: { Motto: { dataType: { type: "string" } } },
          tokens: [{ id: 1 }],
        }),
        /any token: its JSON takes up to .* so tokenURI/,
      ],
      "a large logo": [() => ({ config: { image: `data:,${"a".repeat(400_000)}` } }), /details take .* so contractURI/],
      "many labels with keys of their own": [
        () => ({
          traits: { Skin: { dataType: { type: "string", valueMappings }, traitkit: { closed: true } } },
          tokens: [],
        }),
        /Skin has 7,000 mapping keys .* so getMappedWords/,
      ],
    };
    for (const [name, [parts, reason]] of Object.entries(TOO_DEAR)) {
      it(`check and launch refuse ${name}`, async () => {
        const [dir, block] = [await folderOf(parts()), await node.rpc("eth_blockNumber")];
        for (const verb of ["check", "launch"]) {
          const { failed, stderr } = await attempt(verb, { dir });
          expect(failed, verb).to.equal(true);
          expect(stderr).to.match(reason);
        }
        expect(await node.rpc("eth_blockNumber")).to.equal(block);
      });
    }

    it("a second launch refuses a new label that is too long", async () => {
      const { dir } = await launched({ ...skins(""), traits: { Skin: listOf(["Plain"]) } });
      await folderOf(skins(" ".repeat(32_000)), dir);
      expect((await attempt("launch", { dir })).stderr)
        .to.contain("tokenURI could need")
        .and.contain("Nothing was sent");
    });
  });

  it("hides a trait whose word is mapped to null, though zero is mapped to a default", async () => {
    const valueMappings = { "0x0": "Healthy", "0x1": "Ill", "0x2": null };
    const { dir, token } = await launched({
      config: { templates: { name: "Feels {trait:Health}." } },
      traits: { Health: { dataType: { type: "string", valueMappings }, traitkit: { closed: true } } },
      tokens: [{ id: 1 }, { id: 2 }],
    });
    await token.setTrait(1, traitKey("Health"), wordToHex(2n));
    const shown = jsonIn(await token.tokenURI(1));
    expect(shown).to.deep.include({ name: "Feels .", attributes: [] });

    const exported = async (format: string, file: string) => {
      const out = join(scratchDir(), "out");
      await run("export", { dir, format, out });
      return readFileSync(join(out, file), "utf8");
    };
    expect(JSON.parse(await exported("opensea", "1.json"))).to.deep.equal(shown);
    expect(await exported("erc1155", `${wordToHex(1n).slice(2)}.json`)).not.to.contain("Healthy");
    expect(await exported("opensea", "2.json")).to.contain("Healthy");
    expect((await run("audit", { dir })).differences.map(({ kind }) => kind)).to.deep.equal(["value"]);
  });

  describe("with a hosted trait document", () => {
    const parts = (validateOnSale: string, traitsUri = "https://heroes.test/traits.json"): Parts => ({
      config: { templates: {}, metadata: { traitsUri } },
      traits: { Level: { dataType: { type: "decimal", maxValue: 9 }, validateOnSale } },
      tokens: [{ id: 1, traits: { Level: 1 } }],
    });

    it("announces an edit of the document once", async () => {
      const { dir, token } = await launched(parts("none"));
      const announced = async () => (await token.queryFilter(token.filters.TraitMetadataURIUpdated())).length;
      const before = await announced();
      await folderOf(parts("requireEq"), dir);
      const { differences } = await run("audit", { dir });
      await run("launch", { dir });
      expect(await announced()).to.equal(before + 1);
      expect(differences.map(({ kind }) => kind)).to.deep.equal(["document"]);
      expect(await run("launch", { dir })).to.include({ transactions: 0 });
      expect((await run("audit", { dir })).differences).to.deep.equal([]);
    });

    it("announces it once where the record does not say what was announced", async () => {
      const { dir } = await launched(parts("none"));
      const path = join(dir, "deployments/31337.json");
      writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), hostedDocument: undefined }));
      for (const transactions of [1, 0]) expect(await run("launch", { dir })).to.include({ transactions });
    });

    it("warns that a freeze does not reach it, unless its link follows its content", async () => {
      const warningsFor = async (uri?: string) =>
        (await run("freeze", { dir: (await launched(parts("none", uri))).dir, all: true, yes: true })).warnings;
      expect((await warningsFor()).join()).to.contain("The trait document is hosted");
      expect(await warningsFor("ipfs://bafkreitraits")).to.deep.equal([]);
    });
  });

  it("audit tells a stock renderer from any other", async () => {
    const { dir, token } = await launched({});
    expect((await run("audit", { dir })).code).to.deep.equal({
      renderer: "stock",
      notes: [
        "The renderer's code is Traitkit's own, which reads nothing that can change, and calls only a painter of on-chain art.",
      ],
    });
    const own = await new HeroRenderer__factory(await node.provider.getSigner(0)).deploy();
    await token.setPresentation(own, (await token.presentation()).manifest, false);
    expect((await attempt("audit", { dir, sample: "0" })).stdout).to.contain("The renderer's code is not a stock one");
  });
});
