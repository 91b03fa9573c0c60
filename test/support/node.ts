import { HDNodeWallet, parseEther, type Provider, toQuantity, Wallet } from "ethers";
import hre from "hardhat";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import type { EdrNetworkConfigOverride, HttpNetworkUserConfig } from "hardhat/types/config";
import { type NodeProvider, openProvider } from "../../src/rpc/provider.js";

export const MNEMONIC = `${"test ".repeat(11)}junk`;
const accounts = HDNodeWallet.fromPhrase(MNEMONIC, "", "m/44'/60'/0'/0");

/** The private key of one of the twenty accounts that Hardhat funds. */
export function keyOf(index = 0): string {
  return accounts.deriveChild(index).privateKey;
}

export interface TestNode {
  url: string;
  /** Straight to the node, past any proxy. */
  provider: NodeProvider;
  /** A funded account that signs for itself, as on a testnet. */
  wallet(index?: number, provider?: Provider): Wallet;
  /** Any method: `rpc("evm_setAutomine", false)`. */
  rpc<T = unknown>(method: string, ...params: unknown[]): Promise<T>;
  close(): Promise<void>;
}

/**
 * Starts a Hardhat JSON-RPC node in this process, on a free loopback port. A child process that talks to it must be
 * spawned asynchronously.
 *
 * @example await startNode({ mining: { auto: false, interval: 50 }, chainId: 11155111 });
 */
export async function startNode(override: EdrNetworkConfigOverride = {}, network = "default"): Promise<TestNode> {
  const server = await hre.network.createServer({ network, override }, "127.0.0.1", 0);
  const url = `http://127.0.0.1:${(await server.listen()).port}`;
  const provider = await openProvider(url);
  return {
    url,
    provider,
    wallet: (index = 0, through = provider) => new Wallet(keyOf(index), through),
    rpc: async <T>(method: string, ...params: unknown[]) => (await provider.send(method, params)) as T,
    async close() {
      await provider.send("evm_setIntervalMining", [0]);
      provider.destroy();
      await server.close();
    },
  };
}

/** Gives a node what a user meets: a chain of 300 blocks, and half a coin in the first account. */
export async function asUsersFindIt<Node extends Pick<TestNode, "rpc">>(node: Node): Promise<Node> {
  await node.rpc("hardhat_mine", toQuantity(300));
  await fund(node, "0.5");
  return node;
}

/** Sets the first account's balance. */
export async function fund(node: Pick<TestNode, "rpc">, coins: string): Promise<void> {
  await node.rpc("hardhat_setBalance", accounts.deriveChild(0).address, toQuantity(parseEther(coins)));
}

/** The project's runtime as under `--network test`, where `test` is the node at `url` and the first account's key. */
export function runtimeOn(url: string, config: Partial<HttpNetworkUserConfig> = {}) {
  const networks = { ...hre.userConfig.networks, test: { type: "http" as const, url, accounts: [keyOf()], ...config } };
  return createHardhatRuntimeEnvironment({ ...hre.userConfig, networks }, { network: "test" }, hre.config.paths.root);
}
