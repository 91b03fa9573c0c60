import { toQuantity, type Provider } from "ethers";
import { collectionAt } from "../chain/contracts.js";
import type { LaunchPlan } from "../chain/launch/plan.js";
import { DEPLOYER } from "../rpc/deployer.js";
import { faultOf } from "../rpc/node-errors.js";
import type { NodeProvider } from "../rpc/provider.js";

/** What a mirror reads of the chain that a launch is meant for. */
export type Original = Pick<Provider, "getCode" | "getTransactionCount">;

/**
 * Gives an empty chain the shared code that the original has, so that a rehearsal pays for the same deployments. A
 * launch asks for code before it deploys it, and from here on `stage.getCode` copies what only the original has. Shared
 * code has no storage, so this needs no fork, which not every node can serve.
 */
export async function mirrorSharedCode(stage: NodeProvider, original: Original, plan: LaunchPlan): Promise<void> {
  const ownCode = stage.getCode.bind(stage);
  stage.getCode = async (address) => {
    const present = await ownCode(address);
    if (present !== "0x") return present;
    const code = await original.getCode(address);
    if (code !== "0x") await stage.send("hardhat_setCode", [address, code]);
    return code;
  };
  // With the same nonce, what the account deploys is not mistaken for what it has deployed before.
  await stage.send("hardhat_setNonce", [plan.account, toQuantity(await original.getTransactionCount(plan.account))]);
  if ((await stage.getCode(DEPLOYER.address)) === "0x" || plan.deployToken === undefined) return;
  const registrar = await registrarOf((plan.deployToken.cloneOf ?? plan.deployToken).data, stage, plan.account);
  if (registrar !== undefined) await stage.getCode(registrar);
}

/** A token's constructor looks for its registrar itself, at an address that depends on how the token was compiled. */
async function registrarOf(data: string, stage: NodeProvider, from: string): Promise<string | undefined> {
  const snapshot = await stage.send("evm_snapshot", []);
  try {
    const gas = toQuantity(await stage.estimateGas({ from, data }));
    const hash = (await stage.send("eth_sendTransaction", [{ from, data, gas }])) as string;
    const address = (await stage.getTransactionReceipt(hash))?.contractAddress;
    return typeof address === "string" ? await collectionAt(address, stage).TRAIT_REGISTRAR() : undefined;
  } catch (error) {
    // The rehearsal meets the same refusal, and explains it.
    if (faultOf(error) === undefined) throw error;
    return undefined;
  } finally {
    await stage.send("evm_revert", [snapshot]);
  }
}
