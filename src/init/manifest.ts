import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { at, messageOf, TraitkitError } from "../common/errors.js";
import { isMissing } from "../common/files.js";
import { conform } from "../common/schema.js";

/** Where this copy of Traitkit is, whether it runs from src/ or from dist/. */
export const PACKAGE_ROOT = fileURLToPath(new URL("../..", import.meta.url));

const texts = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({
  type: z.string().optional(),
  scripts: texts,
  dependencies: texts,
  devDependencies: texts,
  optionalDependencies: texts,
  allowScripts: z.record(z.string(), z.unknown()).optional(),
});

/** A package.json. */
export type Manifest = z.infer<typeof manifestSchema>;

/** What a project uses beside Traitkit. It gets the versions that Traitkit is built and tested with. */
const PACKAGES = [
  "@nomicfoundation/hardhat-toolbox-mocha-ethers",
  "@openzeppelin/contracts",
  "@types/chai",
  "@types/chai-as-promised",
  "@types/mocha",
  "@types/node",
  "chai",
  "ethers",
  "hardhat",
  "mocha",
  "node",
  "solc",
  "typescript",
];

const SCRIPTS = {
  prepare: "node tools/install.mjs",
  start: "node tools/install.mjs && hardhat run scripts/deploy.ts",
  test: "node tools/install.mjs && hardhat test",
};

/** What `npm init` writes when there is no test command. */
const NO_TEST = 'echo "Error: no test specified" && exit 1';

/** The folder's package.json and its indentation, if it has one. */
export function readManifest(dir: string): { manifest: Manifest; indent: string } | undefined {
  const path = join(dir, "package.json");
  let text: string;
  let json: unknown;
  try {
    text = readFileSync(path, "utf8").trim();
    json = JSON.parse(text);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw new TraitkitError(`${path} cannot be read (${messageOf(error)}). Nothing was written.`);
  }
  // Only checked: the schema's result has its keys in another order.
  at(path, () => conform(manifestSchema, json));
  return { manifest: json as Manifest, indent: /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  " };
}

export function ownManifest(): Manifest & { version: string } {
  return readManifest(PACKAGE_ROOT)?.manifest as Manifest & { version: string };
}

/** The version or source by which the manifest depends on a package. */
export function specOf(manifest: Manifest, name: string): string | undefined {
  return manifest.dependencies?.[name] ?? manifest.devDependencies?.[name] ?? manifest.optionalDependencies?.[name];
}

/** The manifest with what a project needs and it lacks. `kept` names its entries that differ from a new project's. */
export function completed(manifest: Manifest, source: string): { manifest: Manifest; kept: string[] } {
  const own = ownManifest();
  const kept: string[] = [];
  const keep = (what: string, found: string | undefined, wanted: string | undefined): boolean => {
    if (found !== undefined && found !== wanted) kept.push(`package.json, ${what}: a new project has "${wanted}"`);
    return found !== undefined;
  };

  const scripts = { ...manifest.scripts };
  if (scripts.test === NO_TEST) delete scripts.test;
  for (const [name, script] of Object.entries(SCRIPTS)) {
    if (!keep(`the ${name} script`, scripts[name], script)) scripts[name] = script;
  }

  const wanted = [...PACKAGES.map((name) => [name, specOf(own, name)] as const), ["traitkit", source] as const];
  const lacking = wanted.filter(([name, spec]) => !keep(`the version of ${name}`, specOf(manifest, name), spec));
  const devDependencies = Object.fromEntries(
    [...Object.entries(manifest.devDependencies ?? {}), ...lacking].sort(([a], [b]) => a.localeCompare(b, "en")),
  ) as Record<string, string>;

  const allowScripts = { node: true, esbuild: true, ...manifest.allowScripts };
  return { manifest: { ...manifest, type: "module", scripts, devDependencies, allowScripts }, kept };
}
