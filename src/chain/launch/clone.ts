import type { Collection } from "../../collection/collection.js";
import type { Standard } from "../../collection/config.js";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { sharedAddress } from "../../rpc/deployer.js";
import { PRESETS, type Compiled } from "../contracts.js";
import {
  deploymentOf,
  presetArguments,
  presetCode,
  shippedCode,
  type Deployment,
  type OwnContracts,
} from "./deployment.js";

/** An implementation's owner. A preset refuses the zero address, and nobody has the key of this one either. */
const NOBODY = "0x000000000000000000000000000000000000dEaD";

/** The contracts that create clones. Each is loaded when a launch needs it, as the presets are. */
const CREATORS: Record<Standard, [name: string, load: () => Promise<Compiled>]> = {
  erc721: [
    "ERC721Clone",
    async () => (await import("../../bindings/factories/clones/ERC721Clone__factory.js")).ERC721Clone__factory,
  ],
  erc721a: [
    "ERC721AClone",
    async () => (await import("../../bindings/factories/clones/ERC721AClone__factory.js")).ERC721AClone__factory,
  ],
  erc1155: [
    "ERC1155Clone",
    async () => (await import("../../bindings/factories/clones/ERC1155Clone__factory.js")).ERC1155Clone__factory,
  ],
};

/** A clone of the collection's preset, with the implementation that it needs. */
export async function cloneDeployment(
  collection: Collection,
  admin: string,
  own: OwnContracts,
  hasDeployer: boolean,
): Promise<Deployment> {
  const { standard, name, symbol, contract: ownContract } = collection.config;
  if (ownContract !== undefined) {
    throw new TraitkitError(
      `collection.json, contract: ${quote(ownContract)} cannot be cloned. A clone does not run its constructor, and ` +
        "Traitkit knows only what those of the presets set up. Launch without --clone.",
    );
  }
  if (!hasDeployer) {
    throw new TraitkitError(
      "this chain has no deterministic deployer, so collections cannot share an implementation, and a clone would " +
        "only cost more. Launch without --clone.",
    );
  }
  const preset = await presetCode(standard, own);
  const implementation = deploymentOf(PRESETS[standard], preset, presetArguments(collection, "", "", NOBODY));
  const [creator, load] = CREATORS[standard];
  const args = [sharedAddress(implementation.data), name, symbol, admin];
  const { data } = deploymentOf(creator, await shippedCode(creator, load, own), args);
  return {
    ...deploymentOf(PRESETS[standard], preset, presetArguments(collection, name, symbol, admin)),
    data,
    cloneOf: implementation,
  };
}
