import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { getAddress, id as hashText } from "ethers";
import { withTrees } from "../../src/collection/drop/phases.js";
import { writeFolder } from "../../src/collection/folder.js";
import { branchFileOf, pictureFileOf, proofPlaces, rowsFileOf } from "../../src/export/site-format.js";
import { listFilesOf } from "../../src/export/site-lists.js";
import { launchEggs, type Eggs } from "../support/egg-drop.js";
import { HOLDER, scratchDir } from "../support/formats.js";
import { nft } from "../support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../support/node.js";

describe("an allowlist's files", () => {
  for (const length of [1, 2, 3, 513, 1100]) {
    it(`give each of ${length} accounts its limit and proof, from two files`, () => {
      const entries = Array.from({ length }, (_, at) => ({
        address: getAddress(hashText(`${at}`).slice(0, 42)),
        limit: at % 3,
      }));
      const [phase] = withTrees(
        [{ name: "A", start: 0, end: 1, price: 0n, perWallet: 1, isPublic: false, entries }],
        HOLDER,
      );
      const { shape, files } = listFilesOf(phase!);
      const parsed = new Map([...files].map(([name, text]) => [name, JSON.parse(text)]));
      const root = phase!.allowlist;
      for (const { address } of entries.filter((_, at) => at % 7 === 0 || at === length - 1)) {
        const [limit, place] = parsed.get(rowsFileOf(root, shape, address))[address.toLowerCase()];
        const proof = proofPlaces(place).map((at) => parsed.get(branchFileOf(root, shape, place))[at]);
        expect({ limit, proof }).to.deep.equal(phase!.passOf(address));
      }
      expect(parsed.get(rowsFileOf(root, shape, HOLDER))).not.to.have.property(HOLDER.toLowerCase());
      for (const text of files.values()) expect(text.length).to.be.below(100_000);
    });
  }
});

describe("nft export --format site", () => {
  const LINK = "ipfs://bafkreifhf2cycff5haqvcudsgvib533op6e3hfiv2ujyloo3x3yytgckn4";
  let node: TestNode;
  let eggs: Eggs;
  const out = join(scratchDir(), "site");
  const site = async (args: object = {}) =>
    nft("export", { dir: eggs.dir, format: "site", out, ...args }, await runtimeOn(node.url));
  before(async () => (eggs = await launchEggs((node = await startNode()), { size: 3 })));
  after(() => node.close());

  it("writes a page with relative links, a versioned drop.json, and copies of the pictures", async () => {
    await site();
    const links = [...readFileSync(join(out, "index.html"), "utf8").matchAll(/(?:src|href)="(mint.+?)"/g)];
    for (const name of [...links.map(([, link]) => link!), ...["egg.svg", "art/3.svg"].map(pictureFileOf)]) {
      expect(existsSync(join(out, name)), name).to.equal(true);
    }
    const drop = JSON.parse(readFileSync(join(out, "drop.json"), "utf8"));
    expect(drop).to.include({ format: 1, token: eggs.address, sale: await eggs.sale.getAddress() });
    expect(drop.phases[0].allowlist).to.equal((await eggs.sale.phases())[0]!.allowlist);
  });

  it("replaces an earlier site whole, and tells of pictures that need a gateway", async () => {
    const { config } = eggs.collection;
    await writeFolder(eggs.dir, { ...eggs.collection, config: { ...config, templates: { image: LINK } } });
    expect((await site({ force: true })).stderr)
      .to.include("cannot show 1 picture")
      .and.include("--gateway");
    expect(existsSync(join(out, pictureFileOf("art/3.svg")))).to.equal(false);
    expect((await site({ force: true, gateway: "https://gateway.test" })).stderr).not.to.include("cannot show");
    expect(JSON.parse(readFileSync(join(out, "drop.json"), "utf8")).gateway).to.equal("https://gateway.test/ipfs/");
  });

  it("needs a drop, and a network", async () => {
    expect((await site({ dir: "examples/heroes" })).stderr).to.include('has no "drop"');
    expect((await nft("export", { dir: eggs.dir, format: "site", out })).stderr).to.include("--network");
  });
});
