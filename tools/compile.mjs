// Compiles the contracts that one job needs: `node tools/compile.mjs start`, or `package`.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { has, modernNode, root } from "./run.mjs";

const all = readdirSync(join(root, "contracts"), { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".sol"));

/** These take most of the compiler's time, and no `nft` command needs one before it deploys it, and builds it then. */
const LATER =
  /^(presets\/(DynamicERC721A|DynamicERC1155|GameCurrency)|clones\/|drop\/|market\/|vouchers\/|minting\/MintForProxy)/;
const shipped = all.filter((file) => !file.startsWith("examples/"));

const JOBS = {
  start: {
    files: shipped.filter((file) => !LATER.test(file)),
    note: "Compiling the ERC-721 preset and the renderer. The first time takes about half a minute.",
  },
  package: { files: shipped, note: "Compiling the contracts. The first time takes about a minute." },
};

const { files, note } = JOBS[process.argv[2]];
if (!has("artifacts")) console.error(note);
const hardhat = join(root, "node_modules/hardhat/dist/src/cli.js");
const args = [hardhat, "build", "--quiet", ...files.map((file) => `contracts/${file}`)];
process.exitCode = spawnSync(modernNode(), args, { cwd: root, stdio: ["ignore", 2, 2] }).status ?? 1;
