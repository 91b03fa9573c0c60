import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readFolder, writeFolder } from "../collection/folder.js";
import { TraitkitError } from "../common/errors.js";
import { writeAtomically } from "../common/files.js";
import { completed, PACKAGE_ROOT, readManifest, specOf, type Manifest } from "./manifest.js";
import { givenSource, sourceOf } from "./source.js";

const STARTER = "collections/starter";
const CONFIG = "hardhat.config.ts";

/** A project's files, and where the package has each. npm would leave .gitignore and .npmrc out of the package. */
const FILES: Record<string, string> = {
  ".gitignore": "template/gitignore",
  ".npmrc": "template/npmrc",
  "README.md": "template/README.md",
  "contracts/MyCollection.sol": "template/contracts/MyCollection.sol",
  [CONFIG]: `template/${CONFIG}`,
  "scripts/deploy.ts": "template/scripts/deploy.ts",
  "test/MyCollection.test.ts": "template/test/MyCollection.test.ts",
  "tools/install.mjs": "tools/install.mjs",
  "tools/run.mjs": "tools/run.mjs",
  "tsconfig.json": "template/tsconfig.json",
};

/** What `init` did, in lines for the user. */
export interface Made {
  written: string[];
  kept: string[];
  notes: string[];
}

/** Makes a collection's project in `target`. Every refusal comes before the first write. */
export async function initProject(target: string, from?: string): Promise<Made> {
  const parts = [...Object.keys(FILES), STARTER];
  for (const part of parts) requireFolder(dirname(resolve(target, part)));
  const dir = realPathOf(resolve(target));
  if (dir === resolve(PACKAGE_ROOT)) {
    throw new TraitkitError("this is Traitkit's own folder. Name another: traitkit init ../my-collection");
  }
  const found = readManifest(dir);
  const before: Manifest = found?.manifest ?? { name: packageName(dir), private: true };
  if (before.type !== "module") requireNoCommonJs(dir);
  const source =
    from === undefined ? (specOf(before, "traitkit") ?? sourceOf(PACKAGE_ROOT, dir)) : givenSource(from, dir);
  const { manifest, kept } = completed(before, source);
  const made: Made = { written: [], kept, notes: [] };

  for (const part of parts) {
    // A config in another language would be hidden by this one.
    const names = part === CONFIG ? [part, ...["js", "mjs", "cjs"].map((end) => `hardhat.config.${end}`)] : [part];
    const existing = names.find((name) => lstatSync(join(dir, name), { throwIfNoEntry: false }) !== undefined);
    const origin = FILES[part];
    if (existing !== undefined) {
      made.kept.push(existing);
      made.notes.push(...adviceOn(part, join(dir, existing)));
      continue;
    }
    if (origin === undefined)
      await writeFolder(join(dir, part), await readFolder(join(PACKAGE_ROOT, "template", part)));
    else await writeAtomically(join(dir, part), readFileSync(join(PACKAGE_ROOT, origin), "utf8"));
    made.written.push(part);
  }

  if (JSON.stringify(manifest) === JSON.stringify(before)) made.kept.push("package.json");
  else {
    const path = realPathOf(join(dir, "package.json"));
    await writeAtomically(path, `${JSON.stringify(manifest, null, found?.indent ?? 2)}\n`);
    const change =
      found === undefined ? "" : `, adding what it lacked${before.type === "module" ? "" : ' and "type": "module"'}`;
    made.written.push(`package.json${change}`);
  }
  made.notes.unshift(`The project depends on Traitkit as "${specOf(manifest, "traitkit")}".`);
  return made;
}

/** What a file that was kept must gain for the project to work. */
function adviceOn(part: string, path: string): string[] {
  if (part !== CONFIG && part !== ".gitignore") return [];
  const text = existsSync(path) && statSync(path).isFile() ? readFileSync(path, "utf8") : "";
  const model = join(PACKAGE_ROOT, FILES[part] ?? "");
  if (part === CONFIG) {
    return text.includes("traitkit/hardhat")
      ? []
      : [`Add the plugin and its compilerSettings to ${basename(path)}, as in ${model}.`];
  }
  const linesOf = (content: string): string[] => content.split("\n").map((line) => line.trim().replace(/^\/|\/$/g, ""));
  const lacking = linesOf(readFileSync(model, "utf8")).filter((line) => line !== "" && !linesOf(text).includes(line));
  return lacking.length === 0 ? [] : [`Add to .gitignore: ${lacking.join(" ")}`];
}

function requireFolder(path: string): void {
  if (dirname(path) !== path) requireFolder(dirname(path));
  if (lstatSync(path, { throwIfNoEntry: false }) === undefined) return;
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory() === true) return;
  throw new TraitkitError(`${path} is not a folder, and the project needs one there. Nothing was written.`);
}

/** Hardhat 3 needs `"type": "module"`, which changes how Node reads every .js file of the package. */
function requireNoCommonJs(dir: string): void {
  const script = existsSync(dir) ? findScript(dir) : undefined;
  if (script === undefined) return;
  throw new TraitkitError(
    `Hardhat 3 needs "type": "module" in package.json, which could break ${script}. Set that yourself, or make the ` +
      "project in a folder of its own: traitkit init my-collection. Nothing was written.",
  );
}

function findScript(dir: string): string | undefined {
  for (const entry of readdirSync(dir, { withFileTypes: true })) {
    const path = join(dir, entry.name);
    if (entry.isFile() && entry.name.endsWith(".js")) return path;
    const isOwnFolder = entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name);
    const script = isOwnFolder && !existsSync(join(path, "package.json")) ? findScript(path) : undefined;
    if (script !== undefined) return script;
  }
  return undefined;
}

/** npm reads a relative `file:` path from the real folder, not from a link to it. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

/** A package of Traitkit's own name would import itself. */
function packageName(dir: string): string {
  const name = (
    basename(dir)
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? []
  ).join("-");
  return name === "" || name === "traitkit" ? "my-collection" : name;
}
