import type { ContractRunner, InterfaceAbi } from "ethers";
import { DynamicCollection__factory } from "../bindings/factories/presets/DynamicCollection__factory.js";
import type { DynamicCollection } from "../bindings/index.js";

/** A compiled contract: a Hardhat artifact, or a typechain factory class. */
export interface Compiled {
  abi: InterfaceAbi;
  bytecode: string;
  /** The code that stays on chain. With it, a launch can say by how much a contract is too large. */
  deployedBytecode?: string;
}

/** The contract that each standard deploys. */
export const PRESETS = { erc721: "DynamicERC721", erc721a: "DynamicERC721A", erc1155: "DynamicERC1155" } as const;

/** The functions, events and errors that all presets share. */
export const collectionAbi = DynamicCollection__factory.createInterface();

/** A deployed collection of any standard, by what all presets share. */
export function collectionAt(address: string, runner: ContractRunner): DynamicCollection {
  return DynamicCollection__factory.connect(address, runner);
}
