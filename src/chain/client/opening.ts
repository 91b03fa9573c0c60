// What opening a collection takes, in Node and in a browser alike.
import { isError, type Provider, type Signer } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { TraitkitError } from "../../common/errors.js";
import { Account, type WriteOptions } from "../../rpc/account.js";
import { chainIdOf } from "../../rpc/chain-id.js";
import { revertIn } from "../../rpc/node-errors.js";
import { providerOf } from "../../rpc/sender/funds.js";
import type { TraitDocument } from "../../traits/document.js";
import { collectionAt } from "../contracts.js";
import { type DocumentOptions, readTraitDocument } from "../document.js";
import { ReleasedWrites } from "../released/writes.js";
import type { Writer } from "./holder.js";
import type { Opened } from "./reading.js";

export interface ClientOptions extends WriteOptions, Pick<DocumentOptions, "fetchText"> {
  /** In place of the one that the contract points at, for a collection that is opened by its address. */
  document?: TraitDocument;
}

export type Found = Pick<Opened, "address" | "document" | "firstBlock" | "phases">;

export function partsOf(runner: Signer | Provider): { provider: Provider; signer: Signer | undefined } {
  return "getAddress" in runner
    ? { provider: providerOf(runner), signer: runner }
    : { provider: runner, signer: undefined };
}

export async function openFound(found: Found, provider: Provider, options: ClientOptions): Promise<Opened> {
  const contract = collectionAt(found.address, provider);
  async function reload(): ReturnType<Opened["reload"]> {
    const document = await readTraitDocument(found.address, provider, options).catch((error: unknown) => {
      if (!(error instanceof TraitkitError)) throw error;
    });
    return { keys: await keysOf(contract), ...(document && { document }) };
  }
  return { ...found, provider, contract, keys: await keysOf(contract), reload };
}

export async function writerFor(
  { provider, contract, keys }: Opened,
  signer: Signer,
  options: WriteOptions,
): Promise<Writer> {
  const account = new Account(signer, await signer.getAddress(), await chainIdOf(provider), options);
  return { account, released: keys && (await ReleasedWrites.open(contract, provider, account.address)) };
}

export async function findContract(address: string, provider: Provider, options: ClientOptions): Promise<Found> {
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
