import { expect } from "chai";
import { JsonRpcProvider, NonceManager, toQuantity, WeiPerEther } from "ethers";
import hre from "hardhat";
import { openCollection } from "../../src/chain/client/index.js";
import { Account } from "../../src/rpc/account.js";
import { failureOf } from "../../test/support/formats.js";
import { PROFILES, USUAL } from "../../test/support/node-profiles.js";
import { fund, startNode } from "../../test/support/node.js";
import { launchedOnNode } from "../../test/support/operating.js";
import { GWEI, until } from "../../test/support/sender-rig.js";

describe("the typed client on a troubled network", () => {
  const rig = launchedOnNode();
  let provider: JsonRpcProvider;
  beforeEach(() => {
    provider = new JsonRpcProvider(rig.proxy.url, 31337, { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 });
  });
  afterEach(() => {
    provider.destroy();
    Object.assign(rig.proxy.options, { before: undefined, profile: USUAL });
  });

  const patience = { stuckMs: 1500, timeoutMs: 15_000 };
  const open = (options = {}) => openCollection(rig.dir, rig.node.wallet(0, provider), { ...patience, ...options });
  const pool = () => rig.node.rpc<Record<"hash" | "nonce" | "maxFeePerGas", string>[]>("eth_pendingTransactions");
  async function setBaseFee(gwei: bigint) {
    await rig.node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(gwei * GWEI));
    await rig.node.rpc("evm_mine");
  }
  /** Starts two writes, troubles them in the pool, and expects each to be done once. */
  async function expectBothAfter(heroes: Awaited<ReturnType<typeof open>>, trouble: () => Promise<unknown>) {
    await rig.node.rpc("evm_setAutomine", false);
    const writes = Promise.all([heroes.adjust(1, "Level", 1), heroes.adjust(1, "Level", 10)]);
    await until(async () => (await pool()).length === 2);
    await trouble();
    const done = await writes;
    expect([...done.map(({ value }) => value), await rig.word(1, "Level"), await pool()]).to.deep.equal([
      2,
      12,
      12n,
      [],
    ]);
  }
  async function dropFirst() {
    const [first] = (await pool()).sort((a, b) => Number(a.nonce) - Number(b.nonce));
    await rig.node.rpc("hardhat_dropTransaction", first!.hash);
    await rig.node.rpc("evm_setIntervalMining", 50);
  }

  for (const [name, signer] of Object.entries({
    "a wallet": () => rig.node.wallet(0, provider),
    "a NonceManager": () => new NonceManager(rig.node.wallet(0, provider)),
    "the node": () => provider.getSigner(),
  })) {
    it(`sends again a write that the pool has lost, signed by ${name}`, async () => {
      await expectBothAfter(await openCollection(rig.dir, await signer(), patience), dropFirst);
    });
  }

  it("raises the fee of writes that the base fee has passed, while geth builds its index", async () => {
    rig.proxy.options.profile = PROFILES.geth;
    await expectBothAfter(await open(), async () => {
      await setBaseFee(200n);
      await until(async () => (await setBaseFee(200n), (await pool()).length === 0));
    });
  });

  it("never offers more than maxFee, and sends nothing while gas costs more", async () => {
    await expectBothAfter(await open({ maxFee: 20n * GWEI, stuckMs: 15 }), async () => {
      const seen = rig.proxy.methods.length;
      await until(async () => (await setBaseFee(200n), rig.proxy.methods.length > seen + 40));
      for (const { maxFeePerGas } of await pool()) expect(BigInt(maxFeePerGas)).to.be.at.most(20n * GWEI);
      await rig.node.rpc("evm_setIntervalMining", 5);
    });
    await rig.node.rpc("evm_setIntervalMining", 0);
    await setBaseFee(200n);
    const heroes = await open({ maxFee: 20n * GWEI, timeoutMs: 20 });
    expect(await failureOf(heroes.set(2, { Level: 2 }))).to.match(/more than maxFee allows. Nothing was sent/);
  });

  it("offers what fits under the node's fee cap", async () => {
    await fund(rig.node, "5");
    await setBaseFee(4000n);
    const heroes = await openCollection(rig.dir, new NonceManager(rig.node.wallet(0, provider)), patience);
    const { maxFeePerGas, gasLimit } = await (await heroes.set(1, { Level: 2 })).getTransaction();
    expect(maxFeePerGas! * gasLimit).to.be.within((WeiPerEther * 99n) / 100n, WeiPerEther);
  });

  it("believes neither a null estimate nor a nonce of zero from a node that lags", async () => {
    const heroes = await open();
    const unseen = new Set(["eth_estimateGas", "eth_getTransactionCount"]);
    rig.proxy.options.before = ({ method }) => (unseen.delete(method) ? PROFILES.proxyd.lacksBlock(method) : undefined);
    await heroes.set(1, { Level: 2 });
    expect([await rig.word(1, "Level"), unseen.size]).to.deep.equal([2n, 0]);
  });

  it("sends through a signer of hardhat-ethers", async () => {
    const [signer] = await (await hre.network.create()).ethers.getSigners();
    const account = new Account(signer!, signer!.address, 31337, {});
    const receipts = await Promise.all([0, 1].map(() => account.send({ to: signer!.address, data: "0x" })));
    expect(receipts.map(({ status }) => status)).to.deep.equal([1, 1]);
  });

  it("counts nonces apart on two chains of one id", async () => {
    const nodes = [await startNode({ chainId: 777 }), await startNode({ chainId: 777 })];
    try {
      const { address } = rig.node.wallet();
      const accounts = nodes.map((node) => new Account(node.wallet(), address, 777, {}));
      for (const index of [0, 0, 1, 0, 1]) await accounts[index]!.send({ to: address, data: `0x0${index}` });
      expect(await Promise.all(nodes.map((node) => node.provider.getTransactionCount(address)))).to.deep.equal([3, 2]);
    } finally {
      for (const node of nodes) await node.close();
    }
  });
});
