// `npx hardhat run scripts/verify.ts --network sepolia`: publishes the source of every contract in the deployment
// record, on the chain's Blockscout, or where it has none or EXPLORER=etherscan, on Etherscan.
import { verifyContract } from "@nomicfoundation/hardhat-verify/verify";
import { requireRecord } from "../src/chain/deployment-record.js";
import { connect } from "../src/plugin/connection.js";
import { isLocalChain } from "../src/rpc/chain-id.js";
import { dir, run } from "./run.js";

await run(async ({ hre }) => {
  const { provider: node, chainId, close } = await connect(hre, { signer: false });
  const record = await (isLocalChain(chainId) ? undefined : requireRecord(dir, node))?.finally(close);
  if (record === undefined) throw new Error("A local chain has no explorer. Give --network.");

  // For an explorer that the config does not name, hardhat-verify would ask an outside directory.
  const explorers = hre.config.chainDescriptors.get(BigInt(chainId))?.blockExplorers ?? {};
  const wanted = process.env.EXPLORER;
  const provider = (["blockscout", "etherscan"] as const).find((name) => explorers[name] && name === (wanted ?? name));
  if (provider === undefined)
    throw new Error(`Add ${wanted ?? "an explorer"} to chainDescriptors for chain ${chainId}.`);

  for (const deployed of [record.token, record.renderer, record.blueprintDecoder]) {
    if (deployed === undefined) continue;
    const { sourceName, contractName } = await hre.artifacts.readArtifact(deployed.contract);
    const { address, constructorArguments: constructorArgs } = deployed;
    await verifyContract({ address, constructorArgs, contract: `${sourceName}:${contractName}`, provider }, hre);
  }
});
