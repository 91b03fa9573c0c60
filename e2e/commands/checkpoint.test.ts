import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Contract, id as topicOf, toBeHex, toQuantity } from "ethers";
import { requireRecord } from "../../src/chain/deployment-record.js";
import { ROLES } from "../../src/chain/roles.js";
import { readFolder } from "../../src/collection/folder.js";
import { openProvider } from "../../src/rpc/provider.js";
import { serve } from "../../src/server/index.js";
import { until } from "../../test/server/rig.js";
import { HOLDER, scratchDir, snapshot } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn } from "../../test/support/node.js";
import { gameCollection, launchedOnNode } from "../../test/support/operating.js";
import { type RpcProxy, startProxy } from "../../test/support/rpc-proxy.js";

/** A launched folder behind a plan that gives logs for 10 blocks a request. */
function onFreePlan(standard: string) {
  const rig = launchedOnNode(() => gameCollection({ config: { standard } }));
  const plan = {} as { proxy: RpcProxy; runtime: Awaited<ReturnType<typeof runtimeOn>> };
  before(async () => {
    plan.proxy = await startProxy(rig.node.url, { maxLogRange: 10 });
    plan.runtime = await runtimeOn(plan.proxy.url);
  });
  afterEach(() => (plan.proxy.options.before = undefined));
  after(() => plan.proxy.close());

  /** What `work` gives, and how many requests for logs it took. */
  async function counted<T extends object>(work: () => Promise<T>) {
    plan.proxy.methods.length = 0;
    const result = await work();
    return { ...result, scans: plan.proxy.methods.filter((method) => method === "eth_getLogs").length };
  }
  const run = (verb: string, args: object = {}) =>
    counted(async () => {
      const { stdout, stderr } = await nft(verb, { dir: rig.dir, json: true, ...args }, plan.runtime);
      return { json: JSON.parse(stdout || "{}"), stderr };
    });
  const mine = (blocks: number) => rig.node.rpc("hardhat_mine", toQuantity(blocks));
  return { rig, plan, counted, run, mine };
}

/** The blocks that the checkpoint stays behind the head, in pages, and the refusals by which their width is found. */
const FEW = 12;

