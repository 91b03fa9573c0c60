// Lets `hardhat test` use a build that takes seconds, while every other command keeps to the one for a chain.
import type { SolidityHooks } from "hardhat/types/hooks";
import type { TaskOverrideActionFunction } from "hardhat/types/tasks";
import { QUICK_PROFILE } from "./compiler.js";

const CODE_TOO_LARGE = ["5574", "3860"];

/** `hardhat test`. Gas figures mean something only for the real build, so a run that collects them keeps that. */
export const testQuickly: TaskOverrideActionFunction = async (args, { config, globalOptions, tasks }, runSuper) => {
  const wantsGas = globalOptions.gasStats || globalOptions.gasStatsJson !== undefined;
  if (!(QUICK_PROFILE in config.solidity.profiles) || args.noCompile === true || wantsGas) return runSuper(args);
  const noTests = config.solidity.splitTestsCompilation;
  await tasks.getTask("build").run({ defaultBuildProfile: QUICK_PROFILE, noTests });
  return runSuper({ ...args, noCompile: true });
};

/** The quick build is larger than the real one, so its size is nothing to warn of. */
export const hideQuickSizes: Partial<SolidityHooks> = {
  async getCompilationJobErrors(context, job, output, next) {
    const errors = await next(context, job, output);
    const isQuick = context.config.solidity.profiles[QUICK_PROFILE]?.compilers.includes(job.solcConfig) === true;
    return isQuick ? errors.filter(({ errorCode = "" }) => !CODE_TOO_LARGE.includes(errorCode)) : errors;
  },
};
