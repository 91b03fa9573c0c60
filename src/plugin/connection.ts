import { HDNodeWallet, JsonRpcSigner, parseUnits, type Signer, Wallet } from "ethers";
import type { EdrNetworkConfigOverride, HttpNetworkConfig, ResolvedConfigurationVariable } from "hardhat/types/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NetworkConnection } from "hardhat/types/network";
import { messageOf, TraitkitError } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { listed, quote } from "../common/text.js";
import { readFromNewest } from "../rpc/blocks.js";
import { isLocalChain } from "../rpc/chain-id.js";
import { faultOf } from "../rpc/node-errors.js";
import { NodeProvider, openProvider } from "../rpc/provider.js";
import { MAX_CONFIRMATIONS } from "../rpc/sender/settings.js";
import { openPluginSigner } from "./plugin-signer.js";

export interface Connection {
  provider: NodeProvider;
  signer?: Signer;
  chainId: number;
  networkName: string;
  /** The chain lives in this process, and ends with the connection. */
  embedded: boolean;
  /** The chain is embedded, or has the id of a development chain. */
  local: boolean;
  /** Hardhat's own connection to the embedded chain. */
  hardhat?: NetworkConnection;
  close(): Promise<void>;
}

export type SigningConnection = Connection & { signer: Signer };

export interface ConnectOptions {
  /** Whether transactions will be sent. Only then is a key needed. */
  signer: boolean;
  /** In place of `--network`. */
  network?: string;
  reporter?: Reporter;
}

/** Connects to the network that `--network` names, and without one to a new embedded chain. */
export async function connect(
  hre: HardhatRuntimeEnvironment,
  options: ConnectOptions & { signer: true },
): Promise<SigningConnection>;
export async function connect(hre: HardhatRuntimeEnvironment, options: ConnectOptions): Promise<Connection>;
export async function connect(hre: HardhatRuntimeEnvironment, options: ConnectOptions): Promise<Connection> {
  const { networks } = hre.config;
  // A project may point `default` at a real chain, which a rehearsal must not touch. `node` is always simulated.
  const rehearsal = networks.default?.type === "http" ? "node" : "default";
  const name = options.network ?? (hre.globalOptions.network || rehearsal);
  const config = Object.hasOwn(networks, name) ? networks[name] : undefined;
  if (config === undefined) {
    const names = listed(Object.keys(networks), 20);
    throw new TraitkitError(`There is no network ${quote(name)} in the Hardhat config. It has ${names}.`);
  }
  return config.type === "http" ? connectHttp(hre, name, config, options) : connectEmbedded(hre, name, options);
}

/** Starts a new chain in this process, as the simulated network of this name is configured but for `override`. */
export async function connectEmbedded(
  hre: HardhatRuntimeEnvironment,
  networkName: string,
  options: ConnectOptions,
  override: EdrNetworkConfigOverride = {},
): Promise<Connection> {
  const hardhat = await hre.network.create({ network: networkName, override });
  const chainId = Number(await hardhat.provider.request({ method: "eth_chainId" }));
  const provider = new NodeProvider(async (method, params) => {
    try {
      return { result: await hardhat.provider.request({ method, params: params as unknown[] }) };
    } catch (error) {
      return { error: faultOf(error) ?? { code: -32603, message: messageOf(error) } };
    }
  }, chainId);
  const { from } = hardhat.networkConfig;
  const asksPlugins = options.signer && from !== undefined;
  const plugin = asksPlugins ? await openPluginSigner(hre, networkName, provider, options.reporter) : undefined;
  const signer = options.signer ? (plugin ?? (await unlockedSigner(provider, networkName, from))) : undefined;
  const close = async (): Promise<void> => {
    await plugin?.close();
    provider.destroy();
    await hardhat.close();
  };
  return { provider, signer, chainId, networkName, embedded: true, local: true, hardhat, close };
}

async function connectHttp(
  hre: HardhatRuntimeEnvironment,
  networkName: string,
  config: HttpNetworkConfig,
  options: ConnectOptions,
): Promise<Connection> {
  const url = await valueOf(config.url, `the URL of a node of ${networkName}`);
  const { accounts, from } = config;
  const hasKeys = accounts !== "remote" && !(Array.isArray(accounts) && accounts.length === 0);
  const usesFirstKey = options.signer && hasKeys && from === undefined;
  if (usesFirstKey && (config as { ledgerAccounts?: string[] }).ledgerAccounts?.length) {
    options.reporter?.note(
      `${networkName} sends with its first key. To use its Ledger account, name that as "from" in the Hardhat config.`,
    );
  }
  const firstKey = usesFirstKey ? await walletOf(networkName, config) : undefined;
  const provider = await openProvider(url, {
    name: `The node of ${networkName}${"name" in config.url ? ` (${nameOf(config.url)})` : ""}`,
    headers: config.httpHeaders,
    timeoutMs: Math.min(config.timeout, 60_000),
    reporter: options.reporter,
  }).catch((error: unknown) => {
    const isOwn = networkName === "localhost" || /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/]/.test(url);
    if (!isOwn || !messageOf(error).includes("connection refused")) throw error;
    throw new TraitkitError(`${messageOf(error)} To start a local one, run "npx hardhat node" in another terminal.`, {
      cause: error,
    });
  });
  const { chainId } = provider;
  if (config.chainId !== undefined && config.chainId !== chainId) {
    throw new TraitkitError(
      `${networkName} is chain ${config.chainId}, but its node is on chain ${chainId}. Correct ${nameOf(config.url)}.`,
    );
  }
  if (options.signer) await readFromNewest(provider);
  // Plugins come before the other keys, which need not be set for a run that does not use them.
  const asksPlugins = options.signer && !usesFirstKey;
  const plugin = asksPlugins ? await openPluginSigner(hre, networkName, provider, options.reporter) : undefined;
  const wallet = asksPlugins && plugin === undefined ? await walletOf(networkName, config) : firstKey;
  const signer = options.signer
    ? (plugin ?? wallet?.connect(provider) ?? (await unlockedSigner(provider, networkName, from)))
    : undefined;
  const close = async (): Promise<void> => {
    await plugin?.close();
    provider.destroy();
  };
  return { provider, signer, chainId, networkName, embedded: false, local: isLocalChain(chainId), close };
}

