import type { ArgumentType } from "hardhat/types/arguments";
import type { HardhatRuntimeEnvironmentHooks } from "hardhat/types/hooks";
import type { Task } from "hardhat/types/tasks";
import { TraitkitError } from "../common/errors.js";

/**
 * Hardhat prints help, and refuses a missing argument, before any action runs and in its own terms. This puts both in
 * the user's. It acts only on `hardhat nft ...`, so a script that runs a task finds it as it was declared.
 */
export const plainCommandLine: Partial<HardhatRuntimeEnvironmentHooks> = {
  async created(_, hre) {
    if (!process.argv.includes("nft")) return;
    for (const task of hre.tasks.getTask("nft").subtasks.values()) {
      if (hre.globalOptions.help) nameValues(task);
      else explainMissing(task, hre);
    }
  },
};

// Help shows an option's type as its value, and runs nothing.
function nameValues({ options }: Task): void {
  for (const option of options.values()) if (option.type.startsWith("STRING")) option.type = "value" as ArgumentType;
}

function explainMissing(task: Task, hre: Parameters<HardhatRuntimeEnvironmentHooks["created"]>[1]): void {
  const required = task.positionalArguments.filter(({ defaultValue }) => defaultValue === undefined);
  for (const argument of required) argument.type = "STRING_WITHOUT_DEFAULT" as ArgumentType;
  const run = task.run.bind(task);
  task.run = async (args = {}) => {
    const missing = required.find(({ name }) => args[name] === undefined);
    if (missing === undefined) return run(args);
    const usage = [...task.id, ...required.map(({ name, isVariadic }) => `<${name}>${isVariadic ? "..." : ""}`)].join(
      " ",
    );
    const message = `<${missing.name}> is missing. ${missing.description}.\nUsage: npx hardhat ${usage} (--help lists the flags)`;
    const { command } = await import("./command.js");
    return command(() => Promise.reject(new TraitkitError(message)))({ json: args.json === true }, hre);
  };
}
