import { copyFile } from "node:fs/promises";
import { expect } from "chai";
import { JsonRpcProvider, toQuantity, Transaction, WeiPerEther } from "ethers";
import { PROFILES, USUAL } from "../../test/support/node-profiles.js";
import { fund } from "../../test/support/node.js";
import { cleanUp, GWEI, isSend, refusal, type Rig, setUpAsUser } from "../../test/support/sender-rig.js";
import { deployTally, tallyAbi, tallyJob } from "../../test/support/tally.js";

const wholeFee = ({ maxFeePerGas, gasLimit }: Transaction) => maxFeePerGas! * gasLimit;
/** One item of about 4.6M gas. */
const heavyJob = (rig: Rig) => tallyJob(rig.tally, 1, { weight: () => 200 });

async function dearChain(gwei: bigint, profile: object = USUAL) {
  const rig = await setUpAsUser({}, { profile });
  await fund(rig.node, "20");
  await rig.setBaseFee(gwei * GWEI);
  await rig.node.rpc("evm_mine");
  return rig;
}

describe("the sender under a node's fee cap", () => {
  afterEach(cleanUp);

  for (const name of ["geth", "Reth", "Besu"] as const) {
    it(`offers what fits under the cap of ${name}`, async () => {
      const rig = await dearChain(150n, PROFILES[name]);
      const sent = rig.watchSent();
      await (await rig.open()).run(heavyJob(rig));
      await rig.expectDone(1);
      expect(sent.map(wholeFee)[0]).to.be.within((WeiPerEther * 99n) / 100n, WeiPerEther);
    });
  }

  it("finds a cap that is not the usual one, and that the node does not name", async () => {
    const rig = await dearChain(50n, { feeCap: { ...PROFILES.Besu.feeCap, wei: (WeiPerEther * 3n) / 10n } });
    await (await rig.open()).run(heavyJob(rig));
    await rig.expectDone(1);
  });

  it("shrinks a batch only if its price is above the cap", async () => {
    for (const [gwei, transactions] of [
      [150n, 1],
      [300n, 2],
    ] as const) {
      const rig = await dearChain(gwei);
      expect(await (await rig.open()).run(tallyJob(rig.tally, 200))).to.include({ transactions });
      await rig.expectDone(200);
    }
  });

  it("waits with what cannot be cut until it fits, and says why", async () => {
    const rig = await dearChain(400n);
    const running = (await rig.open()).run(heavyJob(rig));
    await Promise.race([running, rig.noted(/^Waiting: gas costs .* the node's fee cap/)]);
    expect(await rig.nonce("pending")).to.equal(0);
    await rig.setBaseFee(100n * GWEI);
    await running;
    await rig.expectDone(1);
  });

  it("bids a waiting transaction up to the cap, and then keeps waiting", async () => {
    const rig = await dearChain(80n);
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open({ stuckMs: 10 })).run(heavyJob(rig));
    await Promise.race([running, rig.noted(/^Waiting for the transaction with nonce 0: .* no higher offer/)]);
    expect(sent.length).to.be.above(1);
    expect((await rig.written()).transactions[0].raw).to.equal(sent.at(-1)!.serialized);
    await rig.node.rpc("evm_mine");
    await running;
    await rig.expectDone(1);
  });

  it("lowers the offer of a journal's transaction that is over the cap", async () => {
    const rig = await dearChain(150n, {});
    await rig.pause();
    rig.proxy.options.before = (request) => (isSend(request) ? "drop" : undefined);
    await expect((await rig.open()).run(heavyJob(rig))).to.be.rejected;
    const journal = `${rig.journal}.copy`;
    await copyFile(rig.journal, journal);
    expect(wholeFee(Transaction.from((await rig.written()).transactions[0].raw))).to.be.above(WeiPerEther);

    Object.assign(rig.proxy.options, { before: undefined, profile: USUAL });
    await rig.node.rpc("evm_setAutomine", true);
    await rig.open({ journal });
    await rig.expectDone(1);
  });
});

describe("the sender, in the words of real nodes", () => {
  afterEach(cleanUp);

  it("takes geth's unfinished index for no receipt yet, when an earlier form is mined", async () => {
    const rig = await setUpAsUser({}, { profile: PROFILES.geth });
    await rig.pause();
    const sent = rig.watchSent();
    const running = (await rig.open({ stuckMs: 10 })).run(tallyJob(rig.tally, 10));
    await rig.noted(/it offers far more already/);
    rig.proxy.options.before = (request) => (isSend(request) ? refusal("already known") : undefined);
    await rig.node.rpc("hardhat_dropTransaction", sent.at(-1)!.hash);
    await rig.node.rpc("eth_sendRawTransaction", sent[0]!.serialized);
    await rig.node.rpc("evm_mine");
    await running;
    await rig.expectDone(10);
  });

  for (const [words, gas] of [
    [PROFILES.Reth.gasCap.words, 1_000_000n],
    [PROFILES.Besu.gasCap.words, 1_000_000n],
    ["rejected by the sequencer's policy", 3_000_000n],
  ] as const) {
    it(`shrinks a batch after "${words}"`, async () => {
      const rig = await setUpAsUser({}, { profile: { gasCap: { gas, words } } });
      await (await rig.open()).run(tallyJob(rig.tally, 200));
      await rig.expectDone(200);
    });
  }

  it("tries only one smaller batch after words that it does not know", async () => {
    const rig = await setUpAsUser();
    const limits = new Set<bigint>();
    rig.proxy.options.before = (request) =>
      isSend(request) ? (limits.add(Transaction.from(`${request.params[0]}`).gasLimit), refusal("no")) : undefined;
    await expect(rig.rerun(200)).to.be.rejectedWith("row 0: the node refuses the transaction (no)");
    expect(limits.size).to.equal(2);
  });

  it("deploys with 1.5 times the cost where the node adds an L1 fee", async () => {
    const rig = await setUpAsUser({}, { profile: PROFILES["op-geth"] });
    await rig.node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(20n * GWEI));
    const sender = await rig.open();
    const before = await rig.node.provider.getBalance(rig.address);
    await deployTally(sender);
    const cost = before - (await rig.node.provider.getBalance(rig.address));
    await rig.node.rpc("hardhat_setBalance", rig.address, toQuantity((cost * 3n) / 2n));
    await rig.setBaseFee(20n * GWEI);
    expect(await rig.node.provider.getCode(await deployTally(sender))).to.not.equal("0x");
  });

  for (const client of ["ours", "ethers' own"]) {
    const openOn = (rig: Rig) => {
      const options = { staticNetwork: true, batchMaxCount: 1, batchStallTime: 0 };
      const signer = rig.node.wallet(0, new JsonRpcProvider(rig.proxy.url, 31337, options));
      return rig.open(client === "ours" ? {} : { signer });
    };

    it(`takes no null for a passed simulation, with ${client} as the provider`, async () => {
      const rig = await setUpAsUser();
      await rig.node.wallet(1).sendTransaction({ to: rig.tally, data: tallyAbi.encodeFunctionData("refuse", [150]) });
      let calls = 0;
      rig.proxy.options.before = ({ method }) => (method === "eth_call" && calls++ < 3 ? { result: null } : undefined);
      await expect((await openOn(rig)).run(tallyJob(rig.tally, 200))).to.be.rejectedWith("item 150 is refused");
      expect(await rig.nonce()).to.equal(0);
    });

    for (const name of ["proxyd", "old proxyd"] as const) {
      it(`believes no answer of ${name} about a block that it lacks, with ${client} as the provider`, async () => {
        const rig = await setUpAsUser();
        await rig.rerun(5);
        let reads = 0;
        rig.proxy.options.before = ({ method, params }) =>
          method === "eth_getTransactionCount" && Number(params[1]) > 0 && reads++ < 6
            ? PROFILES[name].lacksBlock(method)
            : undefined;
        await (await openOn(rig)).run(tallyJob(rig.tally, 5, { from: 5 }));
        await rig.expectDone(10);
        expect([rig.notes, await rig.nonce()]).to.deep.equal([[], 2]);
      });
    }
  }
});
