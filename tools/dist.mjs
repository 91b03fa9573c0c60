// Compiles src/ into dist/, which is what the package ships.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

rmSync("dist", { recursive: true, force: true });
const tsc = fileURLToPath(import.meta.resolve("typescript/bin/tsc"));
const { status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

// Typechain cannot be told to leave a contract out. Its indexes name one contract or folder a line.
const UNSHIPPED = ["examples"];
for (const dir of ["dist/bindings", "dist/bindings/factories"]) {
  for (const folder of UNSHIPPED) rmSync(`${dir}/${folder}`, { recursive: true, force: true });
  for (const index of [`${dir}/index.js`, `${dir}/index.d.ts`]) {
    const lines = readFileSync(index, "utf8").split("\n");
    const isShipped = (line) =>
      !UNSHIPPED.some((folder) => line.includes(`/${folder}/`) || line.includes(`{ ${folder} }`));
    writeFileSync(index, lines.filter(isShipped).join("\n"));
  }
}

// npm does this when it installs the package, but a project that links this folder sees each new build as it is.
for (const path of Object.values(JSON.parse(readFileSync("package.json", "utf8")).bin ?? {})) chmodSync(path, 0o755);
