import { readFile } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { Compiled } from "../chain/contracts.js";
import { TraitkitError } from "../common/errors.js";
import { QUICK_PROFILE } from "./compiler.js";

/**
 * Finds the project's contracts by name, for a launch. It builds the one that is asked for, and nothing else, with the
 * production profile. So neither a stale artifact nor one that the tests left is ever deployed.
 *
 * @example await launchCollection("collections/mine", signer, { contracts: ownContracts(hre) });
 */
export function ownContracts(hre: HardhatRuntimeEnvironment): (name: string) => Promise<Compiled | undefined> {
  return async (name) => {
    const files = await filesDefining(hre, name.slice(name.lastIndexOf(":") + 1));
    if (files.length === 0) return undefined;
    await build(hre, files, name);
    return (await hre.artifacts.artifactExists(name)) ? hre.artifacts.readArtifact(name) : undefined;
  };
}

/** The project's files that declare the contract, or else those that it builds from npm packages. */
async function filesDefining(hre: HardhatRuntimeEnvironment, name: string): Promise<string[]> {
  const roots = await hre.solidity.getRootFilePaths();
  const fromPackages = roots.filter((root) => root.startsWith("npm:"));
  const defining: string[] = [];
  for (const root of roots.filter((each) => !fromPackages.includes(each))) {
    const declared = (await readFile(root, "utf8")).matchAll(/\bcontract\s+(?=([\w$]+))/g);
    if ([...declared].some(([, found]) => found === name)) defining.push(root);
  }
  return defining.length > 0 ? defining : fromPackages;
}

async function build(hre: HardhatRuntimeEnvironment, files: string[], name: string): Promise<void> {
  const options = { buildProfile: launchProfile(hre), quiet: true };
  // A build with nothing to do would still write every typechain binding anew.
  const jobs = await hre.solidity.getCompilationJobs(files, options);
  if (jobs.success && jobs.compilationJobsPerFile.size === 0) return;

  console.error(`Compiling ${name} for the chain.`);
  // Even a quiet build prints, and standard output belongs to the command's result.
  const { log } = console;
  console.log = console.error;
  const result = await hre.solidity.build(files, options).finally(() => (console.log = log));
  if (!hre.solidity.isSuccessfulBuildResult(result)) throw new TraitkitError(result.formattedReason);
  if ([...result.values()].some((file) => "errors" in file)) throw new TraitkitError(`${name} does not compile.`);
  await hre.artifacts.clearCache();
}

/** The profile that `hardhat verify` repeats, unless the user names another that is fit for a chain. */
function launchProfile({ globalOptions, userConfig, config }: HardhatRuntimeEnvironment): string {
  const named: string | undefined = globalOptions.buildProfile;
  if (named !== undefined && named !== QUICK_PROFILE) return named;
  // Where the config has no production profile, Hardhat makes one up, without the settings that a preset needs.
  const { solidity } = userConfig;
  const isDeclared = typeof solidity === "object" && "profiles" in solidity && "production" in solidity.profiles;
  // Two profiles with the same compilers give the same code, and the default one has it built already.
  const [usual, production] = ["default", "production"].map((profile) => {
    const { compilers, overrides } = config.solidity.profiles[profile] ?? {};
    return { compilers, overrides };
  });
  return isDeclared && !isDeepStrictEqual(usual, production) ? "production" : "default";
}
