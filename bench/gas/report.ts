import { writeFile } from "node:fs/promises";
import hre from "hardhat";
import { PRESETS } from "../../src/chain/contracts.js";
import { STANDARDS } from "../../src/collection/config.js";
import { grouped, table } from "../../src/common/text.js";
import { compileSolady, measureSlots, REFERENCE } from "./baselines.js";
import { chartSvg } from "./chart.js";
import { DECK_ROWS, measureDeck, type DeckRows } from "./deck.js";
import { measureHosted, measurePreset } from "./presets.js";
import { secondCollectionTable } from "./second-collection.js";
import type { GasRows } from "./standard.js";
import { BARE, measureBare, measurePresetTransfers, type TransferRows } from "./transfers.js";

const ROWS: Record<keyof GasRows, string> = {
  loadEach: "Load 8 traits, per token",
  mintAndLoadEach: "Mint in lots of 20 and load, per token",
  setTrait: "setTrait over an earlier value",
  setEight: "8 traits of one token in one call",
  setList: "One trait, 100 tokens, different values",
  rangeEach: "One value across a range, per token",
  columnRangeEach: "The same in its own column",
  mintForShort: "mintFor, 13-byte blueprint",
  mintForCid: "mintFor, 46-byte CID",
  deployment: "Deploy the token contract",
  tokenUri: "tokenURI (a view)",
  getTraitValue: "getTraitValue, cold, execution only",
};

/** What a new storage word and a byte of code cost, and the bits of the standard collection's traits. */
const CHAINS = {
  osaka: { network: "default", word: 22_100, byte: 216 },
  amsterdam: { network: "amsterdam", word: 102_920, byte: 1_546 },
};
const BITS = 48;

const shown = (gas: number | undefined): string => (gas === undefined ? "" : grouped(Math.round(gas)));

/** Prints the gas tables. `chart` is where to write the README's chart. */
export async function reportGas(chart?: string): Promise<void> {
  const solady = compileSolady();
  for (const [name, { network, word, byte }] of Object.entries(CHAINS)) {
    const ours = [];
    for (const standard of STANDARDS) ours.push(await measurePreset(standard, network));
    const columns = [name === "osaka" ? REFERENCE : {}, await measureSlots(network), ...ours];
    const rows = Object.entries(ROWS).map(([row, label]) => [
      label,
      ...columns.map((column) => shown(column[row as keyof GasRows])),
    ]);
    console.log(`\n${table([[`Gas on ${name}`, "Reference", "Slot per trait", ...STANDARDS], ...rows])}`);

    const [erc721, erc721a] = ours as [GasRows, GasRows];
    const floor = (word * BITS) / 256;
    const above = Math.round((100 * erc721.loadEach) / floor - 100);
    console.log(
      `The floor for a load is ${shown(floor)} in storage (ours is ${above}% above it), and ${shown((byte * BITS) / 8)} as code.`,
    );
    const hosted = await measureHosted(network);
    console.log(`A hosted ERC-1155: setTrait ${shown(hosted.setTrait)}, a range ${shown(hosted.rangeEach)} per token.`);

    const decks = [await measureDeck("erc721", network), await measureDeck("erc721a", network)] as const;
    if (chart !== undefined && name === "osaka") await writeFile(chart, chartOf(erc721, erc721a, decks[0]));
    const deckRows = Object.entries(DECK_ROWS).map(([row, label]) => [
      label,
      ...decks.map((deck) => shown(deck[row as keyof DeckRows])),
    ]);
    console.log(`\n${table([[`The deck on ${name}`, "erc721", "erc721a"], ...deckRows])}`);

    const tokens: [string, TransferRows][] = [];
    for (const standard of STANDARDS) {
      tokens.push([PRESETS[standard], await measurePresetTransfers(standard, network)]);
      tokens.push([
        `  bare ${standard === "erc721a" ? "ERC721A" : "OpenZeppelin"}`,
        await measureBare(BARE[standard], standard, network),
      ]);
      if (standard !== "erc721a")
        tokens.push(["  bare Solady", await measureBare(solady[standard], standard, network)]);
    }
    const lines = tokens.map(([label, gas]) => [
      label,
      shown(gas.mintEach),
      shown(gas.transfer),
      shown(gas.safeTransfer),
    ]);
    console.log(`\n${table([[`Tokens on ${name}`, "Mint, per token", "transferFrom", "safeTransferFrom"], ...lines])}`);
    console.log(`\n${await secondCollectionTable(name, network)}`);
  }

  const sizes = [];
  for (const name of Object.values(PRESETS))
    sizes.push(`${name} ${grouped((await hre.artifacts.readArtifact(name)).deployedBytecode.length / 2 - 1)}`);
  console.log(`\nCode size, of 24,576 bytes: ${sizes.join(", ")}.`);
}

function chartOf(erc721: GasRows, erc721a: GasRows, deck: DeckRows): string {
  const bar = (row: keyof GasRows, gas = erc721, suffix = "") => ({
    label: ROWS[row] + suffix,
    ours: gas[row] ?? 0,
    reference: REFERENCE[row] ?? 0,
  });
  return chartSvg([
    { ...bar("loadEach"), label: "Load 8 fixed traits, per token", ours: deck.loadEach },
    { ...bar("loadEach"), label: "Load 8 changeable traits, per token" },
    bar("mintAndLoadEach", erc721a, " (ERC721A)"),
    bar("mintAndLoadEach", erc721, " (ERC-721)"),
    bar("rangeEach"),
    bar("setList"),
    bar("setTrait"),
  ]);
}
