import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { concat, dataLength, id as keyOf, toBeHex, ZeroHash } from "ethers";
import { DynamicERC721__factory, TraitRenderer__factory } from "../../src/bindings/index.js";
import { collectionAt } from "../../src/chain/contracts.js";
import { recordPath } from "../../src/chain/deployment-record.js";
import { launchCollection, type LaunchOptions } from "../../src/chain/launch/index.js";
import { firstReleaseKind } from "../../src/chain/released/code.js";
import { cloneCallGas } from "../../src/plugin/rehearsal.js";
import { DEPLOYER, deployOnce, ensureDeployer, sharedAddress } from "../../src/rpc/deployer.js";
import { openSender, type Sender } from "../../src/rpc/sender/index.js";
import { folderOf } from "../../test/support/folder.js";
import { failureOf, recorder } from "../../test/support/formats.js";
import { newChain } from "../../test/support/launch.js";
import { heroesFolder } from "../../test/support/user-launch.js";

describe("code that is deployed once a chain", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  beforeEach(async () => (chain = await newChain()));
  afterEach(() => chain.close());

  const launch = (dir: string, options: LaunchOptions = {}, by = 0) =>
    launchCollection(dir, chain.accounts[by], options);
  const stepsOf = ({ steps }: { steps: { step: string }[] }) => steps.map(({ step }) => step);
  const RENDERER = { contract: "TraitRenderer", data: TraitRenderer__factory.bytecode };

  /** Makes the node refuse to set code, as geth's development chain does. */
  function refuseToSetCode() {
    const send = chain.provider.send.bind(chain.provider);
    chain.provider.send = (method, params) => send(method === "hardhat_setCode" ? "no_suchMethod" : method, params);
  }

  async function refusalOf(dir: string, options?: LaunchOptions) {
    const before = await chain.provider.getBlockNumber();
    const message = await failureOf(launch(dir, options));
    expect(await chain.provider.getBlockNumber()).to.equal(before);
    return message;
  }

  it("serves another account's collection with the same renderer, registrar and stored data", async () => {
    const [first, second] = [await launch(await heroesFolder(2)), await launch(await heroesFolder(2), {}, 1)];
    expect(second.record.renderer).to.deep.equal(first.record.renderer);
    expect(stepsOf(second)).to.deep.equal(["Deploying DynamicERC721", "Defining traits", "Settings", "Minting"]);
    const registrarOf = ({ address }: typeof first) => collectionAt(address, chain.provider).TRAIT_REGISTRAR();
    expect(await registrarOf(second)).to.equal(await registrarOf(first));
  });

  it("is each collection's own on a node that refuses the deployer, where a clone is refused", async () => {
    refuseToSetCode();
    const [first, second] = [await launch(await heroesFolder(1)), await launch(await heroesFolder(1))];
    expect(second.record.renderer!.address).to.not.equal(first.record.renderer!.address);
    expect(await refusalOf(await heroesFolder(1), { clone: true })).to.contain("no deterministic deployer");
  });

  it("does not take other code for the deployer, or replace it", async () => {
    await chain.provider.send("hardhat_setCode", [DEPLOYER.address, "0x00"]);
    expect(await ensureDeployer(chain.provider)).to.equal(false);
    expect(await chain.provider.getCode(DEPLOYER.address)).to.equal("0x00");
  });

  it("never includes the user's own renderer", async () => {
    const dir = await folderOf({ config: { metadata: { renderer: "Art" } } });
    const { record } = await launch(dir, { contracts: { Art: TraitRenderer__factory } });
    expect(record.renderer!.address).to.not.equal(sharedAddress(RENDERER.data));
  });

  it("is not trusted when its address holds other code", async () => {
    const { record } = await launch(await heroesFolder(1), { clone: true });
    for (const { address } of [record.token.implementation!, record.renderer!]) {
      const code = await chain.provider.getCode(address);
      await chain.provider.send("hardhat_setCode", [address, `${code}00`]);
      expect(await refusalOf(await heroesFolder(1), { clone: true }))
        .to.contain("other code")
        .and.contain(address);
      await chain.provider.send("hardhat_setCode", [address, code]);
    }
  });

  it("may be deployed by someone else between the estimate and the transaction", async () => {
    await ensureDeployer(chain.provider);
    const sender = await openSender({ signer: chain.signer });
    const overtake = async () =>
      void (await chain.accounts[1].sendTransaction({ to: DEPLOYER.address, data: concat([ZeroHash, RENDERER.data]) }));
    const overtaken = { deploy: (label, data) => sender.deploy(label, data, overtake) } as Sender;
    const { address, spent } = await deployOnce(RENDERER, overtaken, chain.provider).finally(() => sender.close());
    // It pays for its calldata, and not for the code.
    expect(Number(spent.gasUsed)).to.be.within(1, 60 * dataLength(await chain.provider.getCode(address)));
  });

  describe("a clone", () => {
    it("shares an implementation that nobody owns, one for each first id of an erc721a", async () => {
      const from = async (id: number) =>
        launch(await folderOf({ config: { standard: "erc721a" }, tokens: [{ id }] }), { clone: true });
      const launches = [await from(1), await from(1), await from(25)];
      const [first, same, other] = launches.map(({ record }) => record.token.implementation!.address);
      expect([same === first, other === first]).to.deep.equal([true, false]);
      expect(stepsOf(launches[1])[0]).to.equal("Cloning DynamicERC721A");
      expect(await collectionAt(first, chain.provider).owner()).to.equal("0x000000000000000000000000000000000000dEaD");
      const token = DynamicERC721__factory.connect(launches[2].address, chain.provider);
      expect([await token.ownerOf(25), await token.totalSupply()]).to.deep.equal([chain.accounts[0].address, 1n]);
      expect(await firstReleaseKind(chain.provider, launches[2].address)).to.equal(undefined);
    });

    it("grows with no flag, and the flag has no effect on what is launched", async () => {
      const dir = await heroesFolder(1);
      const { address } = await launch(dir, { clone: true });
      expect(await launch(await heroesFolder(3, dir))).to.include({ address, minted: 2 });
      const reporter = recorder();
      expect(await launch(dir, { clone: true, reporter })).to.include({ address, transactions: 0 });
      expect(reporter.notes.join()).to.contain("--clone has no effect");
    });

    for (const label of ["Deploying the shared", "Cloning", "Deploying TraitRenderer"]) {
      it(`resumes a launch that stopped after "${label}"`, async () => {
        const whole = await launch(await heroesFolder(2), { clone: true });
        const sent = stepsOf(whole).findIndex((step) => step.startsWith(label)) + 1;
        await chain.close();
        chain = await newChain();
        const [dir, signer] = [await heroesFolder(2), chain.accounts[0]];
        const send = chain.provider.send.bind(chain.provider);
        chain.provider.send = async (method, params) => {
          const isOver = method === "eth_estimateGas" || method === "eth_call";
          if (isOver && Number(await send("eth_getTransactionCount", [signer.address, "latest"])) >= sent)
            throw new Error("stopped");
          return send(method, params);
        };
        await expect(launch(dir, { clone: true })).to.be.rejectedWith("stopped");
        chain.provider.send = send;
        if (label === "Cloning") {
          const record = JSON.parse(readFileSync(recordPath(dir, 31337), "utf8"));
          writeFileSync(
            recordPath(dir, 31337),
            JSON.stringify({ ...record, token: { ...record.token, pending: true } }),
          );
        }
        expect(await launch(dir, { clone: true })).to.include({ address: whole.address, minted: 2 });
        expect(await signer.getNonce()).to.equal(whole.transactions);
      });
    }

    it("is refused for the user's own contract", async () => {
      const dir = await folderOf({ config: { contract: "Mine" } });
      const message = await refusalOf(dir, { clone: true, contracts: { Mine: DynamicERC721__factory } });
      expect(message).to.contain('"Mine" cannot be cloned').and.contain("constructor");
    });

    for (const network of ["default", "amsterdam"]) {
      it(`costs as much more in a call as the dry run says, on ${network}`, async () => {
        await chain.close();
        chain = await newChain(network);
        async function writing(clone: boolean) {
          const token = collectionAt((await launch(await heroesFolder(1), { clone })).address, chain.signer);
          return (await (await token.setTrait(1, keyOf("Level"), toBeHex(7, 32))).wait())!.gasUsed;
        }
        const dearer = (await writing(true)) - (await writing(false));
        expect(Number(dearer)).to.be.closeTo(Number(await cloneCallGas(chain.provider)), 100);
      });
    }
  });
});
