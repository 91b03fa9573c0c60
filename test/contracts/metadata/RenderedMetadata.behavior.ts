import { expect } from "chai";
import { concat } from "ethers";
import { buildPresentation } from "../../../src/chain/presentation/manifest.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { emits, refuses, returns } from "../../support/evm.js";
import { jsonIn } from "../../support/launch.js";
import { presetCollection, type Preset } from "../../support/preset.js";

/** Stores the presentation of the same tokens under another collection.json, and switches to it. */
export async function presentAnew(p: Preset, config: object) {
  const renderer = await p.at("TraitRenderer", p.record.renderer!.address);
  const collection = presetCollection(p, p.standard, config);
  const { manifest, store } = await buildPresentation(collection, p.record.renderer!.address);
  await renderer.store([...store.chunks.values()]);
  return p.token.setPresentation(renderer, manifest, collection.config.metadata.mode === "hosted");
}

export function shouldBehaveLikeRenderedMetadata(p: Preset): void {
  describe("its URIs", () => {
    it("gives a token's JSON with the ERC-1046 flag of its standard", async () => {
      expect(await p.json(2)).to.deep.equal({
        name: "Arthur",
        image: "https://heroes.test/2.png",
        attributes: Object.entries({
          Level: 20,
          Class: "Knight",
          Rank: "Page",
          Motto: "Onward",
          Gold: 100,
          Score: 0,
        }).map(([trait_type, value]) => ({ trait_type, value })),
        interop: p.standard === "erc1155" ? { erc1155: true } : { erc721: true },
      });
    });

    it("gives the ERC-7572 JSON, and announces a new presentation to every kind of reader", async () => {
      expect(jsonIn(await p.token.contractURI())).to.deep.equal({ name: "Heroes", symbol: "HERO" });
      const config = { description: 'They say "hi".', metadata: { traitsUri: "ipfs://traits" } };
      await emits(
        presentAnew(p, config),
        ["ContractURIUpdated"],
        ["TraitMetadataURIUpdated"],
        ["BatchMetadataUpdate", 0, MAX_WORD],
      );
      expect(jsonIn(await p.token.contractURI()).description).to.equal(config.description);
      await returns(p.token.getTraitMetadataURI(), "ipfs://traits");
    });

    it("points at hosted JSON, with the id as its standard spells it", async () => {
      await returns(p.token.presentation(), [p.record.renderer!.address, p.record.manifest, false]);
      await presentAnew(p, { metadata: { mode: "hosted", uri: "https://heroes.test/{trait:Class}/{id}" } });
      await returns(
        p.token.tokenURI(2),
        `https://heroes.test/Knight/${p.standard === "erc1155" ? "2".padStart(64, "0") : 2}`,
      );
      expect((await p.token.presentation()).hosted).to.equal(true);
    });

    it("refuses a renderer that is no contract", () =>
      refuses(p.token.setPresentation(p.other, p.record.manifest, false), "NoRenderer"));

    it("refuses a renderer that is an EIP-7702 account, which could be delegated anew", async () => {
      const { renderer, manifest } = await p.token.presentation();
      await p.provider.send("hardhat_setCode", [p.other.address, concat(["0xef0100", renderer])]);
      await refuses(p.token.setPresentation(p.other, manifest, false), "NoRenderer");
    });

    it("refuses a manifest that is not stored", async () => {
      const { renderer } = await p.token.presentation();
      await refuses(p.token.setPresentation(renderer, p.other, true), "DataNotStored", p.other);
    });

    it("refuses a freeze before there is anything to show", async () => {
      const bare = await p.deploy(
        p.record.token.contract,
        "Bare",
        "B",
        p.admin,
        ...(p.standard === "erc721a" ? [1] : []),
      );
      await bare.mintWithTraits(p.holder, 1, 1, [], []);
      await refuses(bare.freezeTokens([1]), "NoRenderer");
      await refuses(bare.freezeMetadata(), "NoRenderer");
    });

    it("announces a change made elsewhere, for one token, a range or all", async () => {
      await emits(p.token.refresh(3, 3), ["MetadataUpdate", 3]);
      await emits(p.token.refresh(0, MAX_WORD), ["BatchMetadataUpdate", 0, MAX_WORD]);
      await refuses(p.token.refresh(2, 1), "InvalidRange");
    });
  });
}
