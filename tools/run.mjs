import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const has = (path) => existsSync(join(root, path));

/** A Node that can run Hardhat, if there is one yet. */
export function modernNode() {
  const pinned = join("node_modules", "node", "bin", process.platform === "win32" ? "node.exe" : "node");
  if (has(pinned)) return join(root, pinned);
  return parseInt(process.versions.node) >= 22 ? process.execPath : undefined;
}

/** Runs npm in the project. Its output goes to standard error, or with "pipe" into the result. */
export function tryNpm(args, output = 2) {
  return spawnSync(modernNode() ?? process.execPath, [process.env.npm_execpath, ...args], {
    cwd: root,
    // An install runs install.mjs again. The variable keeps that run from starting another install.
    env: { ...process.env, INSTALLING_IN: root, npm_config_dry_run: "false" },
    stdio: ["ignore", output, 2],
    encoding: "utf8",
  });
}

/** Runs npm in the project, and exits if it fails. */
export function npm(...args) {
  const { status } = tryNpm(args);
  if (status !== 0) process.exit(status ?? 1);
}
