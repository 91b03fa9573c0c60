import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import solc from "solc";
import type { Compiled } from "../../src/chain/contracts.js";
import { onChain } from "./presets.js";
import { gasOf, KEYS, labelNumber, lotsOf, range, TOKENS, word, WRITES, type GasRows } from "./standard.js";
import { deployMock } from "../../test/support/mocks.js";

/** OpenSea's ERC-7496 implementation (shipyard-core bb6a9a2), and Immutable's `Asset` for mintFor, on Osaka. */
export const REFERENCE: Partial<GasRows> = {
  loadEach: 204_349,
  mintAndLoadEach: 231_670,
  setTrait: 35_953,
  setEight: 108_202,
  setList: 844_366,
  rangeEach: 7_679,
  mintForShort: 105_396,
  mintForCid: 150_576,
};

/** As many first values as fit in a transaction under Glamsterdam's prices too. */
const BATCH = 100;

/** The same rows for our own one-slot-per-trait contract, at its best: batched mints and its bulk setters. */
export function measureSlots(network = "default"): Promise<GasRows> {
  return onChain(network, async ({ signer }) => {
    const token = await deployMock("SlotTraitsERC721", signer, "Slots", "SLOT");
    const deployment = Number((await token.deploymentTransaction()?.wait())?.gasUsed);
    await token.registerTraitKeys(KEYS);
    const [first = "", second = "", third = ""] = KEYS;

    let [mint, load] = [0, 0];
    for (const lot of lotsOf(TOKENS))
      mint += await gasOf(token.mintBatch(lot.to, lot.firstId, lot.lastId - lot.firstId + 1));
    for (const [trait, key] of KEYS.entries()) {
      for (let start = 0; start < TOKENS; start += BATCH) {
        load += await gasOf(
          token.setTraitRange(
            key,
            start,
            range(BATCH, start).map((id) => word(labelNumber(id, trait))),
          ),
        );
      }
    }
    const singles = [];
    for (const id of WRITES.singleIds)
      singles.push(await gasOf(token.setTrait(id, first, word(labelNumber(id, 0, 1)))));
    return {
      loadEach: load / TOKENS,
      mintAndLoadEach: (mint + load) / TOKENS,
      setTrait: Math.max(...singles),
      setEight: await gasOf(token.setTraits(WRITES.eight.id, KEYS, WRITES.eight.values)),
      setList: await gasOf(token.setTraitList(second, WRITES.list.ids, WRITES.list.values)),
      rangeEach: (await gasOf(token.setTraitRangeUniform(third, 0, TOKENS - 1, word(7)))) / TOKENS,
      deployment,
    };
  });
}

/** Compiled here and not with the project, because solc warns of each of Solady's assembly blocks. */
export function compileSolady(): Record<"erc721" | "erc1155", Compiled> {
  const read = (specifier: string): string => readFileSync(fileURLToPath(new URL(specifier, import.meta.url)), "utf8");
  const input = {
    language: "Solidity",
    sources: { main: { content: read("BareSolady.sol") } },
    settings: {
      evmVersion: "cancun",
      optimizer: { enabled: true, runs: 200 },
      outputSelection: { main: { "*": ["abi", "evm.bytecode.object"] } },
    },
  };
  const output = JSON.parse(
    solc.compile(JSON.stringify(input), {
      import: (path: string) => ({ contents: read(`../../node_modules/${path}`) }),
    }),
  );
  const compiled = (name: string): Compiled => ({
    abi: output.contracts.main[name].abi,
    bytecode: `0x${output.contracts.main[name].evm.bytecode.object}`,
  });
  return { erc721: compiled("BareSoladyERC721"), erc1155: compiled("BareSoladyERC1155") };
}
