import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { readFolder } from "../../src/collection/folder.js";
import { putFiles, scratchDir } from "../support/formats.js";
import { nft } from "../support/nft.js";
import { BLUE, CLEAR, GREEN, rawPng, RED, strip, WHITE } from "./support.js";

type Files = Record<string, string | Uint8Array>;

/** A generator's output, with a token for each set of traits. */
async function imported(tokens: Record<string, string>[], files: Files, flags: object = {}) {
  const root = scratchDir();
  tokens.forEach((traits, index) => {
    const attributes = Object.entries(traits).map(([trait_type, value]) => ({ trait_type, value }));
    const json = { name: `Owl #${index + 1}`, image: `ipfs://NewUriToReplace/${index + 1}.png`, attributes };
    putFiles(root, { [`build/json/${index + 1}.json`]: JSON.stringify(json) });
  });
  putFiles(root, files);
  const out = join(root, "out");
  const args = { source: join(root, "build/json"), layers: join(root, "layers"), out, ...flags };
  const run = (more: object = {}) => nft("import", { ...args, ...more });
  const result = await run();
  return { ...result, out, run, config: async () => (await readFolder(out)).config };
}

const OWLS = [
  { Body: "Red", Hat: "Cap" },
  { Body: "Blue", Hat: "Cap" },
];
const LAYERS = {
  "layers/Body/Red#10.png": strip(RED, RED),
  "layers/Body/Blue#2.png": strip(BLUE, BLUE),
  "layers/Hat/Cap#1.png": strip(GREEN, CLEAR),
};
const [BODY, HAT] = [{ file: "layers/Body/{trait:Body}.png" }, { file: "layers/Hat/{trait:Hat}.png" }];

describe("nft import --layers", () => {
  it("reads HashLips' folders, and counts the finished images that differ", async () => {
    const images = { "build/images/1.png": strip(GREEN, RED), "build/images/2.png": strip(GREEN, WHITE) };
    const { stdout, stderr, out, config } = await imported(OWLS, { ...LAYERS, ...images });
    expect((await config()).art).to.eql({ mode: "onchain", layers: [BODY, HAT] });
    expect((await config()).templates).not.to.have.property("image");
    expect(readFileSync(join(out, "layers/Body/Red.png"))).to.eql(strip(RED, RED));
    expect(stdout)
      .to.include("Compared with 2 finished images: 1 differs (ids 2)")
      .and.match(/about [\d,]+ gas to store/);
    expect(stderr).not.to.include("placeholder");
  });

  it("names labels without a file and files without a label, and says what to write", async () => {
    const tokens = [...OWLS, { Body: "Red", Hat: "None" }].map((traits) => ({ Background: "Sky", ...traits }));
    const files = { ...LAYERS, "layers/Hat/Fez.png": strip(RED, RED), "layers/Sparks/a.png": strip(RED, RED) };
    const { stdout, config } = await imported(tokens, files);
    expect((await config()).art?.layers).to.eql([BODY, { trait: "Hat", values: { Cap: "layers/Hat/Cap.png" } }]);
    for (const part of [
      "Hat: None",
      "Hat/Fez.png",
      "Sparks fits no trait",
      '{"trait":"Background","values":{"Sky":"#rrggbb"}}',
    ])
      expect(stdout).to.include(part);
  });

  it("finds pairs of traits, background colours, gradients and the order in the finished images", async () => {
    const tokens = [
      { Hat: "Cap", Body: "Owl", Feathers: "Red", Background: "Snow" },
      { Hat: "Cap", Body: "Owl", Feathers: "Sea - Blue", Background: "Jade Green" },
    ];
    const { stdout, config } = await imported(tokens, {
      "layers/Hat/Cap.png": strip(CLEAR, CLEAR, CLEAR, GREEN),
      "layers/Body/Owl - Red.png": strip(CLEAR, CLEAR, RED, RED),
      "layers/Body/Owl - Sea - Blue.png": strip(CLEAR, CLEAR, BLUE, BLUE),
      "layers/Gradients/Jade.png": strip(CLEAR, WHITE, WHITE, WHITE),
      "build/images/1.png": strip(WHITE, WHITE, RED, GREEN),
      "build/images/2.png": strip(GREEN, WHITE, BLUE, GREEN),
    });
    expect((await config()).art?.layers).to.eql([
      { trait: "Background", values: { Snow: "#ffffff", "Jade Green": "#00ff00" } },
      { trait: "Background", values: { "Jade Green": "layers/Gradients/Jade.png" } },
      { file: "layers/Body/{trait:Body} - {trait:Feathers}.png" },
      HAT,
    ]);
    expect(stdout).to.include("none differs");
  });

  it("takes the order from a flag, which must name each layer", async () => {
    const { config, run } = await imported(OWLS, LAYERS, { layerOrder: "hat, Body" });
    expect((await config()).art?.layers).to.eql([HAT, BODY]);
    expect((await run({ layerOrder: "Hat" })).stderr).to.include('leaves out "Body"');
  });

  it("recommends serving a painting", async () => {
    const rows = Array.from({ length: 200 }, (_, y) => (y % 2 ? RED + BLUE : BLUE + RED).repeat(100));
    const { config, stderr } = await imported([{ Body: "Red" }], { "layers/Body/Red.png": rawPng(200, rows) });
    expect((await config()).art?.mode).to.equal("served");
    expect(stderr).to.include("art has no url");
  });

  it("writes nothing if a layer is refused, and keeps a copy that was redrawn", async () => {
    const bad = await imported(OWLS, { ...LAYERS, "layers/Hat/Cap#1.png": strip(RED) });
    expect(bad.stderr).to.include("Hat/Cap#1.png is 1 by 1");
    expect(existsSync(bad.out)).to.be.false;
    const { out, run } = await imported(OWLS, LAYERS);
    putFiles(out, { "layers/Hat/Cap.png": strip(RED, RED) });
    expect((await run()).stderr).to.include("differs from Hat/Cap#1.png");
  });
});
