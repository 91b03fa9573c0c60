import { isHexString, type Provider, type Signer } from "ethers";
import { parseAddress } from "../../collection/address.js";
import { readHead } from "../../collection/folder.js";
import { readPhases } from "../../import/phases.js";
import { requireRecord } from "../deployment-record.js";
import { requireSameMeanings } from "../launch/trait-plan.js";
import { type ClientOptions, findContract, type Found, openFound, partsOf, writerFor } from "./opening.js";
import { mintThroughFolder } from "./own-text.js";
import type { AnyTraits } from "./values.js";
import { CollectionClient, type LaunchToken } from "./writing.js";

export type { ClientOptions } from "./opening.js";
export type { TokenMetadata } from "./inventory.js";
export type { Mint } from "./minting.js";
export type { OwnText } from "./own-text.js";
export type { NamedEvent, TokenId, TraitEvent } from "./reading.js";
export type { Amount, AnyTraits, Inputs, Values } from "./values.js";
export type { CollectionClient } from "./writing.js";

/**
 * Opens a launched collection folder on the runner's chain, or any ERC-7496 contract by its address.
 *
 * @example
 * const heroes = await openCollection<HeroTraits>("collections/heroes", signer);
 * await heroes.set(7n, { Level: 12, Weapon: "Sling" });
 * const { Level } = await heroes.traits(7n);
 */
export async function openCollection<T extends object = AnyTraits>(
  dirOrAddress: string,
  runner: Signer | Provider,
  options: ClientOptions = {},
): Promise<CollectionClient<T>> {
  const { provider, signer } = partsOf(runner);
  const found = isHexString(dirOrAddress, 20)
    ? await findContract(parseAddress(dirOrAddress), provider, options)
    : await findFolder(dirOrAddress, provider);
  const opened = await openFound(found, provider, options);
  const writer = signer && (await writerFor(opened, signer, options));
  const { maxFee, confirmations } = options;
  const launchToken: LaunchToken | undefined =
    signer === undefined || isHexString(dirOrAddress, 20)
      ? undefined
      : (token, own) => mintThroughFolder(dirOrAddress, signer, token, { maxFee, confirmations, ...own });
  return new CollectionClient(opened, writer?.account, writer?.released, launchToken);
}

async function findFolder(dir: string, provider: Provider): Promise<Found> {
  const { config, document } = await readHead(dir);
  const { token, firstBlock, meanings } = await requireRecord(dir, provider);
  requireSameMeanings(document.traits, meanings);
  const { drop } = config;
  return { address: token.address, document, firstBlock, phases: drop && (() => readPhases(dir, drop)) };
}
