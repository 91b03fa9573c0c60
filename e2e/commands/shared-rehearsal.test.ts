import { expect } from "chai";
import { DEPLOYER } from "../../src/rpc/deployer.js";
import { startNode, type TestNode } from "../../test/support/node.js";
import { commandsOn, heroesFolder } from "../../test/support/user-launch.js";

describe("the rehearsal of a first launch", () => {
  let node: TestNode;
  afterEach(() => node.close());

  /** Launches, and expects the dry run to have foretold each step. */
  async function launch(args: object = {}) {
    const { run } = await commandsOn(node.url);
    const all = { dir: await heroesFolder(3), confirmations: "1", ...args };
    const [dry, real] = [await run("launch", { ...all, dryRun: true }), await run("launch", all)];
    const names = ({ steps }: typeof dry) => steps.map(({ step }: { step: string }) => step);
    expect(names(dry)).to.deep.equal(names(real));
    expect(dry.gasUsed / real.gasUsed).to.be.within(0.99, 1.01);
    expect((await run("audit", { dir: all.dir })).differences).to.deep.equal([]);
    return dry;
  }

  it("prices what a public chain has of the shared code, and says where a clone breaks even", async () => {
    node = await startNode({ chainId: 11155111 });
    await node.rpc("hardhat_setCode", DEPLOYER.address, DEPLOYER.code);
    await launch();
    const full = await launch();
    expect(await launch({ clone: true })).to.include({ cloneBreaksEvenAt: 0 });
    const { gasUsed, cloneSaves, cloneBreaksEvenAt } = await launch({ clone: true });
    expect(cloneSaves).to.be.closeTo(full.gasUsed - gasUsed, 1000);
    expect(cloneBreaksEvenAt).to.equal(Math.floor(cloneSaves / 2700));
  });

  it("prices everything anew on a public chain with no deployer, and installs none", async () => {
    node = await startNode({ chainId: 11155111 });
    expect((await launch()).gasUsed).to.be.closeTo((await launch()).gasUsed, 1000);
    expect(await node.provider.getCode(DEPLOYER.address)).to.equal("0x");
  });

  it("prices a local chain at Glamsterdam's prices, with the deployer that it gets", async () => {
    node = await startNode({}, "amsterdam");
    await launch({ clone: true });
  });
});
