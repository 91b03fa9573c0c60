// Moonbirds with their pictures on chain, from a copy of the CC0 repository proofxyz/moonbirds-assets.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { JsonRpcSigner } from "ethers";
import hre from "hardhat";
import { readPaintedFolder } from "../../src/art/paint.js";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { launch } from "../../src/chain/launch/index.js";
import { tokenUriGas } from "../../src/chain/presentation/view-bounds.js";
import type { Collection } from "../../src/collection/collection.js";
import type { ArtConfig } from "../../src/collection/config.js";
import { writeFolder } from "../../src/collection/folder.js";
import { paintedUri, type Painting } from "../../src/collection/painting.js";
import { valueShown, type Token } from "../../src/collection/token.js";
import { grouped, table } from "../../src/common/text.js";
import { importCollection } from "../../src/import/index.js";
import { connect } from "../../src/plugin/connection.js";

const BACKGROUNDS = {
  Blue: "#99ceff",
  "Cosmic Purple": "#19005d",
  "Enlightened Purple": "#7270fa",
  "Glitch Red": "#ff0000",
  Gray: "#ced4d9",
  Green: "#95dbad",
  "Jade Green": "#53e149",
  Pink: "#fcb5db",
  Purple: "#aba3ff",
  Yellow: "#f5cd71",
};
const GRADIENTS = ["Cosmic Purple", "Enlightened Purple", "Jade Green"].map(
  (label) => [label, `layers/Gradients/${label.split(" ")[0]}.png`] as const,
);
const ART: ArtConfig = {
  mode: "onchain",
  layers: [
    { trait: "Background", values: BACKGROUNDS },
    { trait: "Background", values: Object.fromEntries(GRADIENTS) },
    { file: "layers/Body/{trait:Body} - {trait:Feathers}.png" },
    ...["Eyes", "Beak", "Eyewear", "Headwear", "Outerwear"].map((name) => ({
      file: `layers/${name}/{trait:${name}}.png`,
    })),
  ],
};

/** The birds whose `tokenURI` is measured: those with the longest pictures. */
const MEASURED = 5;

/** Makes a collection folder in `dir` from `source`, which has moonbirds.json and layers/. */
export async function moonbirdsFolder(source: string, dir: string, fixed?: string): Promise<Collection> {
  const options = { firstId: 0n, standard: "erc721a", fixed } as const;
  const { collection } = await importCollection(join(source, "moonbirds.json"), options);
  cpSync(join(source, "layers"), join(dir, "layers"), { recursive: true });
  await writeFolder(dir, { ...collection, config: { ...collection.config, art: ART } });
  return readPaintedFolder(dir);
}

/** Launches the birds on a chain that has nothing of them, and gives the benchmark's rows with their targets. */
export async function measureMoonbirds(birds: Collection, signer: JsonRpcSigner) {
  const launched = await launch("", birds, signer, { temporary: true });
  const token = DynamicERC721__factory.connect(launched.address, signer);
  const sizeOf = (bird: Token): number =>
    paintedUri(birds.painting as Painting, (trait) => valueShown(bird, trait)).length;
  const longest = birds.tokens.map((bird) => ({ id: bird.id, size: sizeOf(bird) })).sort((a, b) => b.size - a.size);
  let dearest = 0;
  for (const { id } of longest.slice(0, MEASURED)) {
    const sent = await signer.sendTransaction({ ...(await token.tokenURI.populateTransaction(id)), gasLimit: 15e6 });
    dearest = Math.max(dearest, Number((await sent.wait())?.gasUsed));
  }
  const art = launched.steps.filter(({ step }) => /layers|LayerPainter/.test(step));
  const rows = [
    {
      name: "Moonbirds' layers, and their painter",
      gas: art.reduce((sum, step) => sum + Number(step.gasUsed), 0),
      most: 25e6,
    },
    { name: "The dearest Moonbird's tokenURI", gas: dearest, most: 5e6 },
    { name: "The bound for any combination of labels", gas: tokenUriGas(birds), most: 15e6 },
    { name: "All Moonbirds with their pictures, on ERC721A", gas: Number(launched.gasUsed), most: 85e6 },
  ];
  return { token, steps: launched.steps, rows };
}

/** The benchmark's table, from the data in `source`. */
export async function moonbirdsTable(source: string): Promise<string> {
  const dir = mkdtempSync(join(tmpdir(), "traitkit-bench-"));
  const { signer, close } = await connect(hre, { signer: true });
  try {
    const { rows } = await measureMoonbirds(await moonbirdsFolder(source, dir, "all"), signer);
    return table([
      ["Art on chain", "Gas", "Target"],
      ...rows.map(({ name, gas, most }) => [name, grouped(gas), grouped(most)]),
    ]);
  } finally {
    await close();
    rmSync(dir, { recursive: true });
  }
}
