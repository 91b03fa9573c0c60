import { expect } from "chai";
import { AbiCoder, concat, getCreateAddress, JsonRpcProvider, JsonRpcSigner, toBeHex, toQuantity } from "ethers";
import hre from "hardhat";
import { ensureFunds, type Job, openSender } from "../../src/rpc/sender/index.js";
import { cleanUp, isSend, refusal, setUpAsUser, SMALL_BLOCKS } from "../../test/support/sender-rig.js";
import { deployTally, expectTally, tallyAbi, tallyCode, tallyJob } from "../../test/support/tally.js";

const CAP = 16_777_216n;
const AMSTERDAM = { hardfork: "amsterdam", transactionGasCap: false } as const;
const NOBODY = `0x${"12".repeat(20)}`;

/** Creation code for a contract of `size` zero bytes. */
const blank = (size: number) => concat(["0x61", toBeHex(size, 2), "0x5ff3"]);

/** Items that are `size` bytes of calldata each, and nothing else. */
function bulkyJob(count: number, size: number): Job {
  return {
    label: "Storing",
    count,
    request: (start, end) => ({ to: NOBODY, data: `0x${"00".repeat(size * (end - start))}` }),
  };
}

describe("the sender's batches", () => {
  afterEach(cleanUp);

  for (const [name, chain, count] of [
    ["osaka", {}, 2500],
    ["amsterdam", AMSTERDAM, 600],
  ] as const) {
    it(`come close to the gas cap on ${name}, from two estimates, at the gas that was foretold`, async () => {
      const rig = await setUpAsUser(chain);
      const sender = await rig.open();
      const job = tallyJob(rig.tally, count);
      const estimate = await sender.estimate(job);
      expect(await rig.nonce()).to.equal(0);

      const balance = await rig.node.provider.getBalance(rig.address);
      const sent = rig.watchSent();
      rig.proxy.methods.length = 0;
      const spent = await sender.run(job);

      await rig.expectDone(count);
      const receipts = await Promise.all(sent.map(({ hash }) => rig.node.provider.getTransactionReceipt(hash!)));
      expect(receipts.length).to.equal(spent.transactions).and.above(3);
      for (const receipt of receipts.slice(0, -1)) expect(receipt!.gasUsed).to.be.within((CAP * 88n) / 100n, CAP);
      expect(spent.cost).to.equal(balance - (await rig.node.provider.getBalance(rig.address)));
      expect(Number(estimate.gasUsed) / Number(spent.gasUsed)).to.be.within(0.98, 1.02);
      expect(rig.proxy.methods.filter((method) => method === "eth_estimateGas")).to.have.length(2);
      expect(rig.proxy.methods.filter((method) => method === "eth_call")).to.have.length(spent.transactions);
    });
  }

  it("follow a cost that jumps up and down, and none runs out of gas", async () => {
    const rig = await setUpAsUser({ blockGasLimit: 4_000_000 });
    const sender = await rig.open();
    const job = tallyJob(rig.tally, 700, { weight: (item) => (item >= 200 && item < 240 ? 12 : 0) });
    // A public node traces no calls, so this estimate rests on eth_estimateGas.
    rig.proxy.options.public = true;
    const estimate = await sender.estimate(job);
    const sent = rig.watchSent();
    const spent = await sender.run(job);

    await rig.expectDone(700);
    for (const { hash } of sent) expect((await rig.node.provider.getTransactionReceipt(hash!))!.status).to.equal(1);
    expect(spent.transactions).to.be.at.most(12);
    expect(Number(estimate.gasUsed) / Number(spent.gasUsed)).to.be.within(0.98, 1.02);
  });

  it("are estimated net of refunds where the node traces calls", async () => {
    const rig = await setUpAsUser();
    // Clears slot 0.
    await rig.node.rpc("hardhat_setCode", NOBODY, "0x5f5f55");
    await rig.node.rpc("hardhat_setStorageAt", NOBODY, "0x0", toBeHex(1, 32));
    const sender = await rig.open();
    expect((await sender.estimate(bulkyJob(1, 1))).gasUsed).to.equal((await sender.run(bulkyJob(1, 1))).gasUsed);
  });

  it("stay under the 128 KiB that a pool takes", async () => {
    const rig = await setUpAsUser();
    const sent = rig.watchSent();
    await (await rig.open()).run(bulkyJob(300, 1000));
    const sizes = sent.map(({ serialized }) => serialized.length / 2 - 1);
    expect(sizes).to.have.length(3);
    for (const size of sizes.slice(0, 2)) expect(size).to.be.within(120_000, 128 * 1024);
    expect(sent.reduce((sum, { data }) => sum + data.length / 2 - 1, 0)).to.equal(300_000);
  });

  for (const answer of [refusal("oversized data"), { status: 413 }, refusal("transaction gas limit too high")]) {
    it(`shrink when the node answers ${JSON.stringify(answer)}`, async () => {
      const rig = await setUpAsUser();
      let refused = 0;
      rig.proxy.options.before = (request) =>
        isSend(request) && `${request.params[0]}`.length > 6000 ? (refused++, answer) : undefined;
      const spent = await (await rig.open()).run(tallyJob(rig.tally, 200));
      await rig.expectDone(200);
      expect(refused).to.be.within(1, 3);
      expect(await rig.nonce()).to.equal(spent.transactions);
    });
  }

  it("keep under a cap that the node enforces on calls", async () => {
    const rig = await setUpAsUser({ transactionGasCap: 2_000_000 });
    const spent = await (await rig.open()).run(tallyJob(rig.tally, 300));
    await rig.expectDone(300);
    expect(spent.transactions).to.be.within(4, 8);
  });

  it("pass the cap for one item or a deployment, where the chain allows it", async () => {
    const rig = await setUpAsUser(AMSTERDAM);
    const sender = await rig.open();
    expect((await sender.deploy("Blank", blank(24_000), async () => undefined)).gasUsed).to.be.above(2n * CAP);
    await sender.run(tallyJob(rig.tally, 3, { weight: (item) => (item === 1 ? 200 : 0) }));
    await rig.expectDone(3);
  });

  it("name an item that is too much for any transaction", async () => {
    const rig = await setUpAsUser();
    const job = tallyJob(rig.tally, 3, { weight: (item) => (item === 1 ? 800 : 0) });
    await expect((await rig.open()).estimate(job)).to.be.rejectedWith(/^row 1: it is more than one transaction can do/);
  });

  for (const ordered of [false, true]) {
    it(`name the item that the contract refuses in ${ordered ? "an ordered" : "a"} job`, async () => {
      const rig = await setUpAsUser();
      await rig.node.wallet(1).sendTransaction({ to: rig.tally, data: tallyAbi.encodeFunctionData("refuse", [77]) });
      const sender = await rig.open();
      const job = tallyJob(rig.tally, 200, { ordered });
      await expect(sender.estimate(job)).to.be.rejectedWith(/^row 77: item 77 is refused\.$/);
      await expect(sender.run(job)).to.be.rejectedWith(/^row 77: item 77 is refused\.$/);
      await rig.expectDone(ordered ? 77 : 0);
    });
  }

  it("put a revert that nobody explains in words, without its data", async () => {
    const rig = await setUpAsUser();
    const sender = await rig.open({ explain: undefined });
    const encoded = (type: string, value: unknown) => AbiCoder.defaultAbiCoder().encode([type], [value]);
    // Reverts with its calldata.
    await rig.node.rpc("hardhat_setCode", NOBODY, "0x365f5f37365ffd");
    for (const [data, reason] of [
      ["0x", "the contract refuses it without giving a reason."],
      [concat(["0x08c379a0", encoded("string", "rate limit")]), 'the contract refuses it: "rate limit".'],
      [concat(["0x4e487b71", encoded("uint256", 17)]), "the contract fails with Solidity's panic code 17."],
      ["0xdeadbeef", "the contract refuses it with an error that is not in its interface."],
    ]) {
      const job = { label: "Pausing", count: 1, request: () => ({ to: NOBODY, data: data! }) };
      expect(await sender.run(job).catch((error) => error.message)).to.equal(`Pausing: ${reason}`);
    }
  });

  it("are cut to a limit of the contract's own, without blaming an item", async () => {
    const rig = await setUpAsUser();
    // Reverts if the calldata is longer than 25 bytes.
    await rig.node.rpc("hardhat_setCode", NOBODY, "0x60193611600857005b5f5ffd");
    const sent = rig.watchSent();
    await (await rig.open()).run(bulkyJob(60, 1));
    expect(sent.map(({ data }) => data.length / 2 - 1)).to.deep.equal([25, 25, 10]);
  });

  it("go one after the other in an ordered job, whose estimate rests on the first", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await rig.mineEvery(15);
    const sender = await rig.open({ confirmations: 2 });
    const job = tallyJob(rig.tally, 150, { ordered: true });
    const estimate = await sender.estimate(job);
    const spent = await sender.run(job);
    await rig.expectDone(150);
    expect(spent.transactions).to.equal(estimate.transactions);
    expect(Number(estimate.gasUsed) / Number(spent.gasUsed)).to.be.within(0.95, 1.05);
  });
});

