// Seaport 1.6 and a test currency for a local chain, from the bytecode that seaport-js ships.
import { createRequire } from "node:module";
import { Seaport } from "@opensea/seaport-js";
import { Contract, ContractFactory, type InterfaceAbi, type Signer } from "ethers";

const require = createRequire(import.meta.url);

async function deploy(signer: Signer, artifact: string, ...args: unknown[]): Promise<Contract> {
  const path = `@opensea/seaport-js/src/artifacts/${artifact}.json`;
  const { abi, bytecode } = require(path) as { abi: InterfaceAbi; bytecode: string };
  const deployed = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  return new Contract(await (await deployed.waitForDeployment()).getAddress(), abi, signer);
}

/** Deploys Seaport, and an ERC-20 that anyone can `mint`. `clientOf` gives seaport-js for an account. */
export async function deploySeaport(
  signer: Signer,
): Promise<{ seaport: Contract; coin: Contract; clientOf: (account: Signer) => Seaport }> {
  const conduits = await deploy(signer, "seaport/contracts/conduit/ConduitController.sol/LocalConduitController");
  const seaport = await deploy(signer, "seaport/contracts/Seaport.sol/Seaport", conduits);
  const coin = await deploy(signer, "src/contracts/test/TestERC20.sol/TestERC20");
  const overrides = { contractAddress: await seaport.getAddress() };
  // seaport-js is typed against the CommonJS copy of ethers' declarations.
  return { seaport, coin, clientOf: (account) => new Seaport(account as never, { overrides }) };
}
