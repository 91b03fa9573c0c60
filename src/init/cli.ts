#!/usr/bin/env node
// The `traitkit` binary. It runs before a project has Hardhat or a newer Node, so it needs only Node 20.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { messageOf, TraitkitError } from "../common/errors.js";
import { inert, quote } from "../common/text.js";
import { ownManifest } from "./manifest.js";
import { initProject, type Made } from "./project.js";

const USAGE = `Usage: traitkit init [dir] [--from <source>]

Makes a collection's own Hardhat project in dir, or in the current folder. It overwrites nothing.

  --from <source>  Depend on Traitkit by this tarball, folder, git URL or version,
                   in place of the one that it was installed from
  --version        Print Traitkit's version

Every other command runs in that project: npx hardhat nft --help`;

async function run(): Promise<string> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { from: { type: "string" }, help: { type: "boolean", short: "h" }, version: { type: "boolean" } },
  });
  const [verb, dir = ".", ...more] = positionals;
  if (values.version === true) return ownManifest().version;
  if (values.help === true || verb === undefined) return USAGE;
  if (verb !== "init") throw new TraitkitError(`there is no command ${quote(verb)}.\n\n${USAGE}`);
  if (more.length > 0) throw new TraitkitError("init takes one folder. Put a name with spaces in quotes.");
  return report(dir, await initProject(dir, values.from));
}

function report(dir: string, { written, kept, notes }: Made): string {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [[title, ...lines].join("\n  ")] : [];
  const enter = resolve(dir) === process.cwd() ? [] : [`cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}`];
  return [
    ...section("Wrote:", written),
    ...section("Kept as it was:", kept),
    ...notes,
    ...section("Next:", [...enter, "npm start   # installs, builds, and launches on the embedded chain", "npm test"]),
  ].join("\n\n");
}

try {
  console.log(inert(await run()));
} catch (error) {
  console.error(inert(`Error: ${messageOf(error)}`));
  process.exitCode = 1;
}
