import type { ContractRunner, InterfaceAbi } from "ethers";
import { DynamicCollection__factory } from "../bindings/factories/presets/DynamicCollection__factory.js";
import { DynamicERC1155__factory } from "../bindings/factories/presets/DynamicERC1155__factory.js";
import { DynamicERC721__factory } from "../bindings/factories/presets/DynamicERC721__factory.js";
import { DynamicERC721A__factory } from "../bindings/factories/presets/DynamicERC721A__factory.js";
import type { DynamicCollection } from "../bindings/index.js";

/** A compiled contract: a Hardhat artifact, or a typechain factory class. */
export interface Compiled {
  abi: InterfaceAbi;
  bytecode: string;
}

/** The contract that each standard deploys. */
export const PRESETS = {
  erc721: { name: "DynamicERC721", factory: DynamicERC721__factory },
  erc721a: { name: "DynamicERC721A", factory: DynamicERC721A__factory },
  erc1155: { name: "DynamicERC1155", factory: DynamicERC1155__factory },
} as const;

/** The functions, events and errors that all presets share. */
export const collectionAbi = DynamicCollection__factory.createInterface();

/** A deployed collection of any standard, by what all presets share. */
export function collectionAt(address: string, runner: ContractRunner): DynamicCollection {
  return DynamicCollection__factory.connect(address, runner);
}
