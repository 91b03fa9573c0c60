// Runs after an install, under the Node 24 that is pinned as a devDependency.
import { spawnSync } from "node:child_process";
import { npm, root } from "./run.mjs";

// npm under Node 20 skips Hardhat's native EVM without a word. Installing again under this Node brings it in.
const probe = spawnSync(process.execPath, ["-e", "require('@nomicfoundation/edr')"], { cwd: root });
if (probe.status !== 0) npm("install", "--no-save", "--ignore-scripts");

npm("run", "build");
