import { keccak256, toQuantity } from "ethers";
import type { NetworkHooks, UserInterruptionHooks } from "hardhat/types/hooks";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { JsonRpcRequest, JsonRpcResponse } from "hardhat/types/providers";
import { TraitkitError } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { faultOf } from "../rpc/node-errors.js";
import type { NodeProvider } from "../rpc/provider.js";

/** Puts requests to Hardhat's plugins, with our provider in the place of the node. */
export interface PluginChannel {
  /** `signed` is the transaction that a plugin made of the request. It has not been sent. One request at a time. */
  ask(method: string, ...params: unknown[]): Promise<{ result: unknown; signed?: string }>;
  close(): Promise<void>;
}

const NEEDS_KEY = /^(eth_sendTransaction|eth_sign|personal_sign)/;

/**
 * A plugin such as Ledger's has no `eth_signTransaction`: it turns `eth_sendTransaction` into `eth_sendRawTransaction`
 * and hands that on. The channel is the end of that chain and keeps the bytes, so they can go into the journal first.
 */
export async function openPluginChannel(
  hre: HardhatRuntimeEnvironment,
  network: string,
  provider: NodeProvider,
  reporter: Reporter,
): Promise<PluginChannel> {
  // Hardhat would read the config's keys, which need not be set, and list them among the plugins' accounts.
  const override = hre.config.networks[network]?.type === "http" ? { accounts: "remote" as const } : {};
  const connection = await hre.network.create({ network, override });
  let signed: string | undefined;

  async function resultOf(method: string, params: unknown[]): Promise<unknown> {
    if (method === "eth_accounts") return [];
    if (method === "eth_chainId") return toQuantity(provider.chainId);
    if (method === "eth_sendRawTransaction") return keccak256((signed = String(params[0])));
    if (NEEDS_KEY.test(method)) throw new TraitkitError(`no plugin answers ${method} for it`);
    return provider.send(method, params);
  }

  async function answer({ id, method, params = [] }: JsonRpcRequest): Promise<JsonRpcResponse> {
    try {
      return { jsonrpc: "2.0", id, result: await resultOf(method, params as unknown[]) };
    } catch (error) {
      const fault = faultOf(error);
      if (fault === undefined) throw error;
      return { jsonrpc: "2.0", id, error: fault };
    }
  }

  // What a plugin asks of the node by itself gets our retries too, and what it sends by itself is kept too.
  const requests: Partial<NetworkHooks> = {
    onRequest(context, asked, request, next) {
      const isForPlugins = request.method === "eth_accounts" || NEEDS_KEY.test(request.method);
      return Object.is(asked, connection) && !isForPlugins ? answer(request) : next(context, asked, request);
    },
  };
  // Hardhat prints a plugin's messages on standard output, which is for the command's result.
  const messages: Partial<UserInterruptionHooks> = {
    displayMessage: (_context, plugin, message) => Promise.resolve(reporter.note(`[${plugin}] ${message}`)),
  };
  hre.hooks.registerHandlers("network", requests);

  return {
    async ask(method, ...params) {
      signed = undefined;
      hre.hooks.registerHandlers("userInterruptions", messages);
      const response = await hre.hooks
        .runHandlerChain(
          "network",
          "onRequest",
          [connection, { jsonrpc: "2.0", id: 1, method, params }],
          (_context, _connection, request) => answer(request),
        )
        .finally(() => hre.hooks.unregisterHandlers("userInterruptions", messages));
      if ("error" in response) throw Object.assign(new Error(response.error.message), { code: response.error.code });
      return { result: response.result, signed };
    },
    async close() {
      hre.hooks.unregisterHandlers("network", requests);
      await connection.close();
    },
  };
}
