// `npx hardhat run scripts/verify.ts --network sepolia`: publishes the source of every contract in the deployment
// record, on the chain's Blockscout, or where it has none or EXPLORER=etherscan, on Etherscan.
import { verifyContract } from "@nomicfoundation/hardhat-verify/verify";
import type { Provider } from "ethers";
import { collectionAt } from "../src/chain/contracts.js";
import { type Deployed, type DeploymentRecord, requireRecord } from "../src/chain/deployment-record.js";
import { connect } from "../src/plugin/connection.js";
import { isLocalChain } from "../src/rpc/chain-id.js";
import { dir, run } from "./run.js";

async function contractsOf(record: DeploymentRecord, node: Provider): Promise<Omit<Deployed, "codeHash">[]> {
  // The token's constructor deploys this one. Those of the first release have none.
  const address = await collectionAt(record.token.address, node)
    .TRAIT_REGISTRAR()
    .catch(() => undefined);
  const registrar =
    address === undefined ? undefined : { contract: "TraitRegistrar", address, constructorArguments: [] };
  // An explorer knows a clone by its code, and shows the source of its implementation.
  const token = { ...record.token, ...record.token.implementation };
  return [token, registrar, record.renderer, record.painter, record.blueprintDecoder, record.sale].filter(
    (part) => part !== undefined,
  );
}

await run(async ({ hre }) => {
  const { provider: node, chainId, close } = await connect(hre, { signer: false });
  if (isLocalChain(chainId)) throw new Error("A local chain has no explorer. Give --network.");
  const contracts = await contractsOf(await requireRecord(dir, node), node).finally(close);

  // For an explorer that the config does not name, hardhat-verify would ask an outside directory.
  const explorers = hre.config.chainDescriptors.get(BigInt(chainId))?.blockExplorers ?? {};
  const wanted = process.env.EXPLORER;
  const provider = (["blockscout", "etherscan"] as const).find((name) => explorers[name] && name === (wanted ?? name));
  if (provider === undefined)
    throw new Error(`Add ${wanted ?? "an explorer"} to chainDescriptors for chain ${chainId}.`);

  // hardhat-verify passes over a contract that is verified already, as a shared one often is.
  for (const deployed of contracts) {
    const { sourceName, contractName } = await hre.artifacts.readArtifact(deployed.contract);
    const { address, constructorArguments: constructorArgs } = deployed;
    await verifyContract({ address, constructorArgs, contract: `${sourceName}:${contractName}`, provider }, hre);
  }
});
