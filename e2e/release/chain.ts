import { join } from "node:path";
import { keyOf, startNode, type TestNode } from "../../test/support/node.js";
import { withServer } from "../package/shell.js";

/** A chain that lasts, since only there does a record outlive the release that wrote it. */
export const CHAIN_ID = 11155111;

/** What a release left on its chain. */
export interface History {
  hardfork: string;
  /** The hash of each block, from the first on. Each but the first holds one transaction. */
  blocks: string[];
  /** Signed and serialized, with `{Name}` in place of creation code that code.json holds. */
  transactions: string[];
}

export function startChain(hardfork: string): Promise<TestNode> {
  return startNode({ chainId: CHAIN_ID, hardfork, allowBlocksWithSameTimestamp: true });
}

/** Node's arguments and the environment for an `nft` command of the checkout at `root`, on the node at `url`. */
export function commandLine(root: string, url: string, args: string[], account = 0) {
  return {
    args: [join(root, "node_modules/hardhat/dist/src/cli.js"), "nft", ...args, "--network", "sepolia"],
    env: { ...process.env, SEPOLIA_RPC_URL: url, SEPOLIA_PRIVATE_KEY: keyOf(account) },
  };
}

/** Runs `nft serve` for as long as `work` takes. It needs a process of its own, because it ends by exiting. */
export function serving(root: string, url: string, dir: string, work: (url: string) => Promise<void>): Promise<void> {
  const { args, env } = commandLine(root, url, ["serve", dir, "--port", "0"]);
  return withServer(root, env, [process.execPath, ...args], work);
}
