// Lets `npm start` and `npm test` work in a fresh clone, by installing and building what is missing.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { npm, root } from "./run.mjs";

const has = (path) => existsSync(join(root, path));

if (!has("node_modules/hardhat") || !has("node_modules/node/bin")) npm("ci");
else if (!has("src/bindings/index.ts")) npm("run", "prepare");
