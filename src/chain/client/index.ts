import { isError, isHexString, type Provider, type Signer } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { parseAddress } from "../../collection/config.js";
import { readHead } from "../../collection/folder.js";
import { TraitkitError } from "../../common/errors.js";
import { readPhases } from "../../import/phases.js";
import { Account, type WriteOptions } from "../../rpc/account.js";
import { chainIdOf } from "../../rpc/chain-id.js";
import { revertIn } from "../../rpc/node-errors.js";
import { providerOf } from "../../rpc/sender/funds.js";
import type { TraitDocument } from "../../traits/document.js";
import { collectionAt } from "../contracts.js";
import { requireRecord } from "../deployment-record.js";
import { type DocumentOptions, readTraitDocument } from "../document.js";
import { requireSameMeanings } from "../launch/trait-plan.js";
import { ReleasedWrites } from "../released/writes.js";
import type { Opened } from "./reading.js";
import type { AnyTraits } from "./values.js";
import { CollectionClient } from "./writing.js";

export type { NamedEvent, TokenId, TraitEvent } from "./reading.js";
export type { Amount, AnyTraits, Inputs, Values } from "./values.js";
export type { CollectionClient } from "./writing.js";

export interface ClientOptions extends WriteOptions, Pick<DocumentOptions, "fetchText"> {
  /** In place of the one that the contract points at, for a collection that is opened by its address. */
  document?: TraitDocument;
}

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
  const signer = "getAddress" in runner ? runner : undefined;
  const provider = signer === undefined ? (runner as Provider) : providerOf(signer);
  const found = isHexString(dirOrAddress, 20)
    ? await findContract(parseAddress(dirOrAddress), provider, options)
    : await findFolder(dirOrAddress, provider);
  const contract = collectionAt(found.address, provider);

  async function reload(): ReturnType<Opened["reload"]> {
    const document = await readTraitDocument(found.address, provider, options).catch((error: unknown) => {
      if (!(error instanceof TraitkitError)) throw error;
    });
    return { keys: await keysOf(contract), ...(document && { document }) };
  }
  const account = signer && new Account(signer, await signer.getAddress(), await chainIdOf(provider), options);
  const keys = await keysOf(contract);
  const released = account && keys && (await ReleasedWrites.open(contract, provider, account.address));
  return new CollectionClient({ ...found, provider, contract, keys, reload }, account, released);
}

type Found = Pick<Opened, "address" | "document" | "firstBlock" | "phases">;

async function findFolder(dir: string, provider: Provider): Promise<Found> {
  const { config, document } = await readHead(dir);
  const { token, firstBlock, meanings } = await requireRecord(dir, provider);
  requireSameMeanings(document.traits, meanings);
  const { drop } = config;
  return { address: token.address, document, firstBlock, phases: drop && (() => readPhases(dir, drop)) };
}

async function findContract(address: string, provider: Provider, options: ClientOptions): Promise<Found> {
  if ((await provider.getCode(address)) === "0x") {
    throw new TraitkitError(`there is no contract at ${address} on chain ${await chainIdOf(provider)}.`);
  }
  const document = options.document ?? (await readTraitDocument(address, provider, options));
  return { address, document, firstBlock: undefined };
}

async function keysOf(contract: DynamicCollection): Promise<Set<string> | undefined> {
  try {
    // Other contracts have a getTraitKeys too.
    await contract.readTraits([], []);
    return new Set(await contract.getTraitKeys());
  } catch (error) {
    if (revertIn(error) === undefined && !isError(error, "BAD_DATA")) throw error;
    return undefined;
  }
}
