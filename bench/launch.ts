import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { writeFolder } from "../src/collection/folder.js";
import type { Standard } from "../src/collection/config.js";
import { standardCollection } from "./gas/standard.js";
import { meter } from "./usage.mjs";

export interface LaunchMeasurement {
  seconds: number;
  peakMb: number;
  transactions: number;
  gasUsed: number;
}

const CLI = fileURLToPath(new URL("../node_modules/hardhat/dist/src/cli.js", import.meta.url));
const PRINT_PEAK = meter('process.on("exit",()=>console.error("peak",usage().maxRSS))');

/** Times the whole `nft launch` command on the embedded chain, whose memory is therefore counted too. */
export async function measureLaunch(dir: string): Promise<LaunchMeasurement> {
  const start = performance.now();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    "--import",
    PRINT_PEAK,
    CLI,
    "nft",
    "launch",
    dir,
    "--json",
  ]);
  const { transactions, gasUsed } = JSON.parse(stdout) as LaunchMeasurement;
  return {
    seconds: (performance.now() - start) / 1000,
    peakMb: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024,
    transactions,
    gasUsed,
  };
}

/** The same for `tokens` tokens of the standard collection. */
export async function measureStandardLaunch(tokens: number, standard: Standard): Promise<LaunchMeasurement> {
  const dir = await mkdtemp(join(tmpdir(), "traitkit-bench-"));
  try {
    await writeFolder(dir, standardCollection(standard, tokens));
    return await measureLaunch(dir);
  } finally {
    await rm(dir, { recursive: true });
  }
}