describe("the sender's account", () => {
  afterEach(cleanUp);

  it("has a contract's address remembered before the deployment is sent", async () => {
    const rig = await setUpAsUser();
    const sender = await rig.open();
    await expect(sender.deploy("Tally", tallyCode, () => Promise.reject(new Error("disk full")))).to.be.rejected;
    expect(await rig.nonce("pending")).to.equal(0);

    let remembered = "";
    const { blockNumber } = await sender.deploy("Tally", tallyCode, async (address) => void (remembered = address));
    expect(remembered).to.equal(getCreateAddress({ from: rig.address, nonce: 0 }));
    expect(await rig.node.provider.getCode(remembered, blockNumber - 1)).to.equal("0x");
    expect(await rig.node.provider.getCode(remembered, blockNumber)).to.not.equal("0x");
  });

  it("is checked for funds, and can spend nearly all of them", async () => {
    const rig = await setUpAsUser();
    const sender = await rig.open();
    const job = tallyJob(rig.tally, 100);
    const estimate = await sender.estimate(job);
    const lack = new RegExp(`^${rig.address} holds 0.001 of the chain's coin, .* needs about 0.00\\d+\\. Fund`);

    await rig.node.rpc("hardhat_setBalance", rig.address, toQuantity(10n ** 15n));
    await expect(ensureFunds(rig.node.wallet(), estimate)).to.be.rejectedWith(lack);
    await expect(sender.run(job)).to.be.rejectedWith(lack);
    expect((await rig.written()).transactions).to.deep.equal([]);

    await rig.node.rpc("hardhat_setBalance", rig.address, toQuantity((estimate.cost * 120n) / 100n));
    await ensureFunds(rig.node.wallet(), estimate);
    await sender.run(job);
    await rig.expectDone(100);
  });

  it("may be unlocked on the node, also when replies are lost", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const { provider } = await rig.open({ dryRun: true });
    const journalled: unknown[] = [];
    rig.proxy.options.after = async ({ method, params }) => {
      if (method !== "eth_sendTransaction") return undefined;
      const nonce = Number((params[0] as { nonce: string }).nonce);
      expect((await rig.written()).transactions[0].nonce).to.equal(nonce);
      return journalled.includes(nonce) ? undefined : (journalled.push(nonce), "drop");
    };
    const spent = await (
      await rig.open({ signer: new JsonRpcSigner(provider, rig.address) })
    ).run(tallyJob(rig.tally, 100));
    await rig.expectDone(100);
    expect(journalled).to.have.length(spent.transactions).and.length(3);
  });

  it("may come with ethers' own provider, or from hardhat-ethers", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS, { errorAfter: 0.1 });
    const provider = new JsonRpcProvider(rig.proxy.url, 31337, { staticNetwork: true, batchMaxCount: 1 });
    await (await rig.open({ signer: rig.node.wallet(0, provider) })).run(tallyJob(rig.tally, 100));
    provider.destroy();
    await rig.expectDone(100);

    const { ethers } = await hre.network.create();
    const sender = await openSender({ signer: (await ethers.getSigners())[0]! });
    const tally = await deployTally(sender);
    await sender.run(tallyJob(tally, 10));
    await expectTally(ethers.provider, tally, 10);
    await expect(sender.run(tallyJob(tally, 9, { ordered: true }))).to.be.rejectedWith(/^row 0: the contract refuses/);
  });

  it("serves jobs that are started together one at a time", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const sender = await rig.open();
    await Promise.all([0, 50].map((from) => sender.run(tallyJob(rig.tally, 50, { from }))));
    await rig.expectDone(100);
    await sender.close();
    await expect(sender.run(tallyJob(rig.tally, 1))).to.be.rejectedWith("closed");
  });

  it("sends legacy transactions on a chain without a base fee", async () => {
    const rig = await setUpAsUser();
    const sent = rig.watchSent();
    const watch = rig.proxy.options.after!;
    rig.proxy.options.after = (request, answer) =>
      request.method === "eth_getBlockByNumber"
        ? { result: { ...(answer as { result: object }).result, baseFeePerGas: undefined } }
        : watch(request, answer);
    await (await rig.open()).run(tallyJob(rig.tally, 10));
    await rig.expectDone(10);
    expect(sent.map(({ type, chainId }) => [type, chainId])).to.deep.equal([[0, 31337n]]);
  });
});
