import type { Page } from "playwright-core";
import type { TestNode } from "../../test/support/node.js";

type Call = { method: string; params?: unknown[] };

// As text, since a function that the test runner has compiled may call helpers that the page lacks.
const scriptOf = (names: string[]) => `
  const listeners = new Map();
  const provider = {
    async request(call) {
      const { result, error } = await window.askWallet(call);
      if (error) throw error;
      return result;
    },
    on: (event, listener) => listeners.set(event, listener),
    removeListener: (event) => listeners.delete(event),
  };
  window.tellPage = (event) => listeners.get(event)?.();
  const names = ${JSON.stringify(names)};
  if (names.length === 0) window.ethereum = provider;
  addEventListener("eip6963:requestProvider", () => {
    for (const name of names) {
      const detail = { info: { name, rdns: name, uuid: name, icon: "https://icons.test/a.png" }, provider };
      dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail }));
    }
  });`;

/** Gives the page's next load wallets with these names (EIP-6963), or with none `window.ethereum`. It gives no logs. */
export async function injectWallet(page: Page, node: TestNode, account: string, names = ["Pocket"]) {
  const wallet = {
    account,
    chainId: "0x7a69",
    isConnected: false,
    calls: [] as Call[],
    /** Runs before each call, and may throw as a wallet would. */
    before: (() => undefined) as (call: Call) => unknown,
    async change(next: { account?: string; chainId?: string }) {
      Object.assign(wallet, next);
      await page.evaluate(`tellPage("${next.account ? "accountsChanged" : "chainChanged"}")`);
    },
  };
  async function answer({ method, params = [] }: Call): Promise<unknown> {
    wallet.calls.push({ method, params });
    await wallet.before({ method, params });
    if (method === "eth_requestAccounts") wallet.isConnected = true;
    if (/^eth_(requestA|a)ccounts$/.test(method)) return wallet.isConnected ? [wallet.account] : [];
    if (method === "eth_chainId") return wallet.chainId;
    if (method === "wallet_switchEthereumChain") return wallet.change(params[0] as { chainId: string });
    if (method === "eth_getLogs") throw { code: -32600, message: "This plan gives logs for 10 blocks." };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await fetch(node.url, { method: "POST", headers: { "content-type": "application/json" }, body });
    const { result, error } = JSON.parse(await reply.text());
    if (error) throw { code: -32603, message: "Internal JSON-RPC error.", data: error };
    return result;
  }
  await page.exposeFunction("askWallet", (call: Call) =>
    answer(call).then(
      (result) => ({ result }),
      (error) => ({ error }),
    ),
  );
  await page.addInitScript(scriptOf(names));
  return wallet;
}
