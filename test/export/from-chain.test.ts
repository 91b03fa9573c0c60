import { join } from "node:path";
import { expect } from "chai";
import { Contract } from "ethers";
import { readFolder, writeFolder } from "../../src/collection/folder.js";
import { importCollection } from "../../src/import/index.js";
import { checkLinks } from "../../src/services/ipfs/links.js";
import { publishFolder } from "../../src/services/ipfs/publish.js";
import { HOLDER, listOf, putFiles, sampleCollection, scratchDir, snapshot } from "../support/formats.js";
import { Blocks } from "../support/ipfs-node.js";
import { jsonIn, launchInline } from "../support/launch.js";
import { nft } from "../support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../support/node.js";

const ABI = [
  "function tokenURI(uint256) view returns (string)",
  "function uri(uint256) view returns (string)",
  "function burn(uint256)",
  "function transferFrom(address, address, uint256)",
];

describe("exported and published files, against a contract", () => {
  let node: TestNode;
  before(async () => (node = await startNode()));
  after(() => node.close());

  it("exports the chain's tokens, owners and values with --network, and the folder's without", async () => {
    const [dir, out, runtime] = [scratchDir(), scratchDir(), await runtimeOn(node.url)];
    await writeFolder(dir, sampleCollection());
    const exportTo = (name: string, format: string, on?: typeof runtime) =>
      nft("export", { dir, format, out: join(out, name) }, on);
    expect((await exportTo("early", "opensea", runtime)).stderr).to.include("nft launch");

    const { address } = JSON.parse((await nft("launch", { dir, json: true }, runtime)).stdout);
    await nft("set", { dir, ids: "26", values: ["Level=40"] }, runtime);
    const token = new Contract(address, ABI, await node.provider.getSigner(0));
    await token.burn!(27);
    await token.transferFrom!(node.wallet().address, HOLDER, 0);

    await exportTo("chain", "opensea", runtime);
    await exportTo("table", "csv", runtime);
    await exportTo("folder", "opensea");
    const files = snapshot(out);
    expect(JSON.parse(files["chain/26.json"]!)).to.deep.equal({ ...jsonIn(await token.tokenURI!(26)), dna: "a1" });
    expect(files["folder/26.json"]).to.include('"value": 12');
    const { tokens } = (await importCollection(join(out, "table"))).collection;
    expect(tokens.map(({ id, owner, traits }) => `${id} ${owner} ${traits.get("Level")}`)).to.deep.equal([
      `0 ${HOLDER} 0`,
      `26 ${HOLDER} 40`,
    ]);
  });

  for (const [standard, mode] of [
    ["erc721", "onchain"],
    ["erc721", "hosted"],
    ["erc1155", "hosted"],
  ] as const) {
    it(`leads from an ${standard} contract with ${mode} metadata to the published images and trait document`, async () => {
      const dir = scratchDir();
      const Class = { ...listOf(["Dark Mage"]), description: "Too large for a data URI. ".repeat(5000) };
      const config = {
        standard,
        templates: { image: "art/{trait:Class} {id}.png" },
        metadata: { mode, uri: "ar://later/{id}.json" },
      };
      await writeFolder(
        dir,
        sampleCollection({
          config,
          traits: { Class },
          tokens: [{ id: 26, traits: { Class: "Dark Mage" } }],
        }),
      );
      putFiles(dir, { "art/Dark Mage 26.png": "picture" });
      const { traits } = await publishFolder(dir);

      const { address, contract } = await launchInline(await readFolder(dir), node.wallet(1));
      const uri = await new Contract(address, ABI, node.provider)[standard === "erc1155" ? "uri" : "tokenURI"]!(26);
      expect(await checkLinks([{ id: 26n, uri }], { dir })).to.deep.equal({ problems: [], checked: 2, unchecked: 0 });
      const document = await (await Blocks.of(traits.path)).json(await contract.getTraitMetadataURI());
      expect(document).to.deep.equal({ traits: { Class } });
    });
  }
});
