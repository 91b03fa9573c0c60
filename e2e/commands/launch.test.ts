import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { toQuantity } from "ethers";
import { editFolder, folderOf } from "../../test/support/folder.js";
import { listOf } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { asUsersFindIt, runtimeOn, startNode, type TestNode } from "../../test/support/node.js";
import { startProxy } from "../../test/support/rpc-proxy.js";

const traits = {
  Class: listOf(["Ranger", "Mage"], { mutability: "fixed" }),
  Level: { dataType: { type: "decimal", minValue: 1, maxValue: 99 } },
  Motto: { dataType: { type: "string", valueMappings: { "0x0": null } } },
};
const hero = (id: number) => ({
  id,
  traits: { Class: "Mage", Level: 1 + (id % 99), ...(id === 1 && { Motto: "Onward" }) },
});
const heroes = (count: number) => Array.from({ length: count }, (_, index) => hero(index + 1));

async function on(node: TestNode) {
  const runtime = await runtimeOn(node.url);
  const run = (verb: string, args: object) => nft(verb, args, runtime);
  const json = async (verb: string, args: object) => {
    const { stdout, stderr, failed } = await run(verb, { ...args, json: true });
    expect(failed, stderr).to.equal(false);
    return JSON.parse(stdout);
  };
  return { run, json, nonce: () => node.provider.getTransactionCount(node.wallet().address) };
}

describe("nft launch", () => {
  for (const network of ["default", "amsterdam"]) {
    it(`estimates a launch and an addition within 5% on the ${network} chain, and sends nothing`, async () => {
      const node = await asUsersFindIt(await startNode({}, network));
      const proxy = await startProxy(node.url);
      try {
        const { json, nonce } = await on({ ...node, url: proxy.url });
        const dir = await folderOf({ traits, tokens: heroes(300) });
        for (const minted of [300, 100]) {
          const before = await nonce();
          const dry = await json("launch", { dir, dryRun: true });
          expect(await nonce()).to.equal(before);
          expect(existsSync(join(dir, "deployments"))).to.equal(minted === 100);
          const real = await json("launch", { dir });
          expect([dry.minted, real.minted]).to.deep.equal([minted, minted]);
          expect(Math.abs(dry.gasUsed / real.gasUsed - 1)).to.be.below(0.05);
          await folderOf({ traits: { ...traits, Rank: traits.Level }, tokens: heroes(400) }, dir);
        }
      } finally {
        await proxy.close();
        await node.close();
      }
    });
  }

  it("rehearses on the embedded chain without a network, and leaves no record", async () => {
    const dir = await folderOf({ traits, tokens: heroes(2) });
    const { stdout, stderr } = await nft("launch", { dir, json: true });
    expect(JSON.parse(stdout)).to.include.keys("address", "tokens", "transactions", "gasUsed");
    expect(stderr).to.contain("rehearsal");
    expect(existsSync(join(dir, "deployments"))).to.equal(false);
  });

  it("shows what erc721a would save, where the ids are consecutive", async () => {
    const dryRun = async (tokens: object[]) =>
      (await nft("launch", { dir: await folderOf({ traits, tokens }), dryRun: true })).stdout;
    expect(await dryRun(heroes(60))).to.match(/"erc721a" in collection.json would save 1,\d{3},\d{3} gas/);
    expect(await dryRun([hero(1), hero(3)])).to.not.contain("erc721a");
  });

  describe("on a public chain", () => {
    let node: TestNode;
    before(async () => (node = await startNode({ chainId: 11155111 })));
    after(() => node.close());

    it("stops on a warning until it is accepted", async () => {
      const { run, json, nonce } = await on(node);
      const dir = await folderOf({ config: { templates: { image: "ipfs://NewUriToReplace/{id}.png" } } });
      const { stderr, failed } = await run("launch", { dir });
      expect([failed, await nonce()]).to.deep.equal([true, 0]);
      expect(stderr).to.contain("looks like a placeholder").and.contain("--accept-warnings");
      expect((await json("launch", { dir, acceptWarnings: true })).minted).to.equal(3);
    });

    it("sends nothing when the balance covers only a part of the launch", async () => {
      const { run, nonce } = await on(node);
      const { gasPrice } = await node.provider.getFeeData();
      await node.rpc("hardhat_setBalance", node.wallet().address, toQuantity(gasPrice! * 12_000_000n));
      const before = await nonce();
      expect((await run("launch", { dir: await folderOf({ traits, tokens: heroes(400) }) })).stderr).to.contain(
        "Fund the account",
      );
      expect(await nonce()).to.equal(before);
    });
  });
});

