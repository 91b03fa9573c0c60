import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { shellCommandsOf } from "./commands.js";
import { type Page, problem } from "./pages.js";

/** Where a page's samples are compiled, as if it were the reader's project. */
export function projectOf(scratch: string, page: Page): string {
  const dir = join(scratch, page.path);
  mkdirSync(dir, { recursive: true });
  return dir;
}

/**
 * Runs the page's own `nft types ... --out <dir>` commands, with `<dir>` inside the page's project. A sample can
 * therefore import only the generated files that its page tells the reader to make.
 */
export function generateTypes(scratch: string, page: Page): string[] {
  // The guide for games makes its own folder first. It has no sample, and e2e/games runs all of its commands.
  if (page.path === "docs/games.md") return [];
  return shellCommandsOf(page)
    .filter(({ verb, args }) => verb === "types" && args.includes("--out"))
    .flatMap(({ line, args }) => {
      const moved = args.map((arg, index) => (args[index - 1] === "--out" ? join(projectOf(scratch, page), arg) : arg));
      const { status, stderr } = spawnSync("npx", ["hardhat", "nft", "types", ...moved], { encoding: "utf8" });
      return status === 0 ? [] : problem(page, line, `"nft types" failed: ${stderr}`);
    });
}
