import { concat, dataLength, dataSlice, Interface, keccak256, type FunctionFragment, type Provider } from "ethers";
import { TraitRenderer__factory } from "../../bindings/factories/metadata/TraitRenderer__factory.js";
import type { Collection } from "../../collection/collection.js";
import type { Standard } from "../../collection/config.js";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { codeBehind } from "../clone-code.js";
import { collectionAbi, PRESETS, type Compiled } from "../contracts.js";
import type { Deployed } from "../deployment-record.js";
import { rendererAbi } from "../presentation/manifest.js";

/** The user's own contracts by name: a map of typechain factory classes, or a function such as `readArtifact`. */
export type OwnContracts = Record<string, Compiled> | ((name: string) => Promise<Compiled | undefined>);

/** A contract that is ready to be deployed. */
export interface Deployment extends Omit<Deployed, "address" | "pending" | "implementation"> {
  data: string;
  /** Of the code that stays on chain, if that is known. */
  size?: number;
  /** It goes through the deterministic deployer, unless the chain has it already. */
  isShared?: boolean;
  /** `data` creates a clone of this shared contract. */
  cloneOf?: Deployment;
}

/** Each is loaded when a launch deploys it, so that a fresh clone need not compile all three before its first. */
const PRESET_CODE: Record<Standard, () => Promise<Compiled>> = {
  erc721: async () =>
    (await import("../../bindings/factories/presets/DynamicERC721__factory.js")).DynamicERC721__factory,
  erc721a: async () =>
    (await import("../../bindings/factories/presets/DynamicERC721A__factory.js")).DynamicERC721A__factory,
  erc1155: async () =>
    (await import("../../bindings/factories/presets/DynamicERC1155__factory.js")).DynamicERC1155__factory,
};

export function deploymentOf(contract: string, compiled: Compiled, args: unknown[]): Deployment {
  const { abi, bytecode, deployedBytecode } = compiled;
  // The compiler's metadata ends the code, with its length in the last two bytes. It changes with any comment.
  const codeLength = dataLength(bytecode) - 2 - Number(dataSlice(bytecode, dataLength(bytecode) - 2));
  return {
    contract,
    constructorArguments: JSON.parse(
      JSON.stringify(args, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value)),
    ) as unknown[],
    codeHash: keccak256(codeLength > 0 ? dataSlice(bytecode, 0, codeLength) : bytecode),
    data: concat([bytecode, new Interface(abi).encodeDeploy(args)]),
    size: deployedBytecode === undefined ? undefined : dataLength(deployedBytecode),
  };
}

/** The preset of the collection's standard, or the user's contract, whose constructor takes the same or nothing. */
export async function tokenDeployment(collection: Collection, admin: string, own: OwnContracts): Promise<Deployment> {
  const { config } = collection;
  const preset = PRESETS[config.standard];
  const hasFirstId = config.standard === "erc721a";
  const args = presetArguments(collection, config.name, config.symbol, admin);
  if (config.contract === undefined) return deploymentOf(preset, await presetCode(config.standard, own), args);

  const compiled = await findOwn(own, "contract", config.contract, collectionAbi, preset);
  const types = new Interface(compiled.abi).deploy.inputs.map(({ type }) => type).join(", ");
  const presetTypes = `string, string, address${hasFirstId ? ", uint256" : ""}`;
  if (types === "") return deploymentOf(config.contract, compiled, []);
  if (types === presetTypes) return deploymentOf(config.contract, compiled, args);
  throw new TraitkitError(
    `the constructor of ${config.contract} must take (${presetTypes}), as that of ${preset} does, or nothing.`,
  );
}

/** What the constructor of the collection's preset takes. */
export function presetArguments(
  { config, tokens }: Collection,
  name: string,
  symbol: string,
  admin: string,
): unknown[] {
  return [name, symbol, admin, ...(config.standard === "erc721a" ? [tokens[0]?.id ?? 0n] : [])];
}

export function presetCode(standard: Standard, own: OwnContracts): Promise<Compiled> {
  return shippedCode(PRESETS[standard], PRESET_CODE[standard], own);
}

/** A package has every contract built. A checkout that has not built this one yet builds it as a contract of its own. */
export async function shippedCode(name: string, load: () => Promise<Compiled>, own: OwnContracts): Promise<Compiled> {
  return load().catch(async (error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    const built = await lookUp(own, name);
    if (built === undefined) throw new TraitkitError(`${name} is not built. Run "npx hardhat build".`);
    return built;
  });
}

/** The renderer that the collection names, or else the standard one. */
export async function rendererDeployment({ config }: Collection, own: OwnContracts): Promise<Deployment> {
  const name = config.metadata.renderer;
  if (name === undefined) return deploymentOf("TraitRenderer", TraitRenderer__factory, []);
  const compiled = await findOwn(own, "metadata.renderer", name, rendererAbi, "TraitRenderer");
  if (new Interface(compiled.abi).deploy.inputs.length === 0) return deploymentOf(name, compiled, []);
  throw new TraitkitError(`the constructor of ${name} must take no arguments.`);
}

/** Whether the code behind `address` has this function, which tells one of our contracts from another or from none. */
export async function hasFunction(
  provider: Provider,
  address: string,
  { selector }: FunctionFragment,
): Promise<boolean> {
  return (await codeBehind(provider, address)).includes(selector.slice(2));
}

export async function lookUp(own: OwnContracts, name: string): Promise<Compiled | undefined> {
  return typeof own === "function" ? own(name) : Object.hasOwn(own, name) ? own[name] : undefined;
}

async function findOwn(
  own: OwnContracts,
  field: string,
  name: string,
  needed: Interface,
  base: string,
): Promise<Compiled> {
  const compiled = await lookUp(own, name);
  const refuse = (reason: string): TraitkitError =>
    new TraitkitError(`collection.json, ${field}: ${quote(name)} ${reason}.`);
  if (compiled === undefined) throw refuse("is not among the compiled contracts");
  if (compiled.bytecode === "0x") throw refuse("is abstract, so it cannot be deployed");
  const abi = new Interface(compiled.abi);
  needed.forEachFunction(({ selector, name: lacking }) => {
    if (!abi.hasFunction(selector)) throw refuse(`has no ${lacking} function. It should inherit ${base}`);
  });
  return compiled;
}
