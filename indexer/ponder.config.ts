import { join } from "node:path";
import { createConfig } from "ponder";
import { custom, keccak256, toHex } from "viem";
import { eventsAbi } from "./src/abi.js";
import { settings, target, transport } from "./src/setup.js";

const { databaseUrl, dataDir, contract } = settings;
const { chainId, isLocal, startBlock, fingerprint } = target;

// Ponder refuses to continue tables that were written under another contract entry, so the fingerprint goes in it.
const Token = { chain: "chain", abi: eventsAbi, address: contract, startBlock, fingerprint } as const;

// Ponder keeps the blocks and logs of all schemas together, by chain id, and reads them even with `disableCache`. Local
// chains share an id, so each run of one gets a stand-in that keeps its logs apart.
const id = isLocal ? Number(keccak256(toHex(fingerprint + process.env.DATABASE_SCHEMA)).slice(0, 14)) : chainId;
const node = transport({ retryCount: 0 });
const rpc = custom({ request: async (call) => (call.method === "eth_chainId" ? toHex(id) : node.request(call)) });

export default createConfig({
  database:
    databaseUrl === undefined
      ? { kind: "pglite", directory: join(dataDir, fingerprint) }
      : { kind: "postgres", connectionString: databaseUrl },
  chains: {
    chain: { id, rpc, disableCache: isLocal, pollingInterval: isLocal ? 200 : 1000 },
  },
  contracts: { Token },
});
