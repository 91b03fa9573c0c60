import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import hre from "hardhat";
import { launch } from "../../src/chain/launch/index.js";
import { grouped, table } from "../../src/common/text.js";
import { importCollection, type ImportOptions } from "../../src/import/index.js";
import { connect } from "../../src/plugin/connection.js";
import { requireClose, sparseTokens } from "./estimates.js";
import { SOURCES } from "./sources.js";

async function check(path: string, options?: ImportOptions): Promise<void> {
  const { collection, report } = await importCollection(path, options);
  const connection = await connect(hre, { signer: true });
  const { gasUsed, steps } = await launch("", collection, connection.signer, { temporary: true }).finally(
    connection.close,
  );
  const gas = report.estimatedGas;
  const row = (part: string, estimate: number, labels: RegExp): string[] => {
    const taken = steps.filter(({ step }) => labels.test(step)).reduce((sum, step) => sum + step.gasUsed, 0n);
    return [`  ${part}`, grouped(estimate), grouped(taken)];
  };
  console.log(
    table([
      [path, "Estimate", "Launch"],
      row("deployment", gas.deploy, /^(Deploying|Settings)/),
      row("traits", gas.definitions, /^(Defining|Adding)/),
      row("labels", gas.labels, /^Storing labels/),
      row("per-token text", gas.text, /own text/),
      row("mints and first values", gas.mint + gas.traits, /^(Minting|Loading|Storing the deck|Attaching)/),
    ]),
  );
  console.log(`ok    ${requireClose(path, gas.total, Number(gasUsed))}`);
}

/** Checks the estimate of the chosen sources under `data`, and of `sparse.json`: 1,500 tokens with 150 sparse traits. */
export async function checkEstimates(data: string, isChosen: (path: string) => boolean): Promise<void> {
  for (const { path, options } of SOURCES) if (isChosen(path)) await check(join(data, path), options);
  if (!isChosen("sparse.json")) return;
  const work = mkdtempSync(join(tmpdir(), "traitkit-estimates-"));
  try {
    writeFileSync(join(work, "sparse.json"), JSON.stringify(sparseTokens(1500, 150)));
    await check(join(work, "sparse.json"));
  } finally {
    rmSync(work, { recursive: true });
  }
}
