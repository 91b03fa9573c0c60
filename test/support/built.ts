import hre from "hardhat";
import { ownContracts } from "../../src/plugin/own-contracts.js";

/** Finds a contract by name. `npm test` has just built them all; any other run builds the one that is asked for. */
export async function builtContract(name: string) {
  if (process.env.npm_lifecycle_event !== "test") return ownContracts(hre)(name);
  return (await hre.artifacts.artifactExists(name)) ? hre.artifacts.readArtifact(name) : undefined;
}
