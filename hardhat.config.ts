import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import toolbox from "@nomicfoundation/hardhat-toolbox-mocha-ethers";
import { configVariable, defineConfig } from "hardhat/config";
import type { HardhatPlugin } from "hardhat/types/plugins";
import traitkit, { compilerSettings } from "./src/plugin/index.js";

// In a terminal, Hardhat reports its use to its makers unless told not to.
process.env.HARDHAT_DISABLE_TELEMETRY ??= "true";

// The compiler comes from npm, so that a build downloads nothing and repeats exactly.
const compiler = {
  version: "0.8.39",
  path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
  settings: compilerSettings,
};

// Optimizing takes most of a build, and neither coverage nor a Solidity test's own code needs small code or low gas.
const unoptimized = { ...compiler, settings: { evmVersion: compilerSettings.evmVersion } };
const INVARIANTS = ["Clones.t", "Drops.t", "Handler", "Invariants.t", "Model"];

// Hardhat compiles all files in one job, but for those with an override, and leaves a core idle. These three together
// take as long as all the rest, so they get jobs of their own, and every core is used.
const SLOW = [
  "contracts/presets/DynamicERC721",
  "contracts/examples/ImmutableDynamicERC721",
  "test/mocks/RuledERC1155",
];
const optimized = {
  compilers: [compiler],
  overrides: Object.fromEntries([
    ...SLOW.map((file) => [`${file}.sol`, { ...compiler }] as const),
    ...INVARIANTS.map((file) => [`test/contracts/invariants/${file}.sol`, { ...unoptimized }] as const),
  ]),
};
const everyCore: HardhatPlugin = {
  id: "every-core",
  npmPackage: null,
  hookHandlers: {
    solidity: async () => ({
      default: async () => ({
        build: (context, files, options, next) =>
          next(context, files, { concurrency: availableParallelism(), ...options }),
      }),
    }),
  },
};

/** A testnet whose URL and key are `<PREFIX>_RPC_URL` and `<PREFIX>_PRIVATE_KEY`, in the keystore or the environment. */
function testnet(prefix: string, chainId: number) {
  const url = configVariable(`${prefix}_RPC_URL`);
  return { type: "http" as const, chainId, url, accounts: [configVariable(`${prefix}_PRIVATE_KEY`)] };
}

const setUp = fileURLToPath(new URL("test/support/set-up.ts", import.meta.url));

export default defineConfig({
  plugins: [toolbox, traitkit, everyCore],
  solidity: { profiles: { default: optimized, production: optimized, coverage: unoptimized } },
  typechain: { outDir: "src/bindings" },
  test: {
    mocha: {
      timeout: 120_000,
      // `npm test` shares the files among the cores. Its workers take hooks from a file, and a plain run as functions.
      ...(process.env.npm_lifecycle_event === "test"
        ? { parallel: true, jobs: availableParallelism(), require: [setUp] }
        : { rootHooks: { beforeAll: async () => (await import("./test/support/set-up.js")).mochaHooks.beforeAll() } }),
    },
    solidity: {
      fuzz: { seed: "0x7496" },
      // A handler reverts only when the contract and the model disagree.
      invariant: { runs: 10, depth: 70, failOnRevert: true },
    },
  },
  networks: {
    localhost: { type: "http", url: process.env.LOCALHOST_RPC_URL ?? "http://127.0.0.1:8545" },
    amsterdam: { type: "edr-simulated", hardfork: "amsterdam", transactionGasCap: false },
    sepolia: testnet("SEPOLIA", 11155111),
    hoodi: testnet("HOODI", 560048),
    baseSepolia: testnet("BASE_SEPOLIA", 84532),
    polygonAmoy: testnet("POLYGON_AMOY", 80002),
    immutableTestnet: testnet("IMMUTABLE_TESTNET", 13473),
  },
  verify: { etherscan: { apiKey: configVariable("ETHERSCAN_API_KEY") } },
  // Hardhat knows the explorers of the other testnets.
  chainDescriptors: {
    13473: {
      name: "Immutable zkEVM Testnet",
      blockExplorers: {
        blockscout: {
          url: "https://explorer.testnet.immutable.com",
          apiUrl: "https://explorer.testnet.immutable.com/api",
        },
      },
    },
  },
});
