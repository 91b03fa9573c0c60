// `npx hardhat run scripts/immutable-zkevm.ts`: mints as Immutable's minter would, and meets the operator allowlist.
import { type BaseContract, ContractFactory, isCallException } from "ethers";
import hre from "hardhat";
import { ImmutableDynamicERC721__factory } from "../src/bindings/index.js";
import { connectEmbedded } from "../src/plugin/connection.js";
import { ownContracts } from "../src/plugin/own-contracts.js";

const { provider, close } = await connectEmbedded(hre, "default", { signer: false });
const [owner, minter, player] = [await provider.getSigner(0), await provider.getSigner(1), await provider.getSigner(2)];

/** Deploys a contract of test/mocks. */
async function deployMock(name: string, ...args: unknown[]): Promise<BaseContract> {
  const compiled = await ownContracts(hre)(name);
  if (compiled === undefined) throw new Error(`${name} is not in test/mocks.`);
  return new ContractFactory(compiled.abi, compiled.bytecode, owner).deploy(...args);
}

// On Immutable zkEVM, the registry and the minter are Immutable's, and the operator is a marketplace.
const registry = await deployMock("AllowlistRegistry");
const operator = await deployMock("ScriptedWallet", owner);

const token = await new ImmutableDynamicERC721__factory(owner).deploy("Heroes", "HERO", owner);
await token.setOperatorAllowlistRegistry(registry);
await token.grantMinterRole(minter);
await token.connect(minter).mintBatch([{ to: player, tokenIds: [1, 2, 3] }]);
console.log(`The player has ${await token.balanceOf(player)} tokens.`);

for (const isListed of [false, true]) {
  await registry.getFunction("setListed")(operator, isListed);
  try {
    await token.connect(player).setApprovalForAll(operator, true);
    console.log("A listed contract can be approved.");
  } catch (error) {
    if (!isCallException(error) || error.data === null) throw error;
    console.log(`Approving a contract that is not listed fails with ${token.interface.parseError(error.data)?.name}.`);
  }
}
await close();
