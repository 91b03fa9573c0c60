import type { Provider } from "ethers";
import { LayerPainter__factory } from "../../bindings/factories/art/LayerPainter__factory.js";
import type { Collection } from "../../collection/collection.js";
import { ensureDeployer, isDeployedOnce } from "../../rpc/deployer.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { deploymentOf, hasFunction, type Deployment } from "./deployment.js";

/** The painter to deploy, if the collection has on-chain art and none yet. One stays through an upgrade of Traitkit. */
export async function painterToDeploy(
  { painting }: Collection,
  record: DeploymentRecord | undefined,
  provider: Provider,
): Promise<Deployment | undefined> {
  if (painting === undefined) return undefined;
  const paint = LayerPainter__factory.createInterface().getFunction("paint");
  if (record?.painter !== undefined && (await hasFunction(provider, record.painter.address, paint))) return undefined;
  const painter = {
    ...deploymentOf("LayerPainter", LayerPainter__factory, []),
    isShared: await ensureDeployer(provider),
  };
  // Other code at the shared address must stop the launch before its first transaction.
  if (painter.isShared) await isDeployedOnce(painter, provider);
  return painter;
}
