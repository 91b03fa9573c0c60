import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { toQuantity } from "ethers";
import { recordPath } from "../../src/chain/deployment-record.js";
import { STANDARDS } from "../../src/collection/config.js";
import { cleanUp, type Rig, sentIn, SEPOLIA, setUp } from "./rig.js";

/** Acts just before the node sees the run's transaction number `position`, counted from 1. */
function beforeTransaction({ proxy }: Rig, position: number, act: () => Promise<unknown>): void {
  const nonces = new Set<number>();
  proxy.options.before = async (request) => {
    const sent = sentIn(request);
    if (sent === undefined || nonces.add(sent.nonce).size < position) return undefined;
    proxy.options.before = undefined;
    await act();
  };
}

/** Goes back to a snapshot, and on to a longer chain than before. The pool loses what was undone. */
async function forkAt({ node }: Rig, snapshot: unknown): Promise<void> {
  const height = await node.provider.getBlockNumber();
  await node.rpc("evm_revert", snapshot);
  await node.rpc("hardhat_mine", toQuantity(Math.max(1, height + 1 - (await node.provider.getBlockNumber()))));
}

/** Undoes the run's transaction number `position` as soon as it is mined. */
function reorganise(rig: Rig, position: number): { happened: boolean } {
  const state = { happened: false };
  beforeTransaction(rig, position, async () => {
    const [snapshot, nonce] = [await rig.node.rpc("evm_snapshot"), await rig.nonce("pending")];
    rig.proxy.options.after = async () => {
      if (state.happened || (await rig.nonce()) <= nonce || state.happened) return undefined;
      state.happened = true;
      await forkAt(rig, snapshot);
    };
  });
  return state;
}

describe("a launch and an update on a chain that misbehaves", function () {
  this.timeout(300_000);
  afterEach(cleanUp);

  it("replace what a fee spike leaves behind", async () => {
    const rig = await setUp({ count: 40 });
    // Empty blocks would end the spike by themselves, so it is kept up until a transaction is sent again.
    let isSpiking = false;
    const spike = async () => ((isSpiking = true), await rig.setBaseFee(30n), rig.node.rpc("evm_mine"));
    const offers = new Map<number, bigint | null>();
    rig.proxy.options.after = async (request) => {
      const sent = sentIn(request);
      if (sent !== undefined && !offers.has(sent.nonce)) offers.set(sent.nonce, sent.maxFeePerGas);
      if (sent !== undefined && offers.get(sent.nonce) !== sent.maxFeePerGas) isSpiking = false;
      if (isSpiking) await rig.setBaseFee(30n);
    };
    beforeTransaction(rig, 3, spike);
    expect((await rig.run("launch")).stderr).to.include("Sent it again");
    await rig.expectWhole();

    await rig.change();
    await rig.setBaseFee(1n);
    await rig.node.rpc("evm_mine");
    beforeTransaction(rig, 1, spike);
    expect((await rig.run("update", { file: rig.file })).stderr).to.include("Sent it again");
    await rig.expectWhole(true);
  });

  it("wait while gas costs more than --max-fee, and never offer more", async () => {
    const rig = await setUp({ standard: "erc1155", count: 40 });
    const offers: bigint[] = [];
    rig.proxy.options.after = (request) => void offers.push(sentIn(request)?.maxFeePerGas ?? 0n);
    // Empty blocks bring the base fee down again, by an eighth each.
    beforeTransaction(rig, 3, async () => (await rig.setBaseFee(5000n), rig.node.rpc("evm_mine")));
    expect((await rig.run("launch", { maxFee: "20" })).stderr).to.include("--max-fee is 20 gwei");
    expect(offers.filter((offer) => offer > 20n * 10n ** 9n)).to.deep.equal([]);
    await rig.expectWhole();
  });

  STANDARDS.forEach((standard, index) => {
    it(`send again what a reorganisation drops before it is confirmed (${standard})`, async () => {
      const rig = await setUp({ standard, count: 160 });
      const inLaunch = reorganise(rig, [1, 8, 5][index]!);
      await rig.run("launch");
      await rig.expectWhole();

      await rig.change();
      const inUpdate = reorganise(rig, 1);
      await rig.run("update", { file: rig.file });
      await rig.expectWhole(true);
      expect([inLaunch.happened, inUpdate.happened]).to.deep.equal([true, true]);
    });
  });

  it("finish on the next run, however much of a launch a reorganisation undoes after it was confirmed", async () => {
    const rig = await setUp({ count: 20, interval: 0, faults: { public: false } });
    const snapshots: unknown[] = [];
    rig.proxy.options.before = async (request) => {
      const nonce = sentIn(request)?.nonce;
      if (nonce !== undefined) snapshots[nonce] ??= await rig.node.rpc("evm_snapshot");
      return undefined;
    };
    const { transactions } = await rig.run("launch");
    const record = readFileSync(recordPath(rig.dir, SEPOLIA));
    rig.proxy.options.before = undefined;

    for (const [nonce, snapshot] of [...snapshots.entries()].reverse()) {
      await forkAt(rig, snapshot);
      writeFileSync(recordPath(rig.dir, SEPOLIA), record);
      if (nonce === 0) {
        // From here this looks like a node of another chain, so a second collection is not deployed unasked.
        expect((await rig.attempt("launch")).stderr).to.include("or delete the record to launch anew");
        rmSync(recordPath(rig.dir, SEPOLIA));
      }
      expect(await rig.run("launch")).to.include({ transactions: transactions - nonce });
      await rig.expectWhole();
    }
  });
});
