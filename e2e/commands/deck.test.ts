import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { id as keyOf } from "ethers";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { openCollection } from "../../src/chain/client/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { served, valueOf } from "../../test/server/rig.js";
import { editFolder, folderOf } from "../../test/support/folder.js";
import { failureOf, HOLDER, scratchDir } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { gameCollection, GAME_TRAITS, launchedOnNode } from "../../test/support/operating.js";

describe("the commands, on a collection with a deck", () => {
  const rig = launchedOnNode(() => gameCollection({ config: { firstValues: "code" } }));
  const token = () => DynamicERC721__factory.connect(rig.address, rig.node.wallet());

  /** Attaches rows for tokens 7 and 8, and stops before their mint. */
  async function attachMore() {
    await editFolder(rig.dir, ({ tokens }) => void tokens.push({ ...tokens[0], id: 7n }, { ...tokens[0], id: 8n }));
    const progress = (step: string) => {
      if (step === "Minting") throw new Error("Stopped");
    };
    const error = await launchCollection(rig.dir, rig.node.wallet(), { reporter: { note() {}, progress } }).catch(
      (e) => e,
    );
    expect(error.message).to.equal("Stopped");
  }

  it("audits, exports and relays the rows, and what was written over them", async () => {
    expect((await token().deckPageFor(0, 1)).lastId).to.equal(6n);
    expect((await rig.run("audit")).differences).to.deep.equal([]);
    await (await openCollection(rig.dir, rig.node.wallet())).set(2n, { Level: 9 });
    const expected = await Promise.all([1, 2, 3, 4, 5, 6].map(async (id) => jsonIn(await token().tokenURI(id))));
    expect(expected.map((json) => valueOf(json, "Level"))).to.deep.equal([1, 9, 1, 1, 1, 1]);

    const out = join(scratchDir(), "out");
    await rig.run("export", { format: "opensea", out });
    for (const id of [1, 2])
      expect(JSON.parse(readFileSync(join(out, `${id}.json`), "utf8"))).to.deep.equal(expected[id - 1]);
    const { stdout } = await rig.attempt("relay", { once: true, confirmations: "1" }, 0);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).metadata),
    ).to.deep.equal(expected);
  });

  it("serves the rows of tokens that are minted while it runs", async () => {
    await attachMore();
    await editFolder(rig.dir, ({ tokens }) => void tokens.splice(6));
    const server = await served(rig.dir, rig.node.wallet());
    try {
      await token().mint(HOLDER, 7);
      await server.synced();
      expect(await server.ids("trait.Class=Knight")).to.deep.equal(["1", "2", "3", "4", "5", "6", "7"]);
    } finally {
      await server.close();
    }
  });

  it("lets the client mint an id with its row, and explains why not with other values", async () => {
    await attachMore();
    const heroes = await openCollection(rig.dir, rig.node.wallet());
    expect(await failureOf(heroes.mint(HOLDER, 7n, { Class: "Ranger" }))).to.match(/token 7.*row of the deck/);
    await heroes.mint(HOLDER, 7n, {});
    expect(await heroes.traits(7n)).to.include({ Class: "Knight", Element: "Fire" });
  });

  it("warns that a freeze strands rows, also those that the folder has dropped", async () => {
    const warnings = async (args: object) => (await rig.run("freeze", { dryRun: true, ...args })).warnings.join();
    expect(await warnings({ all: true })).to.not.include("deck");
    await attachMore();
    expect(await warnings({ trait: "Level" })).to.include("rows for 2 tokens not minted yet (7, 8)");
    expect(await warnings({ trait: "Motto" })).to.not.include("deck");
    await token().freezeTrait(keyOf("Luck"));
    expect(await rig.refusal("launch")).to.include("can be minted: 7, 8");
    await editFolder(rig.dir, ({ tokens }) => void tokens.splice(6));
    expect(await warnings({ all: true })).to.include("(7, 8)");
  });

  it("prices both ways in a dry run, as the launches then take", async () => {
    const tokens = Array.from({ length: 20 }, (_, id) => ({ id, traits: { Class: "Knight", Level: 1 } }));
    const folder = (firstValues: string) =>
      folderOf({ traits: GAME_TRAITS, tokens, config: { standard: "erc721a", firstValues } });
    const { firstValues } = await rig.run("launch", { dir: await folder("code"), dryRun: true });
    const dry = await rig.run("launch", { dir: await folder("storage"), dryRun: true });
    expect(dry.firstValues).to.deep.equal(firstValues);
    expect(firstValues.storage).to.equal(dry.gasUsed).and.not.equal(firstValues.code);
    const { gasUsed } = await rig.run("launch", { dir: await folder("code") });
    expect(firstValues.code / gasUsed).to.be.within(0.98, 1.02);
  });
});
