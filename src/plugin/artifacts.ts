import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { Compiled } from "../chain/contracts.js";

/** Finds the project's own contracts by name. It builds first, once, so that an edit is never deployed stale. */
export function ownContracts(hre: HardhatRuntimeEnvironment): (name: string) => Promise<Compiled | undefined> {
  let built: Promise<unknown> | undefined;
  return async (name) => {
    built ??= hre.tasks.getTask("build").run({ quiet: true, noTests: true });
    await built;
    return (await hre.artifacts.artifactExists(name)) ? hre.artifacts.readArtifact(name) : undefined;
  };
}
