import { expect } from "chai";
import { dataLength, id as keyOf, Interface, toBeHex, ZeroAddress, type JsonRpcSigner } from "ethers";
// The package's own entry point does not load in Node.
import { ImmutableERC721Abi, ImmutableERC721MintByIdAbi } from "../../node_modules/@imtbl/contracts/dist/abis.js";
import { ImmutableDynamicERC721__factory } from "../../src/bindings/index.js";
import { sampleCollection } from "../support/formats.js";
import { jsonIn, launchInline, newChain } from "../support/launch.js";
import { checkpoint, errorNamesOf } from "../support/refusals.js";
import { deployMock } from "../support/mocks.js";

const errorOf = errorNamesOf(ImmutableDynamicERC721__factory);
const ours = ImmutableDynamicERC721__factory.createInterface();
const theirs = new Interface(ImmutableERC721MintByIdAbi);

async function deploy() {
  const { provider, accounts } = await newChain();
  const [admin, minter, player] = accounts as [JsonRpcSigner, JsonRpcSigner, JsonRpcSigner];
  const tokens = [{ id: 1, owner: player.address, traits: { Level: 3 } }];
  const { address } = await launchInline(
    sampleCollection({ config: { contract: "ImmutableDynamicERC721" }, tokens }),
    admin,
  );
  const token = ImmutableDynamicERC721__factory.connect(address, admin);
  const registry = await deployMock("AllowlistRegistry", admin);
  const wallet = await deployMock("ScriptedWallet", admin, admin);
  return { provider, admin, minter, player, token, registry, wallet, reset: await checkpoint(provider) };
}

