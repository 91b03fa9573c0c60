import { expect } from "chai";
import { join } from "node:path";
import { requestThrough, transportTo } from "../../indexer/src/node.js";
import { readSettings } from "../../indexer/src/settings.js";
import { findTarget } from "../../indexer/src/target.js";
import { failureOf, putFiles, scratchDir } from "../../test/support/formats.js";
import { startIndexer, type Env } from "./process.js";
import { newWorld, type World } from "./world.js";
import { deployMock } from "../../test/support/mocks.js";

describe("starting the indexer", function () {
  this.timeout(120_000);
  let world: World;
  before(async () => (world = await newWorld("slots", 1)));
  after(() => world.node.close());

  async function targetOf(env: Env) {
    const settings = readSettings({ RPC_URL: world.node.url, CONTRACT: world.address, ...env });
    return findTarget(settings, requestThrough(transportTo(settings.rpcUrl)));
  }

  it("exits with one line when a variable is missing", async () => {
    const indexer = await startIndexer({ CONTRACT: world.address });
    expect(await indexer.exited).to.equal(1);
    expect(indexer.output()).to.match(/^Cannot start: RPC_URL is not set\. [^\n]+\n$/);
    const replica = await startIndexer({}, "replica");
    expect(await replica.exited).to.equal(1);
    expect(replica.output()).to.match(/^DATABASE_URL is not set/);
  });

  it("names the variable that is wrong", async () => {
    const dir = scratchDir();
    putFiles(dir, { "bad.json": "{}" });
    const other = await deployMock("Tally", world.node.wallet(5));
    for (const [env, reason] of [
      [{ CONTRACT: "" }, "CONTRACT is not set"],
      [{ CONTRACT: "0x12" }, "CONTRACT is not an address"],
      [{ CONTRACT: world.accounts[1] }, "has no code on chain 31337"],
      [{ CONTRACT: await other.getAddress() }, "is not an ERC-7496 contract"],
      [{ RPC_URL: "127.0.0.1" }, "RPC_URL takes an address that starts with http"],
      [{ PORT: "eighty" }, 'PORT is "eighty"'],
      [{ START_BLOCK: "-1" }, 'START_BLOCK is "-1"'],
      [{ START_BLOCK: "2" }, "START_BLOCK 2 is after the contract's deployment"],
      [{ START_BLOCK: "999" }, "START_BLOCK 999 is after"],
      [{ IPFS_GATEWAY: "gateway" }, "IPFS_GATEWAY takes an address"],
      [{ TRAIT_DOCUMENT: join(dir, "none.json") }, "none.json: cannot be read"],
      [{ TRAIT_DOCUMENT: "bad.json", INIT_CWD: dir }, "TRAIT_DOCUMENT bad.json: a trait document is an object"],
    ] as [Env, string][]) {
      expect(await failureOf(targetOf(env))).to.contain(reason);
    }
  });

  it("finds the deployment's block, and tells a restarted local chain from the one before", async () => {
    const target = await targetOf({});
    expect(target).to.include({ startBlock: 1, isOurs: false, isLocal: true });
    expect((await targetOf({ START_BLOCK: "1" })).fingerprint).to.equal(target.fingerprint);

    const next = await newWorld("erc721a", 1);
    const again = await targetOf({ RPC_URL: next.node.url }).finally(() => next.node.close());
    expect(again).to.include({ startBlock: 1, isOurs: true });
    expect(again.fingerprint).not.to.equal(target.fingerprint);
  });
});
