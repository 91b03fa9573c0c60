import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, rm, utimes, writeFile } from "node:fs/promises";
import { expect } from "chai";
import { keccak256, toQuantity } from "ethers";
import { fund } from "../../test/support/node.js";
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
import { tallyJob } from "../../test/support/tally.js";

/** Starts a job, and cuts its connection for good at the first request that `isLast` picks. */
async function interrupt(rig: Rig, count: number, when: "before" | "after", isLast: typeof isSend): Promise<void> {
  const sender = await rig.open();
  rig.proxy.options[when] = (request) => (isLast(request) ? (sender.provider.destroy(), refusal("gone")) : undefined);
  await expect(sender.run(tallyJob(rig.tally, count))).to.be.rejected;
  rig.proxy.options[when] = undefined;
  await sender.close();
}

const nthSend =
  (nth: number): typeof isSend =>
  (request) =>
    isSend(request) && --nth === 0;

/** Leaves three transactions of a run in the pool of a chain that makes no blocks. */
async function leaveThree(rig: Rig) {
  await rig.pause();
  await interrupt(rig, 200, "after", nthSend(3));
  return (await rig.pool()).sort((a, b) => Number(a.nonce) - Number(b.nonce));
}

describe("the sender's journal", () => {
  afterEach(cleanUp);

  it("holds each signed transaction before the node sees it, and none once all is confirmed", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    let checked = 0;
    rig.proxy.options.before = async (request) => {
      if (!isSend(request)) return undefined;
      const raw = request.params[0] as string;
      expect((await rig.written()).transactions).to.deep.equal([{ nonce: checked++, hashes: [keccak256(raw)], raw }]);
      return undefined;
    };
    await rig.rerun(100);
    expect(checked).to.equal(3);
    expect(await rig.written()).to.deep.include({ format: 1, chainId: 31337, account: rig.address, transactions: [] });
    expect(await readdir(rig.folder)).to.deep.equal(["31337.journal"]);
  });

  it("lets a run be cut off at any request, with the journal kept or lost", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    let count = 0;
    for (let nth = 1, wasCut = true; wasCut; nth++) {
      const sender = await rig.open();
      let left = nth;
      rig.proxy.options.after = () => (--left === 0 ? (sender.provider.destroy(), refusal("gone")) : undefined);
      await sender.run(tallyJob(rig.tally, 50, { from: count })).catch((error) => expect(left, error).to.be.at.most(0));
      wasCut = left <= 0;
      rig.proxy.options.after = undefined;
      await sender.close();
      if (nth % 2 === 0) await rm(rig.journal, { force: true });
      await rig.rerun((count += 50));
      await rig.expectDone(count);
    }
    expect(count / 50).to.be.above(20);
  });

  it("gets a transaction mined that was written down and never sent, also after a fee spike", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    await fund(rig.node, "5");
    await interrupt(rig, 100, "before", nthSend(2));
    expect(await rig.nonce("pending")).to.equal(1);
    await rig.open({ dryRun: true });
    expect(await rig.nonce("pending")).to.equal(1);

    await rig.setBaseFee(300n * GWEI);
    await (await rig.open()).close();
    expect(await rig.nonce()).to.equal(2);
    await rig.rerun(100);
    await rig.expectDone(100);
    expect(await rig.nonce()).to.equal(3);
  });

  it("drops a written transaction that the node will never take", async () => {
    const rig = await setUpAsUser();
    await interrupt(rig, 100, "before", nthSend(1));
    rig.proxy.options.before = (request) =>
      isSend(request) && `${request.params[0]}`.length > 6000 ? refusal("oversized data") : undefined;
    await rig.rerun(100);
    await rig.expectDone(100);
  });

  it("fills a gap in the pool with the transaction that belongs there", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const left = await leaveThree(rig);
    await rig.node.rpc("hardhat_dropTransaction", left[0]!.hash);
    await rig.mineEvery(10);
    rig.proxy.options.public = true;
    await rig.rerun(200);
    await rig.expectDone(200);
    for (const { hash } of left) expect(await rig.node.provider.getTransactionReceipt(hash)).to.include({ status: 1 });
  });

  it("is discarded with a note when the local chain has restarted", async () => {
    const [before, after] = [await setUpAsUser(), await setUpAsUser()];
    await interrupt(before, 10, "before", nthSend(1));
    await after.open({ journal: before.journal });
    expect(after.notes.join()).to.include("left by a local chain that has since been restarted");
    expect(await after.nonce("pending")).to.equal(0);
  });

  it("is refused if it is damaged, newer, or of another chain or account, and is left as it is", async () => {
    const rig = await setUpAsUser();
    await interrupt(rig, 10, "before", nthSend(1));
    const good = await rig.written();
    const raw = await rig.node.wallet(2).signTransaction({ to: rig.tally, nonce: 0, chainId: 31337 });
    for (const [content, message] of [
      [{ ...good, format: 2 }, "format 2 is newer than this release reads"],
      [{ ...good, block: "x" }, "is damaged: block:"],
      [{ ...good, chainId: 5 }, "belongs to chain 5, but the node is on chain 31337"],
      [{ ...good, account: rig.node.wallet(2).address }, "holds unfinished transactions of"],
      [{ ...good, transactions: [{ nonce: 0, hashes: [], raw }] }, "is no transaction of its account"],
    ]) {
      await writeFile(rig.journal, JSON.stringify(content));
      await expect(rig.open()).to.be.rejectedWith(message);
      expect(await rig.written()).to.deep.equal(content);
    }
    await writeFile(rig.journal, "{");
    await expect(rig.open()).to.be.rejectedWith(/is damaged: it is not JSON. Delete it/);
    expect(await rig.nonce("pending")).to.equal(0);
  });
});

