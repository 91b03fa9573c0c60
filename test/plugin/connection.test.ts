import { inspect } from "node:util";
import { expect } from "chai";
import hre from "hardhat";
import { configVariable } from "hardhat/config";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import { connect, senderOptions } from "../../src/plugin/connection.js";
import { openSender } from "../../src/rpc/sender/index.js";
import { keyOf, MNEMONIC, runtimeOn, startNode, type TestNode } from "../support/node.js";
import { deployTally, expectTally, tallyJob } from "../support/tally.js";

const [URL_NAME, KEY_NAME] = ["TRAITKIT_TEST_RPC_URL", "TRAITKIT_TEST_PRIVATE_KEY"];

describe("connect", () => {
  let node: TestNode;
  before(async () => (node = await startNode({ chainId: 11155111 })));
  after(() => node.close());
  afterEach(() => [URL_NAME, KEY_NAME].forEach((name) => Reflect.deleteProperty(process.env, name)));

  async function testnet(variables: Record<string, string>, chainId = 11155111) {
    Object.assign(process.env, variables);
    return runtimeOn("", { url: configVariable(URL_NAME), accounts: [configVariable(KEY_NAME)], chainId });
  }

  it("gives a new embedded chain without --network, which can be rewound behind its back", async () => {
    const { provider, signer, hardhat, close, ...rest } = await connect(hre, { signer: true });
    expect(rest).to.deep.equal({ chainId: 31337, networkName: "default", embedded: true, local: true });
    const snapshot = await hardhat!.networkHelpers.takeSnapshot();
    const sender = await openSender({ signer });
    const tally = await deployTally(sender);
    await sender.run(tallyJob(tally, 5));
    await expectTally(provider, tally, 5);
    await snapshot.restore();
    expect(await provider.getCode(tally)).to.equal("0x");
    await close();
  });

  it("stays on the embedded chain without --network when the default network is a real one", async () => {
    const runtime = await createHardhatRuntimeEnvironment({ networks: { default: { type: "http", url: node.url } } });
    expect(await connect(runtime, { signer: false })).to.include({ embedded: true, chainId: 31337 });
  });

  it("signs with the key from the environment, with or without 0x", async () => {
    const runtime = await testnet({ [URL_NAME]: node.url, [KEY_NAME]: `${keyOf(3).slice(2)}\n` });
    const connection = await connect(runtime, { signer: true });
    expect(connection).to.include({ chainId: 11155111, networkName: "test", embedded: false, local: false });
    expect(await connection.signer.getAddress()).to.equal(node.wallet(3).address);
    await deployTally(await openSender({ signer: connection.signer }));
  });

  it("picks the account from a mnemonic, by `from`, or from the node", async () => {
    for (const [config, index] of [
      [{ accounts: { mnemonic: MNEMONIC, initialIndex: 2 } }, 2],
      [{ accounts: [keyOf(0), keyOf(4)], from: node.wallet(4).address }, 4],
      [{ accounts: "remote" }, 0],
    ] as [object, number][]) {
      const { signer } = await connect(await runtimeOn(node.url, config), { signer: true });
      expect(await signer.getAddress()).to.equal(node.wallet(index).address);
    }
    const stranger = await runtimeOn(node.url, { from: node.wallet(4).address });
    await expect(connect(stranger, { signer: true })).to.be.rejectedWith('is not among its "accounts"');
  });

  it("names a missing variable and how to set it, and needs no key to read", async () => {
    await expect(connect(await testnet({}), { signer: false })).to.be.rejectedWith(
      `${URL_NAME} is not set. It is the URL of a node of test. Run "npx hardhat keystore set ${URL_NAME}", or set it`,
    );
    const runtime = await testnet({ [URL_NAME]: node.url });
    await expect(connect(runtime, { signer: true })).to.be.rejectedWith(`${KEY_NAME} is not set.`);
    expect(await connect(runtime, { signer: false })).to.include({ signer: undefined, chainId: 11155111 });
  });

  it("names the variable that is wrong, and never its value", async () => {
    const url = `${node.url}/s3cret-api-key`;
    for (const [variables, chainId, message] of [
      [{ [URL_NAME]: url, [KEY_NAME]: "s3cret" }, undefined, `Correct ${KEY_NAME}: it is not a private key`],
      [{ [URL_NAME]: "s3cret", [KEY_NAME]: keyOf() }, undefined, `The node of test (${URL_NAME}) needs a URL`],
      [{ [URL_NAME]: url }, 5, `test is chain 5, but its node is on chain 11155111. Correct ${URL_NAME}.`],
    ] as const) {
      const error = await connect(await testnet(variables, chainId), { signer: true }).catch((thrown) => thrown);
      expect(error.message).to.include(message);
      expect(inspect(error, { depth: null })).to.not.include("s3cret");
    }
  });

  it("lists the networks when the one asked for is not there", async () => {
    await expect(connect(hre, { signer: false, network: "sepolai" })).to.be.rejectedWith(/"sepolai" .* sepolia/);
  });
});

describe("senderOptions", () => {
  const [testnet, localhost] = [false, true].map((local) => ({ local, embedded: false }));

  it("reads gwei exactly, and waits for two confirmations except on a local chain", () => {
    expect(senderOptions({ maxFee: "0.000000003" }, testnet!)).to.deep.equal({ maxFee: 3n, confirmations: 2 });
    expect(senderOptions({}, localhost!)).to.deep.equal({ maxFee: undefined, confirmations: 1 });
    expect(senderOptions({ confirmations: "12" }, localhost!).confirmations).to.equal(12);
  });

  it("does not wait for cheaper gas on the embedded chain", () => {
    expect(senderOptions({ maxFee: "0.1" }, { local: true, embedded: true }).maxFee).to.equal(undefined);
  });

  it("refuses what is no price or no count", () => {
    for (const maxFee of ["", "0", "-1", "1e3", "30gwei", "0.0000000001"]) {
      expect(() => senderOptions({ maxFee }, testnet!)).to.throw("--max-fee");
    }
    for (const confirmations of ["", "0", "1.5", "65"]) {
      expect(() => senderOptions({ confirmations }, testnet!)).to.throw("--confirmations");
    }
  });
});
