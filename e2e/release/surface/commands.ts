import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import type { HardhatPlugin } from "hardhat/types/plugins";
import type { Surface } from "./snapshot.js";

/**
 * The plugin's commands with their arguments, flags and defaults, and what the help of each binary names. `locate` gives
 * the file to run for a path under dist/.
 */
export async function commandSurface(root: string, plugin: HardhatPlugin, locate: (built: string) => string) {
  const surface: Surface = {};
  const { tasks } = await createHardhatRuntimeEnvironment({ plugins: [plugin] });
  const defaultOf = (value: unknown) => (value === undefined ? "" : `, by default ${JSON.stringify(value)}`);
  for (const [verb, { positionalArguments, options }] of tasks.getTask("nft").subtasks) {
    surface[`nft ${verb}`] = [
      `required arguments: ${positionalArguments.filter(({ defaultValue }) => defaultValue === undefined).length}`,
      ...positionalArguments.map(
        ({ name, type, isVariadic, defaultValue }, index) =>
          `argument ${index + 1} ${name}${isVariadic ? "..." : ""}: ${type}${defaultOf(defaultValue)}`,
      ),
      ...[...options.values()].map(
        ({ name, type, defaultValue }) => `option ${name}: ${type}${defaultOf(defaultValue)}`,
      ),
    ];
  }

  const { bin } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const [name, built] of Object.entries<string>(bin)) {
    const args = ["--import", "tsx", join(root, locate(built)), "--help"];
    const help = execFileSync(process.execPath, args, { encoding: "utf8" });
    surface[name] = help.match(new RegExp(`${name} \\w+( \\[\\w+\\])*|(?<=^ +)--[\\w-]+`, "gm")) ?? [];
  }
  return surface;
}
