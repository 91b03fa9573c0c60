import { getBytes, Wallet } from "ethers";
import type { ConfigHooks, NetworkHooks } from "hardhat/types/hooks";
import type { HardhatPlugin } from "hardhat/types/plugins";

export interface Device {
  wallet: Wallet;
  /** The nonce of each transaction that its owner was asked to confirm. */
  asked: number[];
  /** The owner, who may take time or throw. Changes to the transaction are signed. */
  confirm?(transaction: { nonce: number; data: string }): unknown;
  /** Sends past Hardhat and gives the hash, as the plugin of a custody service does. */
  broadcast?(signed: string): Promise<unknown>;
}

export const deviceOf = (key: string): Device => ({ wallet: new Wallet(key), asked: [] });

/** What Ledger's library throws when the owner declines. */
export function refusal(): Error {
  const message = "Ledger device: Condition of use not satisfied (denied by the user?) (0x6985)";
  return Object.assign(new Error(message), { name: "TransportStatusError", statusCode: 0x6985 });
}

/**
 * Answers as @nomicfoundation/hardhat-ledger 3.1.0 does: it appends its account to `eth_accounts`, has no
 * `eth_signTransaction`, asks the connection for the chain id, and hands `eth_sendTransaction` on as a raw transaction.
 */
export function ledgerPlugin(device: Device): HardhatPlugin {
  const account = device.wallet.address.toLowerCase();
  const isOwn = (address: unknown) => String(address).toLowerCase() === account;
  const network: Partial<NetworkHooks> = {
    async onRequest(context, connection, request, next) {
      const { id, method } = request;
      const [first, second] = (request.params ?? []) as [Record<string, string>, string];
      const reply = (result: unknown) => ({ jsonrpc: "2.0" as const, id, result });
      if (!(connection.networkConfig as { ledgerAccounts?: string[] }).ledgerAccounts?.some(isOwn))
        return next(context, connection, request);
      if (method === "eth_accounts") {
        const response = await next(context, connection, request);
        return reply([...("result" in response ? (response.result as string[]) : []), account]);
      }
      if (method === "personal_sign" && isOwn(second))
        return reply(await device.wallet.signMessage(getBytes(`${first}`)));
      if (method === "eth_signTypedData_v4" && isOwn(first)) {
        const { domain, types, message } = JSON.parse(second);
        delete types.EIP712Domain;
        return reply(await device.wallet.signTypedData(domain, types, message));
      }
      if (method !== "eth_sendTransaction" || !isOwn(first.from)) return next(context, connection, request);

      const { to, data = "0x", value, gas, gasPrice, maxFeePerGas, maxPriorityFeePerGas, nonce } = first;
      if (gas === undefined || (gasPrice === undefined) === (maxFeePerGas === undefined))
        throw new Error("The gas limit and one kind of fee are needed.");
      const chainId = await connection.provider.request({ method: "eth_chainId" });
      const fees = gasPrice === undefined ? { type: 2, maxFeePerGas, maxPriorityFeePerGas } : { type: 0, gasPrice };
      const transaction = { to, data, value, gasLimit: gas, nonce: Number(nonce), chainId, ...fees };
      await context.interruptions.displayMessage("hardhat-ledger", "Confirmation start");
      device.asked.push(transaction.nonce);
      await device.confirm?.(transaction);
      const signed = await device.wallet.signTransaction(transaction);
      if (device.broadcast !== undefined) return reply(await device.broadcast(signed));
      return next(context, connection, { ...request, method: "eth_sendRawTransaction", params: [signed] });
    },
  };
  const config = {
    async resolveUserConfig(user, resolve, next) {
      const resolved = await next(user, resolve);
      for (const [name, settings] of Object.entries(resolved.networks)) {
        const { ledgerAccounts = [] } = (user.networks?.[name] ?? {}) as { ledgerAccounts?: string[] };
        Object.assign(settings, { ledgerAccounts });
      }
      return resolved;
    },
  } satisfies Partial<ConfigHooks>;
  return {
    id: "test-ledger",
    npmPackage: null,
    hookHandlers: {
      config: async () => ({ default: async () => config }),
      network: async () => ({ default: async () => network }),
    },
  };
}
