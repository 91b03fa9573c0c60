import {
  AbstractSigner,
  getAddress,
  hexlify,
  type Provider,
  toQuantity,
  toUtf8Bytes,
  Transaction,
  type TransactionLike,
  type TransactionRequest,
  type TypedDataDomain,
  TypedDataEncoder,
  type TypedDataField,
} from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { briefly, TraitkitError } from "../common/errors.js";
import { type Reporter, silent } from "../common/reporter.js";
import { retry, Transient } from "../common/retry.js";
import type { NodeProvider } from "../rpc/provider.js";
import { openPluginChannel, type PluginChannel } from "./plugin-channel.js";

/** What a Ledger and an EIP-1193 wallet say when their owner declines. */
const REFUSED = /0x6985|denied by the user|user (rejected|denied)/i;

/** The account of a Hardhat plugin that `from` names, or without `from` the first. Undefined if there is none. */
export async function openPluginSigner(
  hre: HardhatRuntimeEnvironment,
  network: string,
  provider: NodeProvider,
  reporter: Reporter = silent,
): Promise<PluginSigner | undefined> {
  const from = hre.config.networks[network]?.from?.toLowerCase();
  const channel = await openPluginChannel(hre, network, provider, reporter);
  let signer: PluginSigner | undefined;
  try {
    const accounts = (await channel.ask("eth_accounts")).result as string[];
    const address = accounts.find((account) => from === undefined || account.toLowerCase() === from);
    if (address !== undefined) signer = new PluginSigner(getAddress(address.toLowerCase()), channel, provider);
    return signer;
  } finally {
    if (signer === undefined) await channel.close();
  }
}

/** An account whose key a Hardhat plugin holds. Each signature is asked for once, and may take any time. */
export class PluginSigner extends AbstractSigner<Provider> {
  /** Tells the sender that a person may have to confirm each signature. */
  readonly needsConfirmation = true;

  constructor(
    readonly address: string,
    private readonly channel: PluginChannel,
    provider: Provider,
  ) {
    super(provider);
  }

  getAddress(): Promise<string> {
    return Promise.resolve(this.address);
  }

  connect(): never {
    throw new TraitkitError("A plugin's account stays on the network that it was opened for.");
  }

  /** The request must be whole, with its nonce, gas limit, fees and chain id. */
  async signTransaction(request: TransactionRequest): Promise<string> {
    const wanted = Transaction.from({ ...request, from: undefined } as TransactionLike);
    const { to, data, nonce, value, chainId, gasLimit: gas, gasPrice, maxFeePerGas, maxPriorityFeePerGas } = wanted;
    const numbers = Object.entries({ nonce, value, chainId, gas, gasPrice, maxFeePerGas, maxPriorityFeePerGas });
    const { result, signed } = await this.#ask("eth_sendTransaction", {
      from: this.address,
      ...(to !== null && { to }),
      data,
      ...Object.fromEntries(numbers.flatMap(([name, number]) => (number === null ? [] : [[name, toQuantity(number)]]))),
    });

    const made = signed === undefined ? await this.#sentByPlugin(String(result)) : Transaction.from(signed);
    if (made.from === this.address && made.unsignedHash === wanted.unsignedHash) return made.serialized;
    throw new TraitkitError(
      `The plugin signed another transaction than the one that ${this.address} was asked for: it must keep the ` +
        `account, call, nonce, gas and fees. ${signed === undefined ? `It has sent ${made.hash}` : "That was not sent"}.`,
    );
  }

  async signMessage(message: string | Uint8Array): Promise<string> {
    const bytes = hexlify(typeof message === "string" ? toUtf8Bytes(message) : message);
    return String((await this.#ask("personal_sign", bytes, this.address)).result);
  }

  async signTypedData(
    domain: TypedDataDomain,
    types: Record<string, TypedDataField[]>,
    value: Record<string, unknown>,
  ): Promise<string> {
    const payload = JSON.stringify(TypedDataEncoder.getPayload(domain, types, value));
    return String((await this.#ask("eth_signTypedData_v4", this.address, payload)).result);
  }

  close(): Promise<void> {
    return this.channel.close();
  }

  /** Some plugins send by a way of their own, and give only the hash. The signed bytes then come from the node. */
  #sentByPlugin(hash: string): Promise<Transaction> {
    return retry(async () => {
      const sent = await this.provider.getTransaction(hash);
      if (sent === null) throw new Transient(`The node does not show ${hash}, which the plugin sent. Run again later.`);
      return Transaction.from(sent);
    });
  }

  #ask(method: string, ...params: unknown[]): ReturnType<PluginChannel["ask"]> {
    return this.channel.ask(method, ...params).catch((error: unknown) => {
      const reason = briefly(error).replace(/\.$/, "");
      const what = REFUSED.test(reason) ? "The confirmation was refused" : `${this.address} could not sign`;
      throw new TraitkitError(`${what} (${reason}). Running again goes on from here.`, { cause: error });
    });
  }
}
