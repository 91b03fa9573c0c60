import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { hexlify } from "ethers";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { requireRecord } from "../../src/chain/deployment-record.js";
import { DEPLOYER } from "../../src/rpc/deployer.js";
import { dropsOnNode } from "../../test/support/drop.js";
import { folderOf } from "../../test/support/folder.js";
import { listOf, putFiles, scratchDir } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { drawn, noise, pngOf } from "../../test/support/layers.js";

const ART = { mode: "onchain", layers: [{ file: "{trait:Hat}.png" }] };

/** Hat n is noise but for its first pixel, whose red is n. */
const hat = (n: number, side = 16) =>
  pngOf(side, side, (x, y) => (x + y === 0 ? (n << 24) | 0xff : (noise(n, x, y) & 0x80808000) | 0xff));

describe("art on chain", () => {
  const rig = dropsOnNode();

  async function write(hats: number, config: object = {}) {
    const labels = Array.from({ length: hats }, (_, n) => `Hat ${n}`);
    const tokens = [1, 2].map((id) => ({ id, traits: { Hat: labels[id] } }));
    await folderOf(
      { config: { templates: {}, art: ART, ...config }, traits: { Hat: listOf(labels, { bits: 8 }) }, tokens },
      rig.dir,
    );
    for (const [n, label] of labels.entries()) putFiles(rig.dir, { [`${label}.png`]: await hat(n) });
  }
  const hatOf = async (id: number) => drawn((await rig.json(id)).image, 16)[0];
  const gasOf = ({ steps }: { steps: { step: string; gasUsed: number }[] }, name: string) =>
    Number(steps.find(({ step }) => step === name)?.gasUsed ?? 0);
  beforeEach(() => void (rig.dir = scratchDir()));

  it("follows a change of a trait, is audited, and is exported as the chain has it", async () => {
    await write(4);
    await rig.run("launch");
    expect(await hatOf(1)).to.equal(1);
    await rig.run("set", { ids: "1", values: ["Hat=Hat 3"] });
    expect([await hatOf(1), await hatOf(2)]).to.deep.equal([3, 2]);
    const { differences, code } = JSON.parse((await rig.attempt("audit", { json: true })).stdout);
    expect(differences.map(({ kind }: { kind: string }) => kind)).to.deep.equal(["value"]);
    expect(code.notes.join()).to.include("The painter's code is Traitkit's own");
    expect((await rig.run("launch")).transactions).to.equal(0);
    const out = join(scratchDir(), "json");
    await rig.run("export", { format: "opensea", out });
    expect(JSON.parse(readFileSync(join(out, "2.json"), "utf8")).image).to.equal((await rig.json(2)).image);
  });

  it("fails the audit where the manifest names another painter than the record does", async () => {
    await write(4);
    await rig.run("launch");
    const path = join(
      rig.dir,
      "deployments",
      readdirSync(join(rig.dir, "deployments")).find((name) => /^\d+\.json$/.test(name))!,
    );
    const record = JSON.parse(readFileSync(path, "utf8"));
    writeFileSync(
      path,
      JSON.stringify({ ...record, painter: { ...record.painter, address: record.renderer.address } }),
    );
    const { stdout, stderr, failed } = await rig.attempt("audit");
    expect(failed).to.equal(true);
    expect(stdout + stderr)
      .to.include("are not the folder's")
      .and.include("is not that of this Traitkit");
  });

  it("stores little but the layer of a new label, and nothing that the chain has", async () => {
    await write(40);
    const first = gasOf(await rig.run("launch"), "Storing layers");
    await write(41);
    const second = await rig.run("launch");
    expect(gasOf(second, "Storing layers")).to.be.within(1, first / 5);
    expect(gasOf(second, "Deploying LayerPainter")).to.equal(0);
    await rig.run("set", { ids: "1", values: ["Hat=Hat 40"] });
    expect(await hatOf(1)).to.equal(40);

    rig.dir = scratchDir();
    await write(41);
    expect(gasOf(await rig.run("launch"), "Storing layers")).to.equal(0);
  });

  it("keeps a frozen token's picture when its layer is drawn anew", async () => {
    await write(4);
    await rig.run("launch");
    await (await (await rig.token()).freezeTokens([1])).wait();
    putFiles(rig.dir, { "Hat 1.png": await hat(101), "Hat 2.png": await hat(102) });
    expect((await rig.attempt("audit")).stdout).to.include("art or token text on chain are not the folder's");
    await rig.run("launch");
    expect([await hatOf(1), await hatOf(2)]).to.deep.equal([1, 102]);
  });

  it("is measured by nft check, and refused where a label that no token has would make tokenURI too dear", async () => {
    await write(4);
    const { onchainArt, estimatedGas } = await rig.run("check");
    expect(onchainArt).to.include({ width: 16, height: 16, scale: 1, pictures: 4 });
    expect(estimatedGas.art).to.be.above(200 * onchainArt.bytes);
    for (const n of [0, 1, 2]) putFiles(rig.dir, { [`Hat ${n}.png`]: await pngOf(128, 128, () => 0xff) });
    putFiles(rig.dir, { "Hat 3.png": await hat(3, 128) });
    for (const verb of ["check", "launch"])
      expect(await rig.refusal(verb)).to.match(/Hat 3\.png.*allows 15M.*"served"/);
    putFiles(rig.dir, Object.fromEntries([[`Hat 0.png`, await hat(0, 400)]]));
    expect(await rig.refusal("check")).to.match(/Hat 0\.png: it has more than 30,000 patches/);
  });

  it("is refused with hosted metadata", async () => {
    await write(4, { metadata: { mode: "hosted", uri: "https://heroes.test/{id}" } });
    expect(await rig.refusal("launch")).to.match(/nobody would see art that is on chain/);
  });

  it("gets a painter of its own on a chain without the deployer", async () => {
    await rig.node.rpc("hardhat_setCode", DEPLOYER.address, "0x00");
    try {
      await write(4);
      await rig.run("launch");
      expect(await hatOf(2)).to.equal(2);
      expect((await rig.run("audit")).differences).to.deep.equal([]);
      expect((await rig.run("launch")).transactions).to.equal(0);
      const { painter } = await requireRecord(rig.dir, rig.node.provider);
      await rig.node.rpc("hardhat_setCode", painter!.address, "0x5f5ffd");
      expect((await rig.attempt("audit")).stdout).to.include("is not that of this Traitkit");
    } finally {
      await rig.node.rpc("hardhat_setCode", DEPLOYER.address, DEPLOYER.code);
    }
  });

  it("shows a drop's placeholder, and then the picture of each token's row", async () => {
    const values = Object.fromEntries(
      Array.from({ length: 12 }, (_, at) => [at + 1, hexlify(Uint8Array.of(at + 1, 0, 0)).replace("0x", "#")]),
    );
    const config = { templates: {}, art: { mode: "onchain", layers: [{ trait: "Row", values }] } };
    await rig.create({ config, drop: { reserve: 6, placeholder: { image: "ipfs://egg" } } });
    await rig.run("launch");
    expect((await rig.json(1)).image).to.equal("ipfs://egg");
    await rig.run("drop close");
    await rig.node.rpc("hardhat_mine", "0xa0");
    await rig.run("reveal");
    const token = DynamicERC721__factory.connect(
      (await requireRecord(rig.dir, rig.node.provider)).token.address,
      rig.node.provider,
    );
    for (let id = 1; id <= 6; id++) {
      const { image, attributes } = jsonIn(await token.tokenURI(id));
      expect(drawn(image, 1)[0]).to.equal(attributes[0].value);
    }
  });
});
