import { expect } from "chai";
import { hexlify } from "ethers";
import * as fc from "fast-check";
import { readPaintedFolder } from "../../../src/art/paint.js";
import { composePng, decodePng, rasterise } from "../../../src/art/pixels.js";
import { parseSvgLayer } from "../../../src/art/svg-layer.js";
import { buildPresentation } from "../../../src/chain/presentation/manifest.js";
import { presentationFault } from "../../../src/chain/presentation/soundness.js";
import { collectionAt } from "../../../src/chain/contracts.js";
import { tokenUriGas } from "../../../src/chain/presentation/view-bounds.js";
import { readFolder } from "../../../src/collection/folder.js";
import { metadataRenderer } from "../../../src/collection/metadata.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { stringifyJson } from "../../../src/common/json.js";
import { refusalOf, useFixture } from "../../support/evm.js";
import { folderOf } from "../../support/folder.js";
import { listOf, putFiles } from "../../support/formats.js";
import { jsonIn } from "../../support/launch.js";
import { drawn, multiplied, noise, pathsAsLayers, pngOf } from "../../support/layers.js";

/** A folder with one token, which shows every file or colour, the first at the bottom. */
async function stackOf(layers: (Buffer | string)[]) {
  const nameOf = (layer: Buffer | string, at: number) =>
    typeof layer !== "string" ? `${at}.png` : layer.startsWith("#") ? layer : `${at}.svg`;
  const art = {
    mode: "onchain",
    layers: layers.map((layer, at) => ({ trait: "Kind", values: { A: nameOf(layer, at) } })),
  };
  const tokens = [{ id: 1, traits: { Kind: "A" } }];
  const dir = await folderOf({ config: { templates: {}, art }, traits: { Kind: listOf(["A"]) }, tokens });
  putFiles(dir, Object.fromEntries(layers.map((layer, at) => [nameOf(layer, at), layer])));
  return readPaintedFolder(dir);
}