async function unlockedSigner(provider: NodeProvider, networkName: string, from: string | undefined): Promise<Signer> {
  const accounts = (await provider.send("eth_accounts", []).catch((error: unknown) => {
    if (faultOf(error) === undefined) throw error;
    return [];
  })) as string[];
  const address = from ?? accounts[0];
  if (address === undefined) throw noAccount(networkName);
  return new JsonRpcSigner(provider, address);
}

function noAccount(networkName: string): TraitkitError {
  return new TraitkitError(`${networkName} has no account to send from. Give it "accounts" in the Hardhat config.`);
}

/** The account that the config's `from` names, or else its first. Undefined if the node holds the keys. */
async function walletOf(networkName: string, config: HttpNetworkConfig): Promise<Wallet | HDNodeWallet | undefined> {
  const { accounts, from } = config;
  if (accounts === "remote") return undefined;
  for await (const wallet of walletsOf(networkName, accounts)) {
    if (from === undefined || from.toLowerCase() === wallet.address.toLowerCase()) return wallet;
  }
  if (from === undefined) throw noAccount(networkName);
  throw new TraitkitError(
    `${networkName} sends from ${from}, which is not among its "accounts" in the Hardhat config, ` +
      'nor among those of a plugin, such as "ledgerAccounts".',
  );
}

async function* walletsOf(
  networkName: string,
  accounts: Exclude<HttpNetworkConfig["accounts"], "remote">,
): AsyncGenerator<Wallet | HDNodeWallet> {
  if (Array.isArray(accounts)) {
    for (const variable of accounts) {
      const key = await valueOf(variable, `the private key to send with on ${networkName}`);
      yield parseSecret(variable, "a private key of 64 hex digits", () => new Wallet(key.replace(/^(0x)?/i, "0x")));
    }
    return;
  }
  const { mnemonic, initialIndex, count, path } = accounts;
  const phrase = await valueOf(mnemonic, `the mnemonic to send with on ${networkName}`);
  const passphrase = await accounts.passphrase.get();
  const parent = parseSecret(mnemonic, "a valid mnemonic", () =>
    HDNodeWallet.fromPhrase(phrase, passphrase, path.replace(/\/$/, "")),
  );
  for (let index = 0; index < count; index++) yield parent.deriveChild(initialIndex + index);
}

// The parser's own error may quote the secret, so it is not kept, even as a cause.
function parseSecret<T>(variable: ResolvedConfigurationVariable, expected: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw new TraitkitError(`Correct ${nameOf(variable)}: it is not ${expected}.`);
  }
}

function nameOf(variable: ResolvedConfigurationVariable): string {
  return "name" in variable ? String(variable.name) : "the value in the Hardhat config";
}

async function valueOf(variable: ResolvedConfigurationVariable, purpose: string): Promise<string> {
  const value = await variable.get().catch((error: unknown) => {
    // Anything else, such as a wrong keystore password, is best said in Hardhat's words.
    if (!/not found|not available/i.test(messageOf(error))) throw error;
    return "";
  });
  if (value.trim() !== "") return value.trim();
  const name = nameOf(variable);
  throw new TraitkitError(
    `${name} is not set. It is ${purpose}. Run "npx hardhat keystore set ${name}", or set it in the environment.`,
  );
}

/** `--max-fee` (in gwei) and `--confirmations` as options of the sender. */
export function senderOptions(
  args: { maxFee?: string; confirmations?: string },
  { local, embedded }: Pick<Connection, "local" | "embedded">,
): { maxFee?: bigint; confirmations: number } {
  const { maxFee: fee, confirmations = local ? "1" : "2" } = args;
  if (fee !== undefined && !(/^\d{1,12}(\.\d{1,9})?$/.test(fee) && Number(fee) > 0)) {
    throw new TraitkitError(`--max-fee ${quote(fee)} is not a price in gwei above zero, such as 30 or 0.05.`);
  }
  if (!/^[1-9]\d*$/.test(confirmations) || Number(confirmations) > MAX_CONFIRMATIONS) {
    throw new TraitkitError(
      `--confirmations ${quote(confirmations)} is not a whole number from 1 to ${MAX_CONFIRMATIONS}.`,
    );
  }
  // Nothing else makes blocks on the embedded chain, so its gas would never get cheaper.
  const maxFee = fee === undefined || embedded ? undefined : parseUnits(fee, "gwei");
  return { maxFee, confirmations: Number(confirmations) };
}