describe("the sender without its journal", () => {
  afterEach(cleanUp);

  for (const isPublic of [false, true]) {
    const node = isPublic ? "a node that hides its pool" : "a node that shows its pool";

    it(`opens only once the earlier run's transactions are mined, on ${node}`, async () => {
      const rig = await setUpAsUser(SMALL_BLOCKS);
      await leaveThree(rig);
      rig.proxy.options.public = isPublic;
      await rm(rig.journal);
      const opening = rig.open();
      await rig.noted(/Finishing 3 transactions/);
      await rig.mineEvery(20);
      await (await opening).close();
      expect(await rig.nonce()).to.equal(3);
      await rig.rerun(200);
      await rig.expectDone(200);
    });

    it(`replaces the earlier run's stuck transactions with empty ones, on ${node}`, async () => {
      const rig = await setUpAsUser(SMALL_BLOCKS);
      await leaveThree(rig);
      rig.proxy.options.public = isPublic;
      await rm(rig.journal);
      // Enough for the whole job at that price, however few blocks pass before the price falls.
      await fund(rig.node, "20");
      await rig.setBaseFee(900n * GWEI);
      await rig.node.rpc("evm_mine");
      const running = rig.rerun(200, { stuckMs: 60 });
      await rig.noted(/nonce 0 was stuck. Replaced it with an empty one/);
      await rig.mineEvery(20);
      await running;
      await rig.expectDone(200);
    });
  }

  it("outbids a stuck transaction whose fees it cannot see", async () => {
    const rig = await setUpAsUser({}, { public: true });
    await rig.pause();
    const fees = { maxFeePerGas: 5n * GWEI, maxPriorityFeePerGas: 5n * GWEI };
    const { hash } = await rig.node.wallet().sendTransaction({ ...tallyJob(rig.tally, 5).request(0, 5), ...fees });
    const opening = rig.open({ stuckMs: 30 });
    await rig.noted(/Replaced it with an empty one/);
    await rig.node.rpc("evm_mine");
    await opening;
    expect(await rig.node.provider.getTransaction(hash)).to.equal(null);
    await rig.expectDone(0);
  });

  it("clears a stuck transaction that the node leaves out of its pending count", async () => {
    const rig = await setUpAsUser({}, { public: true });
    rig.proxy.options.before = async ({ params }) =>
      params[1] === "pending" ? { result: toQuantity(await rig.nonce()) } : undefined;
    await rig.pause();
    await rig.node.wallet().sendTransaction(tallyJob(rig.tally, 5).request(0, 5));
    const stopped = expect(rig.rerun(10, { stuckMs: 30 })).to.be.rejectedWith("Run again");
    await rig.noted(/Replaced it with an empty one/);
    await rig.mineEvery(10);
    await stopped;
    await rig.rerun(10);
    await rig.expectDone(10);
  });

  it("brings out transactions that wait behind a nonce gap before it opens", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const left = await leaveThree(rig);
    await rm(rig.journal);
    await rig.node.rpc("hardhat_dropTransaction", left[0]!.hash);
    await rig.mineEvery(10);
    await (await rig.open()).close();
    expect([await rig.nonce(), await rig.pool()]).to.deep.equal([3, []]);
    await rig.rerun(200);
    await rig.expectDone(200);
  });

  it("repeats nothing that waits behind a gap which the node does not show", async () => {
    const rig = await setUpAsUser(SMALL_BLOCKS);
    const left = await leaveThree(rig);
    rig.proxy.options.public = true;
    await rm(rig.journal);
    await rig.node.rpc("hardhat_dropTransaction", left[1]!.hash);
    await rig.node.rpc("evm_mine");
    await rig.mineEvery(10);
    await expect(rig.rerun(200)).to.be.rejectedWith("an earlier run's transaction has arrived late");
    await rig.rerun(200);
    await rig.expectDone(200);
  });

  it("sends nothing when there is nothing to do, nor for a stray transaction far ahead", async () => {
    const rig = await setUpAsUser();
    await rig.rerun(10);
    await rm(rig.journal);
    await rig.pause();
    await rig.node.wallet().sendTransaction({ to: rig.address, nonce: 500 });
    await rig.rerun(10);
    rig.proxy.options.public = true;
    await rig.rerun(10);
    expect(await rig.nonce("pending")).to.equal(1);
  });
});

