import { expect } from "chai";
import { parseEther } from "ethers";
import { DropSale__factory, DynamicERC721__factory } from "../../src/bindings/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { timeText } from "../../src/collection/drop/phases.js";
import { DAY, dropsOnNode, EGG_TRAITS, eggs, phasesFrom } from "../../test/support/drop.js";

describe("the launch of a drop", () => {
  const rig = dropsOnNode();
  const sale = async () => DropSale__factory.connect((await rig.state()).sale, rig.node.wallet());
  const phasesWith = (first: object, second: object = {}) =>
    phasesFrom(rig.start).map((phase, index) => ({ ...phase, ...[first, second][index] }));

  it("costs what its dry run says, and mints the reserve in batches", async () => {
    await rig.create({ drop: { reserve: 5, adapter: rig.account(5) } });
    const [dry, real] = [
      await rig.run("launch", { dryRun: true, maxMints: "2" }),
      await rig.run("launch", { maxMints: "2" }),
    ];
    expect(dry).to.include({ transactions: real.transactions, minted: 5 });
    expect(dry.gasUsed).to.be.closeTo(real.gasUsed, Math.round(real.gasUsed / 100));
    expect(real.steps.at(-1)).to.include({ step: "Minting the reserve", transactions: 3 });
    await (await rig.token()).connect(rig.node.wallet(5)).mintTo(rig.account(6), 1);
    expect(await rig.state()).to.include({ sale: real.sale, dealt: 6, sold: 1, payee: rig.account(0) });
  });

  it("goes on after it is cut short at every transaction", async () => {
    await rig.create({ drop: { adapter: rig.account(5) } });
    const before = await rig.node.provider.getTransactionCount(rig.account(0));
    const sent = async () => (await rig.node.provider.getTransactionCount(rig.account(0))) - before;
    for (let isDone = false; !isDone;) {
      // Each run may sign one transaction, and dies at the next.
      const [wallet, sign] = [rig.node.wallet(), rig.node.wallet()];
      let left = 1;
      wallet.signTransaction = (request) => (left-- > 0 ? sign.signTransaction(request) : Promise.reject(Error("cut")));
      isDone = await launchCollection(rig.dir, wallet, { maxMints: 1 }).then(
        () => true,
        (error: Error) => (expect(error.message).to.equal("cut"), false),
      );
    }
    expect(await rig.state()).to.include({ dealt: 2, reserveLeft: 0, adapter: rig.account(5) });
    const inPieces = await sent();
    await rig.create({ drop: { adapter: rig.account(5) } });
    expect(inPieces).to.equal((await rig.run("launch", { maxMints: "1" })).transactions);
  });

  it("changes what the folder changed, and leaves alone what changed on chain", async () => {
    await rig.create();
    await rig.run("launch");
    const [friends, open] = (await rig.state()).phases;
    await (await sale()).setPayee(rig.account(7));
    await (await sale()).setPhases([friends!, { ...open!, perWallet: 9 }]);
    expect(await rig.run("launch")).to.include({ transactions: 0 });

    await rig.rewrite({ drop: { adapter: rig.account(5), phases: phasesWith({ price: "0.5" }) } }, rig.account(3));
    expect((await rig.run("launch", { dryRun: true })).transactions).to.equal(2);
    expect(await rig.refusal("launch", {}, 1)).to.include("only the sale's owner");
    expect((await rig.run("launch")).stderr).to.include("Left alone: the sale's payee");
    const { phases, payee, adapter } = await rig.state();
    expect([payee, adapter, phases[1]!.perWallet]).to.deep.equal([rig.account(7), rig.account(5), 9]);
    await rig.run("drop buy 1", {}, 3);
    expect((await rig.state()).balance).to.equal(parseEther("0.5"));
  });

  it("refuses to change what is sealed or past", async () => {
    await rig.create();
    await rig.run("launch");
    await rig.toDay(1);
    const withFirst = (traits: object) => [{ id: 1, traits }, ...eggs().slice(1)];
    const Age = { dataType: { type: "decimal", minValue: 0, maxValue: 9 } };
    for (const [words, parts] of Object.entries({
      '"Friends" has ended': { drop: { phases: phasesWith({ price: "1" }) } },
      '"Public" has begun': { drop: { phases: phasesWith({}, { start: timeText(rig.start + DAY + 60) }) } },
      "no phase can end after": { drop: { phases: phasesWith({}, { end: timeText(rig.start + 93 * DAY) }) } },
      "drop.reserve": { drop: { reserve: 3 } },
      "drop.reveal": { drop: { reveal: "none" } },
      "sealed with 12 tokens": { tokens: eggs(13) },
      "other first values": { tokens: withFirst({ Row: 99, Shell: "Plain" }) },
      "Age is not in the deck": {
        traits: { ...EGG_TRAITS, Age },
        tokens: withFirst({ Row: 1, Shell: "Plain", Age: 1 }),
      },
      'Put "drop" back': { config: { drop: undefined } },
    })) {
      await rig.rewrite(parts);
      expect(await rig.refusal("launch")).to.include(words);
    }
  });

  it("refuses a launched collection, a sale that is over, and a contract without the deck", async () => {
    await rig.create({ config: { drop: undefined } });
    await rig.run("launch");
    await rig.rewrite();
    expect(await rig.refusal("launch")).to.include("cannot be added to a collection that has minted");

    await rig.create({ drop: { phases: phasesFrom(rig.start - 3 * DAY) } });
    expect(await rig.refusal("launch")).to.include("could never be bought");

    await rig.create({ config: { contract: "Plain" } });
    const abi = DynamicERC721__factory.abi.filter((entry) => !("name" in entry && /deck/i.test(entry.name)));
    const contracts = { Plain: { abi, bytecode: DynamicERC721__factory.bytecode } };
    await expect(launchCollection(rig.dir, rig.node.wallet(), { contracts })).to.be.rejectedWith("inherit TraitDeck");
  });
});
