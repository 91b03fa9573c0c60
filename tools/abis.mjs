// Writes src/abis/ from the artifacts of a whole build: `npm run abis`. With --check it only compares.
// The files are committed, because `npm start` loads them and compiles only some of the contracts.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { ErrorFragment } from "ethers";
import { root } from "./run.mjs";

const PRESETS = { erc721Abi: "DynamicERC721", erc721aAbi: "DynamicERC721A", erc1155Abi: "DynamicERC1155" };
const COMPANIONS = {
  currencyAbi: "presets/GameCurrency",
  dropSaleAbi: "drop/DropSale",
  vouchersAbi: "vouchers/TraitVouchers",
};
/** Between them, these have every error of the presets and of the contracts that a launch deploys beside one. */
const ERROR_SOURCES = [
  ...Object.values(PRESETS).map((name) => `presets/${name}`),
  ...["deck/DeckLoader", "minting/NumberedSeries", "metadata/TraitRenderer", "minting/BlueprintDecoder"],
  ...["art/LayerPainter", "safe/FileSequencer"],
];

function abiOf(path) {
  return JSON.parse(readFileSync(join(root, `artifacts/contracts/${path}.sol/${basename(path)}.json`), "utf8")).abi;
}
const linesOf = (path) =>
  abiOf(path).map((item) => JSON.stringify(item, (key, value) => (key === "internalType" ? undefined : value)));
const list = (lines) => `[\n${lines.map((line) => `  ${line},\n`).join("")}]`;

const shared = linesOf("presets/DynamicCollection");
const presets = Object.entries(PRESETS).map(([name, contract]) => {
  const all = linesOf(`presets/${contract}`);
  const own = all.filter((line) => !shared.includes(line));
  const isSuperset = all.length === shared.length + own.length;
  const abi = isSuperset ? `/* @__PURE__ */ extended(${list(own)} as const)` : `${list(all)} as const`;
  return `/** The ABI of ${contract}. */\nexport const ${name} = ${abi};\n`;
});
const companions = Object.entries(COMPANIONS).map(
  ([name, path]) => `/** The ABI of ${basename(path)}. */\nexport const ${name} = ${list(linesOf(path))} as const;\n`,
);
const errors = ERROR_SOURCES.flatMap(abiOf)
  .filter(({ type }) => type === "error")
  .map((error) => JSON.stringify(ErrorFragment.from(error).format()));

const files = {
  "index.ts": [
    `/** What all presets share: traits, roles, royalties and metadata. */\nexport const collectionAbi = ${list(shared)} as const;\n`,
    "// A bundler drops an unused call that is marked as pure, but keeps an unused spread.\n" +
      "function extended<Own extends readonly object[]>(own: Own): readonly [...typeof collectionAbi, ...Own] {\n" +
      "  return [...collectionAbi, ...own];\n}\n",
    ...presets,
    ...companions,
  ],
  "errors.ts": [
    "/** Every error of the presets and of the contracts that a launch deploys beside one. */\n" +
      `export const ERROR_SIGNATURES = ${list([...new Set(errors)].sort())};\n`,
  ],
};
for (const [name, parts] of Object.entries(files)) {
  const path = join(root, "src/abis", name);
  const text = ['// Written by "npm run abis" from the compiled contracts. Do not edit.\n', ...parts].join("\n");
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (readFileSync(path, "utf8") !== text) {
    console.error(`src/abis/${name} differs from the compiled contracts. Run "npm run abis".`);
    process.exitCode = 1;
  }
}
