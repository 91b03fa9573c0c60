import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parseEther, toQuantity } from "ethers";
import { recordPath } from "../../src/chain/deployment-record.js";
import { runtimeOn } from "../../test/support/node.js";
import { cleanUp, type Rig, sentIn, SEPOLIA, setUp, startCli } from "./rig.js";

describe("the checks before anything is sent", function () {
  this.timeout(300_000);
  afterEach(cleanUp);

  const quickly = (options = {}) => setUp({ count: 10, interval: 0, faults: { public: false }, ...options });

  async function refusal(rig: Rig, ...args: Parameters<Rig["attempt"]>): Promise<string> {
    const nonce = await rig.nonce("pending");
    const { failed, stderr } = await rig.attempt(...args);
    expect({ failed, nonce: await rig.nonce("pending") }).to.deep.equal({ failed: true, nonce });
    return stderr;
  }

  it("stop at a node or a record of another chain", async () => {
    const rig = await quickly();
    const misled = await runtimeOn(rig.proxy.url, { chainId: 84532 });
    expect(await refusal(rig, "launch", {}, misled)).to.include(`is chain 84532, but its node is on chain ${SEPOLIA}`);

    await rig.run("launch");
    const path = recordPath(rig.dir, SEPOLIA);
    writeFileSync(path, readFileSync(path, "utf8").replace(`${SEPOLIA}`, "84532"));
    expect(await refusal(rig, "launch")).to.include("is the record of chain 84532");
    expect(await refusal(rig, "update", { file: rig.file })).to.include("is the record of chain 84532");
  });

  it("stop at a balance that covers the first transaction and not the rest", async () => {
    const rig = await quickly({ count: 100 });
    async function allow(share: number, verb: string, args = {}) {
      const { cost } = await rig.run(verb, { ...args, dryRun: true });
      await rig.node.rpc("hardhat_setBalance", rig.account, toQuantity((BigInt(cost) * BigInt(share)) / 100n));
    }
    await allow(80, "launch");
    expect(await refusal(rig, "launch")).to.include("Fund the account");
    expect(existsSync(recordPath(rig.dir, SEPOLIA))).to.equal(false);
    await rig.node.rpc("hardhat_setBalance", rig.account, toQuantity(parseEther("100")));
    await rig.run("launch");

    await rig.change();
    await allow(90, "update", { file: rig.file });
    expect(await refusal(rig, "update", { file: rig.file })).to.include("Fund the account");
  });

  it("stop at a missing role, and at a recipient that cannot receive", async () => {
    const rig = await quickly();
    const { address } = await rig.run("launch");
    const tokens = readFileSync(rig.file, "utf8");
    writeFileSync(rig.file, `${tokens}{"id":10}\n{"id":11,"owner":"${address}"}\n`);
    expect(await refusal(rig, "launch")).to.include(
      `tokens.jsonl line 12, token 11 (${address}): the owner is a contract`,
    );

    for (const role of ["minter", "writer"]) await rig.run("roles", { action: ["revoke", role, rig.account] });
    expect(await refusal(rig, "launch")).to.include("lacks the minter role");
    await rig.change();
    expect(await refusal(rig, "update", { file: rig.file })).to.include("may not write");
  });

  it("turn a second run on the folder away, and leave the first to finish", async () => {
    const rig = await quickly();
    let second: Promise<string> | undefined;
    rig.proxy.options.before = async (request) => {
      if (sentIn(request)?.nonce === 2) await (second ??= refusal(rig, "launch"));
      return undefined;
    };
    const { code, stderr } = await startCli(["nft", "launch", rig.dir], rig.proxy.url).ended;
    expect(code, stderr).to.equal(0);
    expect(await second).to.match(/Another run \(process \d+\)/);
    await rig.expectWhole();
  });

  it("know the record and journal of a local chain that has since restarted", async () => {
    const before = await quickly({ chainId: 31337 });
    await before.run("launch");
    const rig = await quickly({ chainId: 31337 });
    cpSync(join(before.dir, "deployments"), join(rig.dir, "deployments"), { recursive: true });
    expect(await refusal(rig, "update", { file: rig.file })).to.include("a local chain that has since restarted");
    expect((await rig.run("launch")).stderr).to.include("Launching anew");
    await rig.expectWhole();
  });
});