describe("the Immutable zkEVM example", () => {
  let rig: Awaited<ReturnType<typeof deploy>>;
  before(async () => {
    rig = await deploy();
  });
  beforeEach(() => rig.reset());

  it("fits the size limit, and is launched like a preset", async () => {
    expect(dataLength(await rig.provider.getCode(rig.token))).to.be.within(1, 24_576);
    expect(jsonIn(await rig.token.tokenURI(1)).attributes[0]).to.include({ trait_type: "Level", value: 3 });
  });

  it("has the selectors, results, event and errors of Immutable's presets", () => {
    const functions = ["mintBatch", "safeMintBatch", "grantMinterRole", "revokeMinterRole", "getAdmins"];
    const errors = ["Caller", "TransferFrom", "TransferTo", "ApproveTarget", "Approver"].map(
      (who) => `${who}NotInAllowlist`,
    );
    const names = [...functions, "MINTER_ROLE", "operatorAllowlist", "hasRole", "OperatorAllowlistRegistryUpdated"];
    for (const real of [theirs, new Interface(ImmutableERC721Abi)]) {
      for (const name of [...names, ...errors, "AllowlistDoesNotImplementIOperatorAllowlist"]) {
        const [own, wanted] = [ours, real].map(({ fragments }) =>
          fragments.find((one) => "name" in one && one.name === name),
        );
        expect(own!.format("minimal"), name).to.equal(wanted!.format("minimal"));
      }
    }
  });

  it("mints batches that are encoded with Immutable's ABI, for its minter role alone", async () => {
    const { token, admin, minter, player } = rig;
    const send = (from: JsonRpcSigner, name: string, ...args: unknown[]) =>
      from.sendTransaction({ to: token, data: theirs.encodeFunctionData(name, args) });
    const mints = [
      [player.address, [2, 2n ** 128n]],
      [admin.address, [3]],
    ];
    expect(await errorOf(send(minter, "mintBatch", mints))).to.equal("AccessControlUnauthorizedAccount");
    expect(await errorOf(send(minter, "grantMinterRole", minter.address))).to.equal("AccessControlUnauthorizedAccount");
    await send(admin, "grantMinterRole", minter.address);
    const role = "0x4d494e5445525f524f4c45".padEnd(66, "0");
    expect([await token.MINTER_ROLE(), await token.hasRole(role, minter)]).to.deep.equal([role, true]);

    await send(minter, "mintBatch", mints);
    expect([await token.ownerOf(2n ** 128n), await token.ownerOf(3)]).to.deep.equal([player.address, admin.address]);
    await token.setTrait(2, keyOf("Level"), toBeHex(9, 32));
    expect(BigInt(await token.getTraitValue(2, keyOf("Level")))).to.equal(9n);
    expect(await errorOf(send(minter, "mintBatch", [[admin.address, [1]]]))).to.equal("TokenAlreadyMinted");
    await send(admin, "revokeMinterRole", minter.address);
    expect(await errorOf(send(minter, "safeMintBatch", []))).to.equal("AccessControlUnauthorizedAccount");
  });

  it("asks a receiver in safeMintBatch, and not in mintBatch", async () => {
    const { token, registry, wallet } = rig;
    expect(await errorOf(token.safeMintBatch([{ to: registry, tokenIds: [2] }]))).to.equal("ERC721InvalidReceiver");
    await token.mintBatch([{ to: registry, tokenIds: [2] }]);
    await token.safeMintBatch([{ to: wallet, tokenIds: [3, 4] }]);
    expect([await token.balanceOf(registry), await token.balanceOf(wallet)]).to.deep.equal([1n, 2n]);
  });

  it("lists the owner as its admin", async () => {
    expect([...(await rig.token.getAdmins())]).to.deep.equal([rig.admin.address]);
    await rig.token.renounceOwnership();
    expect([...(await rig.token.getAdmins())]).to.deep.equal([]);
  });

  it("takes a real registry, from the admin, once, and enforces nothing before", async () => {
    const { token, registry, wallet, player } = rig;
    await token.connect(player).transferFrom(player, wallet, 1);
    const refusal = await errorOf(token.connect(player).setOperatorAllowlistRegistry(registry));
    expect(refusal).to.equal("AccessControlUnauthorizedAccount");
    for (const wrong of [ZeroAddress, player, wallet]) {
      const error = await errorOf(token.setOperatorAllowlistRegistry(wrong));
      expect(error).to.equal("AllowlistDoesNotImplementIOperatorAllowlist");
    }
    const [log] = (await (await token.setOperatorAllowlistRegistry(registry)).wait())!.logs;
    expect([...theirs.parseLog(log!)!.args]).to.deep.equal([ZeroAddress, registry.target]);
    expect(await errorOf(token.setOperatorAllowlistRegistry(registry))).to.equal("RegistryAlreadySet");
  });

  describe("with a registry", () => {
    beforeEach(() => rig.token.setOperatorAllowlistRegistry(rig.registry));
    const byWallet = (name: string, ...args: unknown[]) =>
      rig.wallet.execute(rig.token, (ours as Interface).encodeFunctionData(name, args));

    it("approves accounts and listed contracts alone, and always lets an approval be withdrawn", async () => {
      const { registry, wallet, player, admin } = rig;
      const token = rig.token.connect(player);
      await token.approve(admin, 1);
      expect(await errorOf(token.approve(wallet, 1))).to.equal("ApproveTargetNotInAllowlist");
      expect(await errorOf(token.setApprovalForAll(wallet, true))).to.equal("ApproveTargetNotInAllowlist");
      expect(await errorOf(byWallet("setApprovalForAll", admin.address, true))).to.equal("ApproverNotInAllowlist");
      await registry.setListed(wallet, true);
      await token.setApprovalForAll(wallet, true);
      await registry.setListed(wallet, false);
      expect(await errorOf(byWallet("transferFrom", player.address, admin.address, 1))).to.equal(
        "CallerNotInAllowlist",
      );
      await token.setApprovalForAll(wallet, false);
      expect(await token.isApprovedForAll(player, wallet)).to.equal(false);
    });

    it("moves tokens to, from and through listed contracts alone", async () => {
      const { token, registry, wallet, player, admin } = rig;
      const give = () => token.connect(player).transferFrom(player, wallet, 1);
      expect(await errorOf(give())).to.equal("TransferToNotInAllowlist");
      await registry.setListed(wallet, true);
      await give();
      await byWallet("approve", admin.address, 1);
      await registry.setListed(wallet, false);
      expect(await errorOf(token.transferFrom(wallet, admin, 1))).to.equal("TransferFromNotInAllowlist");
      await registry.setListed(wallet, true);
      await byWallet("transferFrom", wallet.target, admin.address, 1);
      await token.transferFrom(admin, player, 1);
      expect(await token.ownerOf(1)).to.equal(player.address);
    });

    it("exempts mints and burns", async () => {
      await rig.token.safeMintBatch([{ to: rig.wallet, tokenIds: [2, 3] }]);
      await byWallet("burn", 2);
      expect(await rig.token.balanceOf(rig.wallet)).to.equal(1n);
    });
  });
});
