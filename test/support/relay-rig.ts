import { setTimeout as sleep } from "node:timers/promises";
import { toBeHex, type Signer } from "ethers";
import { DynamicERC721__factory } from "../../src/bindings/factories/presets/DynamicERC721__factory.js";
import { writeRecord } from "../../src/chain/deployment-record.js";
import { writeFolder } from "../../src/collection/folder.js";
import { listOf, sampleCollection, scratchDir } from "./formats.js";
import { jsonIn, launchInline } from "./launch.js";

export const RELAY_TRAITS = {
  Class: listOf(["Ranger", "Mage", "Monk"]),
  Level: {
    dataType: { type: "decimal", minValue: 0, maxValue: 999 },
    traitkit: { displayType: "number", displayMax: 999 },
  },
};

/** Launches tokens 1 to `count`, all at level 1, from a folder with a deployment record. */
export async function launchForRelay(signer: Signer, count: number, config: object = {}) {
  const ids = Array.from({ length: count }, (_, index) => index + 1);
  const tokens = ids.map((id) => ({ id, traits: { Class: id % 2 === 0 ? "Mage" : "Ranger", Level: 1 } }));
  const collection = sampleCollection({ traits: RELAY_TRAITS, tokens, config });
  const { record, address } = await launchInline(collection, signer);
  const dir = scratchDir();
  await writeFolder(dir, collection);
  await writeRecord(dir, record);
  const contract = DynamicERC721__factory.connect(address, signer);
  const level = collection.document.traits[1]!.key;
  return {
    dir,
    record,
    address,
    collection,
    contract,
    ids,
    level,
    setLevel: (id: number, value: number) => contract.setTrait(id, level, toBeHex(value, 32)),
    setLevels: (first: number, last: number, value: number) =>
      contract.setTraitRangeUniform(level, first, last, toBeHex(value, 32)),
    /** The token's JSON at the newest block. */
    json: async (id: number | bigint) => jsonIn(await contract.tokenURI(id)),
  };
}
export type RelayRig = Awaited<ReturnType<typeof launchForRelay>>;

/** Waits until `check` stops throwing, and after a minute lets it throw. */
export async function eventually(check: () => unknown, everyMs = 10): Promise<void> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(everyMs)) {
    try {
      return void (await check());
    } catch {
      continue;
    }
  }
  await check();
}
