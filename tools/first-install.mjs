// Makes node_modules in a fresh clone, in about a third of the time of `npm ci`.
//
// The lock file names no registry, so npm would fetch each package's list of versions only to learn where its archive
// is. This installs from a copy that says so. Every archive is still checked against the lock file's hash, and if the
// registry keeps its archives elsewhere, install.mjs goes on in the usual way.
import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { has, root, tryNpm } from "./run.mjs";

const read = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));

function lockWithArchives() {
  const registry = tryNpm(["config", "get", "registry"], "pipe").stdout.trim();
  const lock = read("package-lock.json");
  for (const [path, entry] of Object.entries(lock.packages)) {
    if (path === "") continue;
    const name = entry.name ?? path.split("node_modules/").at(-1);
    entry.resolved ??= `${registry.replace(/\/$/, "")}/${name}/-/${name.split("/").at(-1)}-${entry.version}.tgz`;
    // Under Node 20, npm would leave out Hardhat's native EVM, though it will run on the pinned Node.
    delete entry.engines;
  }
  return lock;
}

if (has("package-lock.json") && !has("node_modules")) {
  console.error("Installing the npm packages, with the Node 24 that Hardhat runs on.");
  const stage = join(root, "cache", "install");
  mkdirSync(stage, { recursive: true });
  writeFileSync(join(stage, "package.json"), JSON.stringify({ ...read("package.json"), scripts: {} }));
  writeFileSync(join(stage, "package-lock.json"), JSON.stringify(lockWithArchives()));
  if (has(".npmrc")) copyFileSync(join(root, ".npmrc"), join(stage, ".npmrc"));
  const { status } = tryNpm(["ci", "--prefix", stage, "--no-audit", "--no-fund"]);
  if (status === 0) renameSync(join(stage, "node_modules"), join(root, "node_modules"));
  rmSync(stage, { recursive: true });
}