describe("the checkpoint of a collection's logs", () => {
  const { rig, plan, counted, run, mine } = onFreePlan("erc721");
  const path = () => join(rig.dir, "deployments", "31337.checkpoint");
  const stored = () => JSON.parse(readFileSync(path(), "utf8")).content;
  const roles = () => run("roles", { action: ["list"] });
  const minters = ({ json }) => json.roles.find(({ name }) => name === "minter").accounts;

  // The token that is not in the folder can be found only in the logs.
  beforeEach(async () => {
    await rig.call("mint(address,uint256)", HOLDER, 77);
    await rig.contract.grantRole(ROLES.minter, HOLDER);
    await mine(250);
  });

  async function served() {
    const provider = await openProvider(plan.proxy.url);
    const [collection, record] = [await readFolder(rig.dir), await requireRecord(rig.dir, provider)];
    return serve({ dir: rig.dir, collection, record, provider }, { host: "127.0.0.1", port: 0, pollMs: 25 });
  }

  it("spares audit, roles, export and serve the blocks that one of them has read", async () => {
    const first = await run("audit");
    expect(first.scans).to.be.above(25);
    await rig.call("transferFrom(address,address,uint256)", rig.node.wallet().address, HOLDER, 2);
    const out = scratchDir();
    const runs = [await run("audit"), await roles(), await run("export", { format: "csv", out })] as const;
    const server = await counted(served);
    await server.close();

    expect([...runs, server].map(({ scans }) => scans <= FEW)).to.deep.equal([true, true, true, true]);
    expect(runs[0].json.differences).to.deep.equal(first.json.differences).and.have.length(1);
    expect(minters(runs[1])).to.include(HOLDER);
    expect(Object.values(snapshot(out)).join().split(HOLDER)).to.have.length(3);
    expect(server.tokens).to.equal(7);
  });

  it("lets a scan that was cut off go on from its last save", async () => {
    await mine(450);
    const cutAt = (await rig.node.provider.getBlockNumber()) - 100;
    plan.proxy.options.before = ({ method, params }) =>
      method === "eth_getLogs" && Number(Object(params[0]).fromBlock) > cutAt
        ? { error: { code: -1, message: "your plan has ended" } }
        : undefined;
    expect((await roles()).stderr).to.include("your plan has ended");
    plan.proxy.options.before = undefined;
    const again = await roles();
    expect(again.scans).to.be.below(35);
    expect(minters(again)).to.include(HOLDER);
  });

  for (const [what, spoil, words] of [
    ["cut short", (text: string) => text.slice(0, 200), "is damaged"],
    ["altered", (text: string) => text.replaceAll(HOLDER, `0x${"11".repeat(20)}`), "is damaged"],
  ] as const) {
    it(`is rebuilt, with a note, when it is ${what}`, async () => {
      const { json } = await roles();
      const whole = readFileSync(path(), "utf8");
      writeFileSync(path(), spoil(whole));
      const again = await roles();
      expect(again.stderr).to.include(words);
      expect([again.json, readFileSync(path(), "utf8")]).to.deep.equal([json, whole]);
    });
  }

  it("is rebuilt when it is another contract's", async () => {
    const dir = scratchDir();
    for (const name of ["collection.json", "traits.json", "tokens.jsonl"]) {
      writeFileSync(join(dir, name), readFileSync(join(rig.dir, name)));
    }
    await rig.run("launch", { dir });
    await roles();
    writeFileSync(join(dir, "deployments", "31337.checkpoint"), readFileSync(path()));
    const other = await run("roles", { dir, action: ["list"] });
    expect(other.stderr).to.include("is of another chain or contract");
    expect(minters(other)).to.not.include(HOLDER);
  });

  for (const [height, blocks] of Object.entries({ longer: 120, shorter: 1 })) {
    it(`is rebuilt after a reorganisation to a ${height} chain`, async () => {
      const fork = await rig.node.rpc("evm_snapshot");
      await rig.contract.revokeRole(ROLES.minter, HOLDER);
      for (let block = 0; block < 70; block++) await rig.node.rpc("evm_mine");
      expect(minters(await roles())).to.not.include(HOLDER);
      await rig.node.rpc("evm_revert", fork);
      await mine(blocks);
      const again = await roles();
      expect(again.stderr).to.include("no longer on the node's chain");
      expect(minters(again)).to.include(HOLDER);
    });
  }

  it("is left alone when a newer release wrote it", async () => {
    writeFileSync(path(), '{"format":2}');
    const { stderr, json } = await roles();
    expect(stderr).to.include("newer release");
    expect([minters({ json }).length, readFileSync(path(), "utf8")]).to.deep.equal([2, '{"format":2}']);
  });

  it("is done without where it cannot be written", async () => {
    // Permissions do not stop root, but a folder in the draft's place stops everybody.
    mkdirSync(`${path()}.${process.pid}.tmp`);
    const result = await roles();
    expect(result.stderr).to.include("cannot be written");
    expect([minters(result).length, existsSync(path())]).to.deep.equal([2, false]);
  });

  it("stays whole when two readers write it at once", async () => {
    const servers = await Promise.all([served(), served()]);
    await Promise.all(servers.map((server) => server.close()));
    expect(servers.map(({ tokens }) => tokens)).to.deep.equal([7, 7]);
    expect((await roles()).scans).to.be.at.most(FEW);
  });

  it("gets a line in a .gitignore that lacks one, once", async () => {
    const ignored = join(rig.dir, "deployments", ".gitignore");
    writeFileSync(ignored, "*.journal*\nmine");
    await roles();
    await mine(5);
    await roles();
    expect(readFileSync(ignored, "utf8")).to.match(/^\*\.journal\*\nmine\n#.*\n\*\.checkpoint\n$/);
  });

  it("is moved on by a server that runs", async () => {
    const server = await served();
    plan.proxy.options.maxLogRange = undefined;
    try {
      await mine(1100);
      await until(() => stored().block.number > 1200);
    } finally {
      plan.proxy.options.maxLogRange = 10;
      await server.close();
    }
  });
});

describe("holders from the contract's state", () => {
  describe("of an ERC-721", () => {
    const { rig, run, mine } = onFreePlan("erc721a");

    it("spare a first run the scan, if the folder's tokens are all that there are", async () => {
      await mine(5000);
      await rig.call("transferFrom(address,address,uint256)", rig.node.wallet().address, HOLDER, 2);
      const { json, scans } = await run("audit");
      expect(scans).to.be.at.most(2);
      expect(json).to.deep.include({ tokens: 6, differences: [] });
      expect(json.notes.join()).to.include("other than the folder's owner: 1 token");
    });
  });

  describe("of an ERC-1155", () => {
    const { rig, plan, run, mine } = onFreePlan("erc1155");

    it("are believed only while the known balances add up to the supply", async () => {
      // As a contract with an overall supply answers.
      plan.proxy.options.before = ({ params }) =>
        Object(params[0]).data === topicOf("totalSupply()").slice(0, 10) ? { result: toBeHex(6, 32) } : undefined;
      await mine(300);
      const before = await run("audit");
      expect([before.scans <= 2, before.json.tokens]).to.deep.equal([true, 6]);

      const abi = ["function safeTransferFrom(address,address,uint256,uint256,bytes)"];
      await new Contract(rig.address, abi, rig.node.wallet()).safeTransferFrom!(rig.node.wallet(), HOLDER, 2, 1, "0x");
      const { json, scans } = await run("audit");
      expect(scans).to.be.above(30);
      expect(json.notes.join()).to.include("other than the folder's owner: 1 token");
    });
  });
});
