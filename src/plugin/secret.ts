import { configVariable } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";

/** From the environment or the keystore. There is no flag for a secret: a command line ends up in histories and logs. */
export async function secretOf(hre: HardhatRuntimeEnvironment, name: string): Promise<string | undefined> {
  const variable = configVariable(name, { default: "" });
  const fromEnvironment = async (): Promise<string> => process.env[name] ?? "";
  const value = await hre.hooks.runHandlerChain("configurationVariables", "fetchValue", [variable], fromEnvironment);
  return value.trim() || undefined;
}
