import { fileURLToPath } from "node:url";
import toolbox from "@nomicfoundation/hardhat-toolbox-mocha-ethers";
import { configVariable, defineConfig } from "hardhat/config";
import traitkit, { compilerSettings } from "./src/plugin/index.js";

// In a terminal, Hardhat reports its use to its makers unless told not to.
process.env.HARDHAT_DISABLE_TELEMETRY ??= "true";

// The compiler comes from npm, so that a build downloads nothing and repeats exactly.
const compiler = {
  version: "0.8.39",
  path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
  settings: compilerSettings,
};

// Optimizing instrumented contracts takes minutes, and coverage needs neither small code nor low gas.
const unoptimized = { ...compiler, settings: { evmVersion: compilerSettings.evmVersion } };

/** A testnet whose URL and key are `<PREFIX>_RPC_URL` and `<PREFIX>_PRIVATE_KEY`, in the keystore or the environment. */
function testnet(prefix: string, chainId: number) {
  const url = configVariable(`${prefix}_RPC_URL`);
  return { type: "http" as const, chainId, url, accounts: [configVariable(`${prefix}_PRIVATE_KEY`)] };
}

/** Hardhat adds its chai matchers with its first connection. Making one first lets every test file run alone. */
async function installMatchers(): Promise<void> {
  const { network } = await import("hardhat");
  await (await network.create("default")).close();
}

export default defineConfig({
  plugins: [toolbox, traitkit],
  solidity: { profiles: { default: compiler, production: compiler, coverage: unoptimized } },
  typechain: { outDir: "src/bindings" },
  test: {
    mocha: { timeout: 120_000, rootHooks: { beforeAll: installMatchers } },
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