describe("nft set and nft show", () => {
  let node: TestNode;
  let cli: Awaited<ReturnType<typeof on>>;
  let dir: string;
  before(async () => {
    cli = await on((node = await startNode()));
    dir = await folderOf({ traits, tokens: heroes(40) });
    await cli.json("launch", { dir });
  });
  after(() => node.close());

  const set = (ids: string, ...values: string[]) => cli.json("set", { dir, ids, values });
  const shown = async (id: number) =>
    (await cli.json("show", { dir, id: String(id) })).attributes.map(({ value }) => value);

  it("changes one token, a list and a range, and only what differs", async () => {
    expect(await set("1", "Level=70", "Motto=a=b")).to.include({ changed: 2, transactions: 1 });
    expect(await set("2,5,9", "Level=71")).to.include({ changed: 3, transactions: 1 });
    expect(await set("30-50", "Level=72")).to.include({ changed: 11, skipped: 10, transactions: 1 });
    expect(await set("30-50", "Level=72")).to.include({ changed: 0, transactions: 0 });
    expect([await shown(1), await shown(5), await shown(40)]).to.deep.equal([
      ["Mage", 70, "a=b"],
      ["Mage", 71],
      ["Mage", 72],
    ]);
  });

  it("clears a trait whose document maps zero", async () => {
    await set("3", "Motto=Hi");
    await set("3", "Motto=");
    expect(await shown(3)).to.deep.equal(["Mage", 4]);
  });

  it("sends nothing in a dry run", async () => {
    expect(await cli.json("set", { dir, ids: "4", values: ["Level=9"], dryRun: true })).to.include({
      changed: 1,
      transactions: 1,
    });
    expect(await shown(4)).to.deep.equal(["Mage", 5]);
  });

  for (const [ids, value, message] of [
    ["7", "Level=300", "token 7: Level 300 is above its maximum of 99"],
    ["7", "Level=high", 'Level takes a number, not "high"'],
    ["7", "Level=", "Level cannot be cleared"],
    ["7", "Power=1", 'there is no trait "Power"'],
    ["7", "Class=Bard", 'Class has no label "Bard"'],
    ["7", "Class=Ranger", "Class is fixed at the mint"],
    ["7", "Level", "not of the form Trait=value"],
    ["7,99", "Level=2", "token 99: there is no such token"],
    ["9-7", "Level=2", "runs backwards"],
    ["0-99999999999", "Level=2", "more than 1,000,000 tokens"],
  ]) {
    it(`refuses ${ids} ${value}, and sends nothing`, async () => {
      const before = await cli.nonce();
      const { stderr, failed } = await cli.run("set", { dir, ids, values: [value] });
      expect([failed, await cli.nonce()]).to.deep.equal([true, before]);
      expect(stderr).to.contain(message);
    });
  }

  it("says when a token or a launch is missing", async () => {
    expect((await cli.run("show", { dir, id: "99" })).stderr).to.contain("token 99 does not exist");
    expect((await cli.run("show", { dir: await folderOf(), id: "1" })).stderr).to.contain(
      "has not been launched on chain 31337",
    );
  });

  it("shows what hosted JSON should hold, without fetching it", async () => {
    await editFolder(dir, ({ config }) => (config.metadata = { mode: "hosted", uri: "https://heroes.test/{id}" }));
    await cli.json("launch", { dir });
    const { stdout, stderr } = await cli.run("show", { dir, id: "8" });
    expect(stderr).to.contain("hosted at https://heroes.test/8");
    expect(stdout)
      .to.match(/name +Hero #8/)
      .and.match(/Level +9/);
  });
});
