import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import { briefly } from "../common/errors.js";
import { stringifyJson } from "../common/json.js";
import type { Reporter } from "../common/reporter.js";
import { inert } from "../common/text.js";
import { terminalReporter } from "./terminal.js";

/** What a command has to say: `json` under `--json`, `text` otherwise. */
export interface Outcome {
  json: unknown;
  text: string;
  /** The command ran to its end, but what it found calls for a non-zero exit. */
  failed?: boolean;
}

export interface CommandContext {
  hre: HardhatRuntimeEnvironment;
  reporter: Reporter;
}

/**
 * Makes a task's action that keeps the rules of every `nft` command: one result on standard output, everything else
 * on standard error, and for a failure one message and a non-zero exit.
 */
export function command<Args>(
  run: (args: Args, context: CommandContext) => Promise<Outcome>,
): (args: Args & { json: boolean }, hre: HardhatRuntimeEnvironment) => Promise<unknown> {
  return async (args, hre) => {
    const reporter = terminalReporter();
    try {
      const outcome = await run(args, { hre, reporter });
      reporter.clear();
      const output = args.json ? stringifyJson(outcome.json, 2) : inert(outcome.text);
      if (output !== "") await print(output);
      if (outcome.failed === true) process.exitCode = 1;
      return outcome.json;
    } catch (error) {
      reporter.clear();
      // Not Hardhat's own option, which it also turns on wherever CI is set: scripts there rely on the usual output.
      if (process.argv.includes("--show-stack-traces") && error instanceof Error) reporter.note(error.stack ?? "");
      const message = briefly(error);
      reporter.note(`Error: ${message}`);
      if (args.json) await print(stringifyJson({ error: message }, 2));
      process.exitCode = 1;
      return undefined;
    }
  };
}

function print(output: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(`${output}\n`, resolve));
}