describe("the sender's lock", () => {
  afterEach(cleanUp);

  it("lets at most one of several runs in, and the next one after it", async () => {
    const rig = await setUpAsUser();
    const outcomes = await Promise.allSettled([rig.open(), rig.open(), rig.open()]);
    const opened = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
    expect(opened.length).to.be.at.most(1);
    await opened[0]?.close();
    await rig.open();
    await expect(rig.open()).to.be.rejectedWith(`Another run (process ${process.pid}) is using ${rig.journal}`);
  });

  it("is taken over at once from a process that was killed", async () => {
    const rig = await setUpAsUser();
    const module = new URL("../../src/rpc/sender/lock.ts", import.meta.url).href;
    const script = `await (await import(process.argv[1])).lock(process.argv[2]); setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, ["--import=tsx", "--input-type=module", "-e", script, module, rig.journal]);
    const ended = once(child, "exit");
    try {
      await until(async () => child.exitCode !== null || (await readdir(rig.folder)).length > 0);
      await expect(rig.open()).to.be.rejectedWith(`Another run (process ${child.pid})`);
    } finally {
      child.kill("SIGKILL");
      await ended;
    }
    await writeFile(`${rig.journal}.${child.pid}.tmp`, "half a draft");
    await rig.rerun(5);
    expect(await readdir(rig.folder)).to.deep.equal(["31337.journal"]);
  });

  it("is taken over from another machine once that has been silent for a minute", async () => {
    const rig = await setUpAsUser();
    const claim = `${rig.journal}.lock-00000000-1-1-00000000`;
    await writeFile(claim, "");
    await expect(rig.open()).to.be.rejectedWith("on another machine");
    await utimes(claim, new Date(Date.now() - 61_000), new Date(Date.now() - 61_000));
    await rig.open();
  });
});
