import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { Compiled } from "../chain/contracts.js";

/** Finds the project's own contracts by name. It builds first, once, so that an edit is never deployed stale. */
export function ownContracts(hre: HardhatRuntimeEnvironment): (name: string) => Promise<Compiled | undefined> {
  let built: Promise<unknown> | undefined;
  return async (name) => {
    built ??= build(hre);
    await built;
    return (await hre.artifacts.artifactExists(name)) ? hre.artifacts.readArtifact(name) : undefined;
  };
}

// Even a quiet build prints, and standard output belongs to the command's result.
async function build(hre: HardhatRuntimeEnvironment): Promise<void> {
  const { log } = console;
  console.log = console.error;
  try {
    await hre.tasks.getTask("build").run({ quiet: true, noTests: true });
  } finally {
    console.log = log;
  }
}