describe("LayerPainter", () => {
  const f = useFixture(async ({ launch }) => {
    const heroes = await readPaintedFolder("examples/heroes");
    return { heroes, ...(await launch({ ...heroes, tokens: heroes.tokens.slice(0, 8) })) };
  });

  /** Launches a stack's token and gives its image, once the chain and `metadataRenderer` agree byte for byte. */
  async function imageOf(collection: Awaited<ReturnType<typeof stackOf>>) {
    const { token } = await f.launch(collection, { clone: true });
    const uri = await token.tokenURI(1);
    expect(dataUriText(uri)).to.equal(stringifyJson(metadataRenderer(collection)(collection.tokens[0])));
    return { token, image: jsonIn(uri).image as string };
  }

  it("draws any layers with the pixels of the composed PNG, at their size and enlarged", async () => {
    const color = fc
      .tuple(fc.nat(0xffffff), fc.oneof(fc.constantFrom(0, 255, 255), fc.nat(255)))
      .map(([rgb, alpha]) => rgb * 256 + alpha);
    const pixels = fc.record({
      palette: fc.array(color, { minLength: 1, maxLength: 6 }),
      seed: fc.nat(),
      patch: fc.integer({ min: 1, max: 9 }),
    });
    const shape = fc.record({
      width: fc.oneof(fc.integer({ min: 1, max: 24 }), fc.constant(300)),
      height: fc.integer({ min: 1, max: 5 }).map((rows) => rows * rows),
      zoom: fc.integer({ min: 1, max: 3 }),
      layers: fc.tuple(
        fc.array(color, { maxLength: 1 }),
        pixels,
        fc.array(fc.oneof(pixels, pixels, color), { maxLength: 3 }),
      ),
    });
    await fc.assert(
      fc.asyncProperty(shape, async ({ width, height, zoom, layers }) => {
        const size = { width: width * zoom, height: height * zoom };
        const files = await Promise.all(
          layers.flat().map((layer) => {
            if (typeof layer === "number") return `#${layer.toString(16).padStart(8, "0")}`;
            const { palette, seed, patch } = layer;
            const across = zoom * patch * (width > 24 ? 11 : 1);
            const pick = (x: number, y: number) =>
              noise(seed, Math.floor(x / across), Math.floor(y / zoom / patch)) >>> 8;
            return pngOf(size.width, size.height, (x, y) => palette[pick(x, y) % palette.length]);
          }),
        );
        const stack = await Promise.all(files.map((file) => (typeof file === "string" ? file : decodePng(file))));
        const { rgba } = await decodePng(await composePng(size, stack));
        const wanted = multiplied(rgba);
        const collection = await stackOf(files);
        expect(collection.painting!.scale % zoom).to.equal(0);
        const { image } = await imageOf(collection);
        expect(dataUriText(image)).to.match(/^<svg [^<>]*>(<path [^<>]*\/>)*<\/svg>$/);
        const fromPaths = await decodePng(await composePng(size, pathsAsLayers(image, size)));
        expect(multiplied(fromPaths.rgba).every((value, at) => Math.abs(value - wanted[at]) <= 1)).to.equal(true);

        const blended = stack.filter(
          (layer) => typeof layer === "string" || layer.rgba.some((value, at) => at % 4 === 3 && value % 255 > 0),
        );
        for (const times of [1, 3]) {
          const shown = drawn(image, size.width * times);
          expect(shown.length).to.equal(wanted.length * times ** 2);
          const worst = shown.reduce((most, value, at) => {
            const [x, y] = [(at >> 2) % (size.width * times), (at >> 2) / (size.width * times)];
            const place = Math.floor(y / times) * size.width + Math.floor(x / times);
            return Math.max(most, Math.abs(value - wanted[4 * place + (at & 3)]));
          }, 0);
          // resvg rounds to 8 bits after each layer that it blends, and the composer once at the end.
          expect(worst).to.be.at.most(blended.length === 0 ? 0 : blended.length + 1);
        }
      }),
      { seed: 17, numRuns: 20, endOnFailure: true },
    );
  });

  it("draws SVG layers among enlarged pixel art, each with its own ids and styles", async () => {
    const svg = (x: number, fill: string) =>
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><style>rect{fill:url(#a)}</style>` +
      `<linearGradient id="a"><stop stop-color="${fill}"/></linearGradient><rect x="${x}" y="3" width="5" height="7"/></svg>`;
    const png = await pngOf(16, 16, (x, y) => noise(1, x >> 2, y >> 2) | 0xff);
    const shapes = [svg(1, "red"), svg(9, "blue")];
    const { image } = await imageOf(await stackOf([png, ...shapes]));
    const stack = [await decodePng(png), ...(await Promise.all(shapes.map((one) => rasterise(parseSvgLayer(one)))))];
    const { rgba } = await decodePng(await composePng({ width: 16, height: 16 }, stack));
    expect(hexlify(drawn(image, 16))).to.equal(hexlify(rgba));
  });

  it("chooses layers by the values that the JSON shows, and leaves out those of an unset trait", async () => {
    const art = {
      mode: "onchain",
      layers: [
        { file: "all.png" },
        { file: "{trait:Hat} {trait:Awake}.png" },
        { trait: "Level", values: { 0: "#00ff00", 7: "#0000ff" } },
      ],
    };
    const traits = {
      Hat: listOf(["Cap", "Crème"]),
      Awake: { dataType: { type: "boolean" } },
      Level: { dataType: { type: "decimal", minValue: 0, maxValue: 9 } },
    };
    const cases: [object, string][] = [
      [{}, "0x111111ff"],
      [{ Hat: "Cap" }, "0x111111ff"],
      [{ Hat: "Cap", Awake: false }, "0x222222ff"],
      [{ Hat: "Crème", Awake: true, Level: 3 }, "0x333333ff"],
      [{ Level: 0 }, "0x00ff00ff"],
      [{ Level: 7 }, "0x0000ffff"],
    ];
    const dir = await folderOf({
      config: { art, templates: {} },
      traits,
      tokens: cases.map(([values], id) => ({ id, traits: values })),
    });
    for (const [at, name] of ["all", "Cap false", "Crème true"].entries()) {
      putFiles(dir, { [`${name}.png`]: await pngOf(1, 1, () => 0x11111100 * (at + 1) + 0xff) });
    }
    const { token } = await f.launch(await readPaintedFolder(dir));
    for (const [id, [, color]] of cases.entries()) {
      expect(hexlify(drawn(jsonIn(await token.tokenURI(id)).image, 1)), `token ${id}`).to.equal(color);
    }
  });

  it("gives way to a token's own image, and to a renderer that draws", async () => {
    const { config, tokens } = f.heroes;
    const own = { ...tokens[1], text: { image: "ipfs://own" } };
    const { token } = await f.launch({ ...f.heroes, tokens: [own] });
    expect(jsonIn(await token.tokenURI(own.id)).image).to.equal("ipfs://own");
    expect(metadataRenderer(f.heroes)(own).image).to.equal("ipfs://own");
    const metadata = { mode: "onchain" as const, renderer: "HeroRenderer" };
    const drawing = await f.launch({ ...f.heroes, config: { ...config, metadata }, tokens: [tokens[0]] });
    expect(dataUriText(jsonIn(await drawing.token.tokenURI(1)).image)).to.match(/<\/text><\/svg>$/);
  });

  it("reverts while a chunk of pictures is not stored, and a freeze is told of it", async () => {
    const { art } = await buildPresentation(f.heroes, f.record.renderer!.address);
    expect(art!.size).to.be.above(0);
    for (const pointer of art!) await f.provider.request({ method: "hardhat_setCode", params: [pointer, "0x"] });
    expect((await refusalOf(f.token.tokenURI(1)))?.[0]).to.equal("DataNotStored");
    const { provider } = f.ethers;
    expect(await presentationFault(collectionAt(f.record.token.address, provider), provider)).to.match(/not stored/);
  });

  it("is not launched without its layers", async () => {
    await expect(f.launch(await readFolder("examples/heroes"))).to.be.rejectedWith("layers have not been read");
  });

  it("bounds a choice of layers by the dearest stack, even where none of its pictures is dearest alone", async () => {
    const dots = await pngOf(100, 100, (x, y) => (x % 2 === 0 && y % 2 === 0 && 50 * (y / 2) + x / 2 < 640 ? 0xff : 0));
    const lines = `<svg viewBox="0 0 100 100"><path d="${"M1 1h2v2z".repeat(2000)}"/></svg>`;
    async function boundOf(values: Record<string, string>) {
      const art = { mode: "onchain", layers: Array(8).fill({ trait: "Kind", values }) };
      const dir = await folderOf({ config: { templates: {}, art }, traits: { Kind: listOf(["A", "B"]) }, tokens: [] });
      putFiles(dir, { "dots.png": dots, "lines.svg": lines });
      return tokenUriGas(await readPaintedFolder(dir));
    }
    const [pixels, shapes] = [await boundOf({ A: "dots.png" }), await boundOf({ B: "lines.svg" })];
    expect(shapes).to.be.above(pixels);
    expect(await boundOf({ A: "dots.png", B: "lines.svg" })).to.be.at.least(shapes);
  });

  it("counts a long label once for each layer that names its trait", async () => {
    const label = "L".repeat(20_000);
    const art = {
      mode: "onchain",
      layers: [{ file: "dot.png" }, ...Array(63).fill({ trait: "Kind", values: { [label]: "#ff0000" } })],
    };
    const tokens = [{ id: 1, traits: { Kind: label } }];
    const dir = await folderOf({ config: { templates: {}, art }, traits: { Kind: listOf([label]) }, tokens });
    putFiles(dir, { "dot.png": await pngOf(1, 1, () => 0xff) });
    const collection = await readPaintedFolder(dir);
    const { token } = await imageOf(collection);
    const { gasUsed } = await (await token.tokenURI.send(1)).wait();
    expect(Number(gasUsed)).to.be.within(0.5 * tokenUriGas(collection), tokenUriGas(collection));
  });

  const HEAVY: Record<string, () => Promise<(Buffer | string)[]>> = {
    "few colours": async () => [await pngOf(64, 64, (x, y) => [0, 0xff0000ff, 0xff80][noise(2, x, y) % 3])],
    "a colour to each pixel": async () => [await pngOf(30, 30, (x, y) => noise(3, x, y) | 1)],
    "long numbers": async () => [
      await pngOf(4000, 60, (x, y) => (x > 1000 && noise(4, x, y) >>> 8 < 180_000 ? 0xffffffff : 0)),
    ],
    "64 layers": () =>
      Promise.all(Array.from({ length: 64 }, (_, at) => pngOf(9, 9, (x, y) => (x === y ? noise(at, x, y) | 1 : 0)))),
    "a long SVG": async () => [`<svg viewBox="0 0 9 9"><path d="${"M1 1h2v2z".repeat(9000)}"/></svg>`],
  };
  for (const [name, layers] of Object.entries(HEAVY)) {
    it(`stays within the bound on its gas, and near it, for ${name}`, async () => {
      const collection = await stackOf(await layers());
      const { token } = await imageOf(collection);
      const { gasUsed } = await (await token.tokenURI.send(1)).wait();
      expect(Number(gasUsed)).to.be.within(0.7 * tokenUriGas(collection), tokenUriGas(collection));
    });
  }
});
