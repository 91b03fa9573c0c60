import { fileURLToPath } from "node:url";
import toolbox from "@nomicfoundation/hardhat-toolbox-mocha-ethers";
import { configVariable, defineConfig } from "hardhat/config";
import traitkit, { compilerSettings } from "traitkit/hardhat";

// In a terminal, Hardhat reports its use to its makers unless told not to.
process.env.HARDHAT_DISABLE_TELEMETRY ??= "true";

// The compiler comes from npm, so a build downloads nothing. The presets fit the size limit only with these settings.
const compiler = {
  version: "0.8.39",
  path: fileURLToPath(import.meta.resolve("solc/soljson.js")),
  settings: compilerSettings,
};

// `hardhat test` takes the profile named quickTests, which builds in seconds. Nothing else does, so it is never launched.
const quickTests = { ...compiler, settings: { evmVersion: "cancun" } };

/** A chain whose URL and key are `<PREFIX>_RPC_URL` and `<PREFIX>_PRIVATE_KEY`, in the keystore or the environment. */
const chain = (prefix: string, chainId: number) => ({
  type: "http" as const,
  chainId,
  url: configVariable(`${prefix}_RPC_URL`),
  accounts: [configVariable(`${prefix}_PRIVATE_KEY`)],
});

/** Hardhat adds its chai matchers with its first connection. Making one first lets every test file run alone. */
async function installMatchers(): Promise<void> {
  const { network } = await import("hardhat");
  await (await network.create("default")).close();
}

export default defineConfig({
  plugins: [toolbox, traitkit],
  solidity: { profiles: { default: compiler, production: compiler, quickTests } },
  test: { mocha: { rootHooks: { beforeAll: installMatchers } } },
  networks: {
    // The quick build is larger than the real one, whose size a launch checks.
    default: { type: "edr-simulated", allowUnlimitedContractSize: true, transactionGasCap: false },
    localhost: { type: "http", url: process.env.LOCALHOST_RPC_URL ?? "http://127.0.0.1:8545" },
    sepolia: chain("SEPOLIA", 11155111),
    hoodi: chain("HOODI", 560048),
    baseSepolia: chain("BASE_SEPOLIA", 84532),
    polygonAmoy: chain("POLYGON_AMOY", 80002),
    immutableTestnet: chain("IMMUTABLE_TESTNET", 13473),
  },
  verify: { etherscan: { apiKey: configVariable("ETHERSCAN_API_KEY") } },
});
