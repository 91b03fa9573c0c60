import { JsonRpcSigner, type Signer } from "ethers";
import hre from "hardhat";
import { collectionAt } from "../../src/chain/contracts.js";
import { launch, type LaunchOptions } from "../../src/chain/launch/index.js";
import type { Collection } from "../../src/collection/collection.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { builtContract } from "./built.js";
import { connect } from "../../src/plugin/connection.js";

/** A new embedded chain, with its first accounts. `hardhat` is Hardhat's own connection to the same chain. */
export async function newChain(network = "default") {
  const connection = await connect(hre, { signer: true, network });
  const addresses = (await connection.provider.send("eth_accounts", [])) as string[];
  const accounts = addresses.map((address) => new JsonRpcSigner(connection.provider, address));
  return { ...connection, hardhat: connection.hardhat!, accounts };
}

/** Launches a collection (see `sampleCollection` in formats.ts) that has no folder. */
export async function launchInline(collection: Collection, signer: Signer, options: LaunchOptions = {}) {
  const launched = await launch("", collection, signer, { contracts: builtContract, temporary: true, ...options });
  return { ...launched, contract: collectionAt(launched.address, signer) };
}

/** The JSON in a data URI. */
export function jsonIn(uri: string) {
  return JSON.parse(dataUriText(uri)!);
}
