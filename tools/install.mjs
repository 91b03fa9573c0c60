// Installs the npm packages if any is missing, so that the npm scripts work in a fresh clone and under Node 20.
// Hardhat needs Node 22, so package.json pins a newer Node, which npm puts first on the PATH of its scripts.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { has, modernNode, npm, root } from "./run.mjs";

const read = (path) => JSON.parse(readFileSync(join(root, path), "utf8").trim());

function installMissing() {
  const { dependencies, devDependencies } = read("package.json");
  const paths = Object.keys({ ...dependencies, ...devDependencies }).map((name) => `node_modules/${name}`);
  if (paths.every(has) && modernNode() !== undefined) return;
  // Versions of npm write a lock file differently, so one that is complete is left as it is.
  const locked = has("package-lock.json") ? (read("package-lock.json").packages ?? {}) : {};
  console.error("Installing the npm packages, with the Node 24 that Hardhat runs on.");
  npm("install", "--no-audit", "--no-fund", ...(paths.every((path) => path in locked) ? ["--no-save"] : []));
}

/** npm under Node 20 skips Hardhat's native EVM without a word. Installing again under a newer Node brings it in. */
function mendEvm() {
  const node = modernNode();
  if (node === undefined || !has("node_modules/@nomicfoundation/edr")) return;
  const probe = spawnSync(node, ["-e", "require('@nomicfoundation/edr')"], { cwd: root });
  if (probe.status === 0) return;
  console.error("Adding Hardhat's native EVM, which npm leaves out under Node 20.");
  npm("install", "--no-save", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund");
}

// npm sets NODE_ENV to production when it is told to leave the devDependencies out.
if (process.env.INSTALLING_IN !== root && process.env.NODE_ENV !== "production") installMissing();
mendEvm();
