import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { toQuantity, Transaction, verifyMessage, verifyTypedData, ZeroAddress } from "ethers";
import hre from "hardhat";
import { configVariable } from "hardhat/config";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { decodeLog } from "../../src/chain/events.js";
import { writeFolder } from "../../src/collection/folder.js";
import { connect } from "../../src/plugin/connection.js";
import { openSender, type SenderOptions } from "../../src/rpc/sender/index.js";
import { sampleCollection, scratchDir } from "../../test/support/formats.js";
import { type Device, deviceOf, ledgerPlugin, refusal } from "../../test/support/ledger.js";
import { nft } from "../../test/support/nft.js";
import { keyOf, startNode, type TestNode } from "../../test/support/node.js";
import { GAME_TRAITS } from "../../test/support/operating.js";
import { type RpcProxy, startProxy } from "../../test/support/rpc-proxy.js";
import { deployTally, expectTally, tallyJob } from "../../test/support/tally.js";

describe("an account of a Hardhat plugin", () => {
  const headers = { "x-api-key": "letmein" };
  let [node, proxy, device] = [] as unknown as [TestNode, RpcProxy, Device];
  let notes: string[];
  const reporter = { note: (text: string) => void notes.push(text), progress() {} };

  beforeEach(async () => {
    node = await startNode();
    proxy = await startProxy(node.url, { headers });
    [device, notes] = [deviceOf(`0x${"5a".repeat(32)}`), []];
    await node.rpc("hardhat_setBalance", device.wallet.address, toQuantity(10n ** 22n));
  });
  afterEach(() => proxy.close().then(node.close));

  function runtime(config: object = {}, base: object = { type: "http", url: proxy.url, httpHeaders: headers }) {
    const test = { ...base, ledgerAccounts: [device.wallet.address], ...config } as never;
    const plugins = [...hre.userConfig.plugins!, ledgerPlugin(device)];
    const userConfig = { ...hre.userConfig, plugins, networks: { test } };
    return createHardhatRuntimeEnvironment(userConfig, { network: "test" }, hre.config.paths.root);
  }
  const signerOf = async (config = {}) => (await connect(await runtime(config), { signer: true, reporter })).signer;
  const open = async (options: Partial<SenderOptions> = {}) =>
    openSender({ signer: await signerOf(), reporter, pollMs: 5, retry: { firstDelayMs: 1 }, ...options });

  async function folder(Level = 1, dir = scratchDir()) {
    const tokens = [0, 1, 2, 3].map((id) => ({ id, traits: { Level } }));
    const config = { templates: { name: "Hero #{id}" } };
    await writeFolder(dir, sampleCollection({ config, traits: { Level: GAME_TRAITS.Level }, tokens }));
    return dir;
  }
  async function expectMintedOnce() {
    const events = (await node.provider.getLogs({ fromBlock: 0 })).flatMap(decodeLog);
    expect(events.filter((event) => event.type === "transfer" && event.from === ZeroAddress)).to.have.length(4);
  }

  it("is chosen by `from` or for lack of a key, and then needs no key", async () => {
    const [own, key] = [device.wallet.address, node.wallet(1).address];
    for (const [config, address] of [
      [{}, own],
      [{ accounts: [] }, own],
      [{ accounts: [configVariable("TRAITKIT_TEST_UNSET")], from: own.toLowerCase() }, own],
      [{ accounts: [keyOf(1)], from: key }, key],
      [{ from: key }, key],
      [{ accounts: [keyOf(1)] }, key],
    ] as [object, string][]) {
      expect(await (await signerOf(config)).getAddress()).to.equal(address);
    }
    expect(notes).to.have.length(1);
    expect(notes[0]).to.include('To use its Ledger account, name that as "from"');
  });

  it("signs messages and typed data", async () => {
    const [signer, { address }] = [await signerOf(), device.wallet];
    expect(verifyMessage("hello", await signer.signMessage("hello"))).to.equal(address);
    const typed = [{ name: "Game", chainId: 1 }, { Move: [{ name: "to", type: "uint256" }] }, { to: 7n }] as const;
    const types = { Move: [...typed[1].Move] };
    const signature = await signer.signTypedData(typed[0], types, typed[2]);
    expect(verifyTypedData(typed[0], types, typed[2], signature)).to.equal(address);
  });

  it("says how many confirmations a launch and an update ask for, before the first", async () => {
    const [dir, network] = [await folder(), await runtime()];
    for (const [verb, args] of [
      ["launch", {}],
      ["update", { file: join(dir, "tokens.jsonl") }],
    ] as const) {
      const { stdout, stderr, failed } = await nft(verb, { dir, json: true, ...args }, network);
      expect(failed, stderr).to.equal(false);
      const { length } = device.asked.splice(0);
      expect(JSON.parse(stdout).transactions).to.equal(length);
      expect(stderr).to.match(new RegExp(`about ${length} confirmation[^]*confirmation 1:[^]*Confirmation start`));
      expect(stderr.match(/Waiting for confirmation/g)).to.have.length(length);
      await folder(2, dir);
    }
    await expectMintedOnce();
  });

  for (const step of ["before signing", "signed and unsent", "sent with the reply lost"]) {
    it(`mints every token once when each transaction of a launch is cut off ${step}`, async () => {
      const [dir, network, cut] = [await folder(), await runtime(), new Set<number>()];
      const isFresh = (nonce: number) => !cut.has(nonce) && Boolean(cut.add(nonce));
      // A 401 is not tried again, so the run ends where it stands.
      const cutOff = ({ method, params }: { method: string; params: unknown[] }) =>
        method === "eth_sendRawTransaction" && isFresh(Transaction.from(`${params[0]}`).nonce)
          ? { status: 401 }
          : undefined;
      if (step === "before signing") device.confirm = ({ nonce }) => isFresh(nonce) && Promise.reject(refusal());
      else proxy.options[step === "signed and unsent" ? "before" : "after"] = cutOff;

      for (let runs = 0; ; runs++) {
        const { failed, stderr } = await nft("launch", { dir, maxMints: "2" }, network);
        if (!failed) break;
        expect(cut.size, stderr).to.equal(runs + 1);
        if (step === "before signing") expect(stderr).to.match(/Error: .*The confirmation was refused.*Running again/);
      }
      await expectMintedOnce();
      expect(cut.size).to.be.above(2);
      expect(await node.provider.getTransactionCount(device.wallet.address)).to.equal(cut.size);
      expect(device.asked).to.deep.equal(
        [...cut].flatMap((nonce) => (step === "before signing" ? [nonce, nonce] : nonce)),
      );
    });
  }

  it("asks once though a reply is lost and the pool is full while the price moves", async () => {
    const sender = await open();
    let sends = 0;
    proxy.options.before = async ({ method }) => {
      if (method !== "eth_sendRawTransaction" || ++sends > 2) return undefined;
      await node.rpc("evm_mine");
      return sends === 1 ? "drop" : { error: { code: -32000, message: "txpool is full" } };
    };
    await deployTally(sender);
    expect([sends, device.asked]).to.deep.equal([3, [0]]);
  });

  it("does not ask to raise a fee that is high enough, however long the confirmation took", async () => {
    const sender = await open({ stuckMs: 30 });
    await node.rpc("evm_setAutomine", false);
    device.confirm = () => sleep(400);
    proxy.options.before = async () => {
      if (notes.some((note) => note.includes("offers enough"))) await node.rpc("evm_mine");
      return undefined;
    };
    await deployTally(sender);
    expect(device.asked).to.deep.equal([0]);
  });

  it("says why it asks to raise a fee, and after a refusal finishes the first form", async () => {
    const journal = join(scratchDir(), "journal");
    const sender = await open({ stuckMs: 30, journal });
    const tally = await deployTally(sender);
    await node.rpc("evm_setAutomine", false);
    device.confirm = async () => {
      if (device.asked.length > 2) throw refusal();
      await node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(10n ** 11n));
      await node.rpc("evm_mine");
    };
    await expect(sender.run(tallyJob(tally, 3))).to.be.rejectedWith("The confirmation was refused");
    await sender.close();
    expect(notes.join("\n")).to.match(/confirmation 3: .*nonce 1.*extra: it replaces one that is not being mined/);

    await node.rpc("hardhat_setNextBlockBaseFeePerGas", "0x1");
    await node.rpc("evm_mine");
    await (await open({ journal })).close();
    await expectTally(node.provider, tally, 3);
    expect(device.asked).to.deep.equal([0, 1, 1]);
  });

  it("sends nothing that the plugin has altered, and leaves the nonce free", async () => {
    const sender = await open();
    device.confirm = (transaction) => transaction.nonce++;
    await expect(deployTally(sender)).to.be.rejectedWith(/signed another transaction.*That was not sent/);
    expect(proxy.methods).to.not.include("eth_sendRawTransaction");
    device.confirm = undefined;
    await deployTally(sender);
    expect(device.asked).to.deep.equal([0, 0]);
  });

  it("works when the plugin sends by a way of its own", async () => {
    device.broadcast = (signed) => node.rpc("eth_sendRawTransaction", signed);
    const sender = await open();
    const tally = await deployTally(sender);
    await sender.run(tallyJob(tally, 3));
    await expectTally(node.provider, tally, 3);
    expect(device.asked).to.deep.equal([0, 1]);
  });

  it("signs on a simulated network whose `from` names it", async () => {
    const from = device.wallet.address;
    const { signer, provider, close } = await connect(await runtime({ from }, { type: "edr-simulated" }), {
      signer: true,
    });
    await provider.send("hardhat_setBalance", [from, toQuantity(10n ** 20n)]);
    await deployTally(await openSender({ signer })).finally(close);
    expect(device.asked).to.deep.equal([0]);
  });
});
