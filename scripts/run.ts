// What the scripts that run on any network have in common.
import hre from "hardhat";
import { briefly } from "../src/common/errors.js";
import type { CommandContext } from "../src/plugin/command.js";
import { terminalReporter } from "../src/plugin/terminal.js";

/** The collection folder. `hardhat run` passes no arguments on, so it comes from the environment. */
export const dir = process.env.COLLECTION ?? "examples/heroes";

/** Runs a script. A failure is one line: ethers' full message may hold the node's URL, and with it a key. */
export async function run(script: (context: CommandContext) => Promise<void>): Promise<void> {
  const reporter = terminalReporter();
  await script({ hre, reporter }).catch((error: unknown) => {
    reporter.note(`Error: ${briefly(error)}`);
    process.exitCode = 1;
  });
}
