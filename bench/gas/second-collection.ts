// examples/pets.csv on a chain where another collection, with other labels, has deployed the shared code.
import { fileURLToPath } from "node:url";
import hre from "hardhat";
import { launch } from "../../src/chain/launch/index.js";
import { grouped, table } from "../../src/common/text.js";
import { importCollection } from "../../src/import/index.js";
import { connect } from "../../src/plugin/connection.js";
import type { Bill } from "../../src/rpc/sender/spending.js";
import { LOT_SIZE, standardCollection } from "./standard.js";

const PETS = fileURLToPath(new URL("../../examples/pets.csv", import.meta.url));

export async function measureSecondCollection(clone: boolean, network = "default"): Promise<Bill> {
  const { collection: pets } = await importCollection(PETS, { standard: "erc721" });
  const { signer, close } = await connect(hre, { signer: true, network });
  try {
    await launch("", standardCollection("erc721", LOT_SIZE), signer, { temporary: true, clone });
    return await launch("", pets, signer, { temporary: true, clone });
  } finally {
    await close();
  }
}

/** The gas of each step, with and without `--clone`. */
export async function secondCollectionTable(chain: string, network: string): Promise<string> {
  const rows = [[`The pets as a second collection on ${chain}`, "Gas"]];
  for (const clone of [false, true]) {
    const { gasUsed, steps } = await measureSecondCollection(clone, network);
    rows.push([clone ? "With --clone" : "Without --clone", grouped(gasUsed)]);
    rows.push(...steps.map((step) => [`  ${step.step}`, grouped(step.gasUsed)]));
  }
  return table(rows);
}
