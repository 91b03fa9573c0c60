// `npx hardhat run scripts/update-traits.ts --network sepolia`: changes traits of the example heroes with the
// contract's own setters. Without --network it launches on the embedded chain first.
import type { ContractTransactionResponse } from "ethers";
import { DynamicERC721__factory } from "../src/bindings/index.js";
import { explained } from "../src/chain/reverts.js";
import { withLaunched, type OnChain } from "../src/plugin/launched.js";
import { encodeValue } from "../src/traits/codec.js";
import { findTrait } from "../src/traits/trait.js";
import { wordToHex } from "../src/traits/word.js";
import { dir, run } from "./run.js";

async function update({ collection, record, connection }: OnChain): Promise<void> {
  const heroes = DynamicERC721__factory.connect(record.token.address, connection.signer);
  const { traits } = collection.document;
  const [level, weapon] = [findTrait(traits, "Level"), findTrait(traits, "Weapon")];
  const sling = wordToHex(encodeValue(weapon, "Sling"));
  const levels = [10, 20, 30].map((value) => wordToHex(encodeValue(level, value)));

  async function send(what: string, sending: Promise<ContractTransactionResponse>): Promise<void> {
    const receipt = await (await explained(sending, traits)).wait();
    console.log(`${what}: ${receipt?.gasUsed} gas.`);
  }
  await send("A sling for hero 7", heroes.setTrait(7, weapon.key, sling));
  await send("New levels for heroes 2, 7 and 11", heroes.setTraitList(level.key, [2, 7, 11], levels));
  await send("Slings for heroes 20 to 40", heroes.setTraitRangeUniform(weapon.key, 20, 40, sling));
  await send("One more level for hero 7", heroes.adjustTrait(7, level.key, 1));
  console.log(`Hero 7 is at level ${BigInt(await heroes.getTraitValue(7, level.key))}.`);
}

await run((context) => withLaunched(dir, context, update, true));
