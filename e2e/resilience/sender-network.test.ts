import { expect } from "chai";
import { Contract } from "ethers";
import { fund } from "../../test/support/node.js";
import { UNRELIABLE } from "../../test/support/rpc-proxy.js";
import {
  cleanUp,
  GWEI,
  isSend,
  refusal,
  type Rig,
  setUpAsUser,
  SMALL_BLOCKS,
  until,
} from "../../test/support/sender-rig.js";
import { tallyAbi, tallyJob } from "../../test/support/tally.js";

const pooled = (rig: Rig, count: number) => until(async () => (await rig.pool()).length >= count);

/** Waits until the sender has looked at the chain a few more times. */
async function looks(rig: Rig): Promise<void> {
  const seen = rig.proxy.methods.length;
  await until(() => rig.proxy.methods.length > seen + 12);
}

describe("the sender on a troubled network", () => {
  afterEach(cleanUp);

  for (const [seed, interval, confirmations] of [
    [1, 0, 1],
    [2, 20, 1],
    [3, 20, 3],
  ] as const) {
    const blocks = interval === 0 ? "automining" : `interval mining and ${confirmations} confirmations`;
    it(`does each item once through lost replies, false errors, lag and rate limits, with ${blocks}`, async () => {
      const faults = { ...UNRELIABLE, drop: 0.1, errorAfter: 0.1, lagMs: 50, seed, public: true };
      const rig = await setUpAsUser(SMALL_BLOCKS, faults);
      if (interval > 0) await rig.mineEvery(interval);
      const spent = await (await rig.open({ confirmations })).run(tallyJob(rig.tally, 250));
      await rig.expectDone(250);
      expect(await rig.nonce()).to.equal(spent.transactions);
      expect(Math.min(...Object.values(rig.proxy.faults))).to.be.above(0);
    });
  }

  it("takes no error for proof that a transaction failed", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const errors = [
      "something odd",
      "insufficient funds",
      "oversized data",
      "nonce too low",
      "transaction underpriced",
    ];
    rig.proxy.options.after = (request) => (isSend(request) && errors.length > 0 ? refusal(errors.pop()!) : undefined);
    const spent = await (await rig.open()).run(tallyJob(rig.tally, 170));
    await rig.expectDone(170);
    expect([errors.length, spent.transactions]).to.deep.equal([0, await rig.nonce()]);
  });

  it("gives up on a transaction that the node keeps refusing, and leaves its nonce free", async () => {
    const rig = await setUpAsUser();
    rig.proxy.options.before = (request) => (isSend(request) ? refusal("sender is not allowed") : undefined);
    await expect(rig.rerun(10)).to.be.rejectedWith("row 0: the node refuses the transaction (sender is not allowed)");
    expect((await rig.written()).transactions).to.deep.equal([]);
  });

  it("lets no later read see a state from before its work, on this provider or in the next run", async () => {
    const rig = await setUpAsUser({}, { lag: 0.5, lagMs: 60_000, public: true });
    const sender = await rig.open();
    await sender.run(tallyJob(rig.tally, 10));
    await sender.close();
    const next = await rig.open();
    for (const { provider } of [sender, next]) {
      const tally = new Contract(rig.tally, tallyAbi, provider);
      for (let read = 0; read < 4; read++) expect(await tally.total!()).to.equal(10n);
    }
  });

  it("keeps a bounded number of transactions in flight", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await rig.pause();
    const running = (await rig.open({ inFlight: 3 })).run(tallyJob(rig.tally, 200));
    await pooled(rig, 3);
    await looks(rig);
    expect(await rig.pool()).to.have.length(3);
    await rig.mineEvery(10);
    await running;
    await rig.expectDone(200);
  });

  it("sends one at a time to a pool that takes no more", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await rig.pause();
    let refused = 0;
    rig.proxy.options.before = async (request) => {
      if (!isSend(request) || (await rig.pool()).length === 0) return undefined;
      if (++refused === 1) await rig.mineEvery(40);
      return refusal("in-flight transaction limit reached for delegated accounts");
    };
    await rig.rerun(130);
    await rig.expectDone(130);
    expect(refused).to.be.above(0);
  });

  it("replaces transactions at the same nonces after a fee spike", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await fund(rig.node, "5");
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open()).run(tallyJob(rig.tally, 60));
    await pooled(rig, 2);
    await rig.setBaseFee(500n * GWEI);
    await rig.node.rpc("evm_mine");
    await rig.noted(/nonce 1 was stuck/);
    await rig.mineEvery(10);

    expect((await running).transactions).to.equal(2);
    await rig.expectDone(60);
    expect(sent.map(({ nonce, maxFeePerGas }) => [nonce, maxFeePerGas! > 500n * GWEI])).to.deep.equal([
      [0, false],
      [1, false],
      [0, true],
      [1, true],
    ]);
  });

  it("bids up a stuck transaction, but not without end, and counts whichever form is mined", async () => {
    const rig = await setUpAsUser();
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open({ stuckMs: 10 })).run(tallyJob(rig.tally, 10));
    await rig.noted(/it offers far more already/);
    const [first, last] = [sent[0]!, sent.at(-1)!];
    expect(last.maxFeePerGas).to.be.within(3n * first.maxFeePerGas!, 4n * first.maxFeePerGas!);

    rig.proxy.options.before = (request) => (isSend(request) ? refusal("already known") : undefined);
    await rig.node.rpc("hardhat_dropTransaction", last.hash);
    await rig.node.rpc("eth_sendRawTransaction", first.serialized);
    await rig.node.rpc("evm_mine");
    expect((await running).cost).to.equal((await rig.node.provider.getTransactionReceipt(first.hash!))!.fee);
    await rig.expectDone(10);
  });

  it("sends again what the pool has lost", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open({ stuckMs: 9000 })).run(tallyJob(rig.tally, 100));
    await pooled(rig, 3);
    await rig.node.rpc("hardhat_dropTransaction", sent[0]!.hash);
    await rig.mineEvery(10);
    await running;
    await rig.expectDone(100);
    expect(await rig.node.provider.getTransactionReceipt(sent[0]!.hash!)).to.include({ status: 1 });
  });

  it("holds work back while gas costs more than the maximum, says why, and never offers more", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await rig.setBaseFee(99n * GWEI);
    const sent = rig.watchSent();
    const running = (await rig.open({ maxFee: 20n * GWEI })).run(tallyJob(rig.tally, 60));
    await rig.noted(/^Waiting: gas costs 100 gwei, and --max-fee is 20 gwei/);
    await looks(rig);
    expect(sent).to.deep.equal([]);

    await rig.setBaseFee(14n * GWEI);
    await running;
    await rig.expectDone(60);
    expect(rig.notes).to.have.length(2).and.include("Gas is down to 15 gwei. Going on.");
    expect(sent.map(({ maxFeePerGas }) => maxFeePerGas)).to.deep.equal([20n * GWEI, 20n * GWEI]);
  });

  it("does not replace a transaction above the maximum fee", async () => {
    const rig = await setUpAsUser();
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open({ maxFee: 20n * GWEI })).run(tallyJob(rig.tally, 10));
    await pooled(rig, 1);
    await rig.setBaseFee(500n * GWEI);
    await rig.node.rpc("evm_mine");
    await rig.noted(/^Waiting for the transaction with nonce 0: .* --max-fee is 20 gwei/);
    await rig.mineEvery(2);
    await running;
    await rig.expectDone(10);
    for (const { maxFeePerGas } of sent) expect(maxFeePerGas).to.be.at.most(20n * GWEI);
  });

  it("waits for its confirmations, and mends a reorganisation among them", async () => {
    const rig = await setUpAsUser();
    await rig.pause();
    const snapshot = await rig.node.rpc("evm_snapshot");
    let isDone = false;
    const running = (await rig.open({ confirmations: 3 })).run(tallyJob(rig.tally, 10)).finally(() => (isDone = true));
    await pooled(rig, 1);
    await rig.node.rpc("evm_mine");
    await looks(rig);

    // The other branch is longer, and lacks the transaction. The sender sees none of the steps in between.
    const switched = rig.node.rpc("evm_revert", snapshot).then(() => rig.node.rpc("hardhat_mine", "0x4"));
    rig.proxy.options.before = () => switched.then(() => undefined);
    await switched;
    await pooled(rig, 1);
    for (let block = 0; block < 2; block++) await rig.node.rpc("evm_mine");
    await looks(rig);
    expect(isDone).to.equal(false);
    await rig.node.rpc("evm_mine");
    expect((await running).transactions).to.equal(1);
    await rig.expectDone(10);
  });

  it("stops after a reorganisation deeper than its confirmations, and the next run mends it", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const snapshot = await rig.node.rpc("evm_snapshot");
    let sends = 0;
    rig.proxy.options.before = async (request) => {
      if (!isSend(request) || ++sends !== 3) return undefined;
      await rig.node.rpc("evm_revert", snapshot);
      await rig.pause();
      await rig.node.rpc("hardhat_mine", "0x5");
      return undefined;
    };
    await expect(rig.rerun(100, { stuckMs: 100 })).to.be.rejectedWith("undone transactions that were confirmed");
    await rig.mineEvery(10);
    await rig.rerun(100);
    await rig.expectDone(100);
  });

  it("does not wait for blocks that an automining node will never make", async () => {
    const rig = await setUpAsUser();
    await rig.rerun(10, { confirmations: 5 });
    await rig.expectDone(10);
  });

  it("names the item when a call that passed its trial reverts in the block", async () => {
    const rig = await setUpAsUser();
    rig.proxy.options.before = async (request) => {
      const data = tallyAbi.encodeFunctionData("refuse", [7]);
      if (isSend(request)) await rig.node.wallet(1).sendTransaction({ to: rig.tally, data });
      return undefined;
    };
    await expect(rig.rerun(20)).to.be.rejectedWith("row 7: item 7 is refused.");
    expect(await rig.nonce()).to.equal(1);
  });

  it("does a batch again that failed in the block for a passing reason, but not for ever", async () => {
    const rig = await setUpAsUser();
    const code = await rig.node.provider.getCode(rig.tally);
    let failures = 0;
    rig.proxy.options.before = async (request) => {
      if (isSend(request) && failures-- > 0) await rig.node.rpc("hardhat_setCode", rig.tally, "0x5f5ffd");
      return undefined;
    };
    rig.proxy.options.after = async (request) => {
      if (isSend(request)) await rig.node.rpc("hardhat_setCode", rig.tally, code);
      return undefined;
    };
    failures = 3;
    await expect(rig.rerun(20)).to.be.rejectedWith(/^row 0: .* keeps failing when it is mined. See transaction 0x/);
    failures = 2;
    await rig.rerun(20);
    await rig.expectDone(20);
    expect(await rig.nonce()).to.equal(6);
  });

  it("stops when another program takes its nonce, and can go on afterwards", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    let sends = 0;
    rig.proxy.options.before = async (request) => {
      if (isSend(request) && ++sends === 2) await rig.node.wallet().sendTransaction({ to: rig.address });
      return undefined;
    };
    await expect(rig.rerun(100)).to.be.rejectedWith("another program uses the account");
    expect(sends).to.equal(2);
    await rig.rerun(100);
    await rig.expectDone(100);
  });

  it("refuses work that was planned before the account sent something else", async () => {
    const rig = await setUpAsUser();
    const sender = await rig.open();
    const job = tallyJob(rig.tally, 10);
    await rig.node.wallet().sendTransaction(job.request(0, 10));
    await expect(sender.run(job)).to.be.rejectedWith("another program uses the account");
    await sender.run(tallyJob(rig.tally, 5, { from: 10 }));
    await rig.expectDone(15);
  });
});
