import { BrowserProvider, type Eip1193Provider, isError, type Provider, type Signer } from "ethers";
import { parseAddress } from "../../collection/address.js";
import { TraitkitError } from "../../common/errors.js";
import { chainIdOf } from "../../rpc/chain-id.js";
import { HolderClient, type Writer } from "./holder.js";
import { type ClientOptions, findContract, openFound, partsOf, writerFor } from "./opening.js";
import type { AnyTraits } from "./values.js";

/** An EIP-1193 provider, such as `window.ethereum` or a viem client. Each library types the argument its own way. */
export interface WalletProvider {
  request(args: never): Promise<unknown>;
}

/**
 * Opens any ERC-7496 contract by its address, with the trait document that it points at. A wallet is asked for an
 * account only by a write, which goes out from the one that is selected then.
 *
 * @example
 * const heroes = await openCollectionAt<HeroTraits>(address, window.ethereum);
 * const { Level } = await heroes.traits(7n);
 */
export async function openCollectionAt<T extends object = AnyTraits>(
  address: string,
  runner: Signer | Provider | WalletProvider,
  options: ClientOptions = {},
): Promise<HolderClient<T>> {
  if (typeof runner !== "object" || runner === null) {
    throw new TraitkitError(
      "there is no provider. Give an ethers provider or signer, or a wallet's EIP-1193 provider.",
    );
  }
  const { provider, signer } = "request" in runner ? { provider: wrapped(runner), signer: undefined } : partsOf(runner);
  const opened = await openFound(await findContract(parseAddress(address), provider, options), provider, options);
  if (!("request" in runner)) {
    const writer = signer && (await writerFor(opened, signer, options));
    return new HolderClient(opened, () => writer);
  }

  const chainId = await chainIdOf(provider);
  const wallet = provider as BrowserProvider;
  async function selected(): Promise<Writer> {
    const now = Number(await wallet.send("eth_chainId", []));
    if (now !== chainId) {
      throw new TraitkitError(`the wallet is on chain ${now}, and the collection on chain ${chainId}. Switch back.`);
    }
    const account = await wallet.getSigner().catch((cause: unknown) => {
      const reason = isError(cause, "ACTION_REJECTED") ? "the request to connect was declined" : "it has no account";
      throw new TraitkitError(`the wallet cannot write: ${reason}. Connect an account, and try again.`, { cause });
    });
    return writerFor(opened, account, options);
  }
  // Writes that are asked for together share one request to connect, and so keep their order.
  let asking: Promise<Writer> | undefined;
  return new HolderClient(opened, () => (asking ??= selected().finally(() => (asking = undefined))));
}

function wrapped(wallet: WalletProvider): BrowserProvider {
  // A cached answer would hide a write from the read that follows it.
  const provider = new BrowserProvider(wallet as Eip1193Provider, undefined, { cacheTimeout: -1 });
  provider.disableCcipRead = true;
  return provider;
}
