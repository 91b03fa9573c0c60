import { expect } from "chai";
import { parseEther } from "ethers";
import { dropsOnNode } from "../../test/support/drop.js";
import { deploySafe, through, type Safe } from "./safe.js";

describe("a drop and a Safe", () => {
  const rig = dropsOnNode();
  let safe: Safe;
  before(async () => void (safe = await deploySafe(rig.node)));
  const bySafe = (line: string, args: object = {}) => through(safe, (flags) => rig.run(line, { ...args, ...flags }));

  it("is handed over, closed and paid out through files", async () => {
    await rig.create();
    await rig.run("launch");
    await rig.run("drop buy 2", {}, 1);
    await rig.run(`roles handover ${safe.address}`);
    expect(await rig.refusal("roles accept", {}, 1)).to.include(`--safe ${safe.address}`);
    expect((await bySafe("roles accept")).again.others).to.deep.equal([]);
    expect(await rig.state()).to.include({ owner: safe.address, payee: safe.address });
    expect((await rig.run("launch")).stderr).not.to.include("Left alone");

    expect(await rig.refusal("drop close")).to.include(`--safe ${safe.address}`);
    await bySafe("drop pause");
    await bySafe("drop close");
    expect((await bySafe("drop withdraw")).summary).to.include(`to its payee, ${safe.address}`);
    expect(await rig.node.provider.getBalance(safe.address)).to.equal(parseEther("0.02"));
    expect(await rig.refusal("reveal", { safe: safe.address })).to.include("needs no role");
  });

  it("buys with the Safe's own coin", async () => {
    await rig.create();
    await rig.run("launch");
    await rig.toDay(1);
    expect(await rig.refusal("drop buy 5", { safe: safe.address }))
      .to.include(safe.address)
      .and.include("0.1");
    await rig.node.wallet(5).sendTransaction({ to: safe.address, value: parseEther("0.1") });
    await safe.run((await rig.run("drop buy 5", { safe: safe.address })).files);
    expect(await (await rig.token()).balanceOf(safe.address)).to.equal(5n);
  });

  it("leaves a payee that the folder names, and asks about it", async () => {
    await rig.create({ drop: { payee: rig.account(0) } });
    await rig.run("launch");
    await rig.run(`roles handover ${safe.address}`);
    const { again } = await bySafe("roles accept");
    expect(again.others).to.deep.equal([{ power: "receives the sale's takings", account: rig.account(0) }]);
    expect(again.stderr).to.include("drop.payee in collection.json");
  });

  for (const clone of [false, true]) {
    it(`is the Safe's from its first launch${clone ? ", as a clone" : ""}`, async () => {
      await rig.create({ config: { royalty: { basisPoints: 500 } } });
      const sent = await rig.node.provider.getTransactionCount(rig.account(0));
      await rig.run("launch", { clone, safe: safe.address, dryRun: !clone });
      if (clone) expect(await rig.refusal("drop")).to.include("waits for the Safe");
      else expect(await rig.node.provider.getTransactionCount(rig.account(0))).to.equal(sent);

      const { planned } = await bySafe("launch", { clone });
      expect(planned.transactions === 0, "nothing is deployed twice").to.equal(clone);
      expect((await rig.run("roles accept", { safe: safe.address })).others).to.deep.equal([]);
      expect(await rig.state()).to.include({ owner: safe.address, payee: safe.address, dealt: 2 });
      await rig.run("drop buy 1", {}, 1);
    });
  }
});
