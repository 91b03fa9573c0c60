import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import * as fc from "fast-check";
import sharp from "sharp";
import { Painter } from "../../src/art/painter.js";
import { readFolder } from "../../src/collection/folder.js";
import { warningsOf } from "../../src/collection/warnings.js";
import { firstBytes } from "../../src/services/ipfs/gateway.js";
import { publishFolder } from "../../src/services/ipfs/publish.js";
import { CarStore } from "../../src/services/ipfs/store.js";
import { parseIpfsUri } from "../../src/services/ipfs/uri.js";
import { served, type Served } from "../server/rig.js";
import { folderOf } from "../support/folder.js";
import { listOf, putFiles, scratchDir } from "../support/formats.js";
import { jsonIn, newChain } from "../support/launch.js";
import { nft } from "../support/nft.js";
import { BLUE, GREEN, hatsFolder, pixelsIn, rawPng, RED, strip, WHITE } from "./support.js";

const URL_OF_ART = "https://hats.test";
const bytesOf = async (response: Response) => Buffer.from(await response.arrayBuffer());

/** The picture that a token's published JSON links to. */
async function published(dir: string, root: string, id: number): Promise<Uint8Array> {
  const store = new CarStore(dir);
  const read = async (link: string) => Buffer.from(await firstBytes((await store.open(parseIpfsUri(link)))!, 1e6));
  try {
    return await read(JSON.parse(String(await read(`ipfs://${root}/${id}.json`))).image);
  } finally {
    await store.close();
  }
}

describe("served art", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  let api: Served | undefined;
  before(async () => (chain = await newChain()));
  afterEach(async () => (await api?.close(), (api = undefined)));
  after(() => chain.close());
  const pixelsAt = async (path: string) => pixelsIn(await bytesOf(await api!.request(path)));

  for (const metadata of [{ mode: "onchain" }, { mode: "hosted", uri: `${URL_OF_ART}/tokens/{id}` }]) {
    it(`gives a new link and picture when a trait changes, with ${metadata.mode} JSON`, async () => {
      api = await served(await hatsFolder({ url: `${URL_OF_ART}/` }, { metadata }), chain.signer);
      const link = async (): Promise<string> =>
        (metadata.mode === "onchain" ? jsonIn(await api!.erc721.tokenURI(1)) : await api!.json("/tokens/1")).image;
      expect(await link()).to.equal(`${URL_OF_ART}/images/1.png?v=1,Day,Cap`);
      const first = await api.request("/images/1.png?v=1,Day,Cap");
      expect(first.headers.get("content-type")).to.equal("image/png");
      expect(await pixelsIn(await bytesOf(first))).to.eql([RED, WHITE]);
      const headers = { "if-none-match": first.headers.get("etag")! };
      expect((await api.request("/images/1.png", { headers })).status).to.equal(304);

      // Asked for before the server can have seen the change.
      const early = pixelsAt("/images/1.png?v=1,Day,Crown");
      await api.set(1, "Hat", 2);
      expect(await early).to.eql([GREEN, WHITE]);
      expect(await link()).to.equal(`${URL_OF_ART}/images/1.png?v=1,Day,Crown`);
      expect((await api.request("/images/1.png", { headers })).status).to.equal(200);
      expect(await pixelsAt("/art/1")).to.eql([GREEN, WHITE]);
    });
  }

  it("is in the gallery before it has an address, of which it warns", async () => {
    const dir = await hatsFolder();
    expect(warningsOf(await readFolder(dir))[0]?.message).to.include("art has no url");
    api = await served(dir, chain.signer);
    expect(await pixelsAt("/art/3")).to.eql([BLUE, BLUE]);
    for (const [name, status] of Object.entries({ "9.png": 404, "1.jpg": 404, "x.png": 400 })) {
      expect((await api.request(`/images/${name}`)).status, name).to.equal(status);
    }
  });

  it("has the pixels of any layers laid over each other, served and published alike", async () => {
    const alpha = fc.oneof(fc.constantFrom(0, 255), fc.nat(255));
    const pixel = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255), alpha);
    const stacks = fc.array(fc.array(pixel, { minLength: 16, maxLength: 16 }), { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(stacks, async (layers) => {
      const names = layers.map((_, index) => `T${index}`);
      const dir = await folderOf({
        config: {
          templates: {},
          art: { mode: "served", layers: names.map((name) => ({ file: `${name}/{trait:${name}}.png` })) },
        },
        traits: Object.fromEntries(names.map((name) => [name, listOf(["a"])])),
        tokens: [{ id: 1, traits: Object.fromEntries(names.map((name) => [name, "a"])) }],
      });
      layers.forEach((pixels, index) => {
        const rows = Buffer.from(pixels.flat()).toString("hex").match(/.{32}/g)!;
        putFiles(dir, { [`T${index}/a.png`]: rawPng(4, rows) });
      });
      api = await served(dir, chain.signer);
      const png = await api.request("/images/1.png").then(bytesOf).finally(api.close);
      api = undefined;
      expect(await published(dir, (await publishFolder(dir)).metadata.root, 1)).to.eql(png);
      (await pixelsIn(png)).forEach((hex, at) => {
        // Compared with alpha multiplied in, since that is what is seen.
        const multiplied = ([r, g, b, a]: number[]) => [r!, g!, b!, 255].map((channel) => (channel * a!) / 255);
        const expected = layers
          .map((pixels) => multiplied(pixels[at]!))
          .reduce((below, top) => top.map((channel, index) => channel + below[index]! * (1 - top[3]! / 255)));
        multiplied([...Buffer.from(hex, "hex")]).forEach((got, index) =>
          expect(Math.round(got)).to.be.closeTo(Math.round(expected[index]!), 2),
        );
      });
    });
    await fc.assert(property, { seed: 17, numRuns: 6, endOnFailure: true });
  });

  it("shows and publishes the pixels that the contract draws, when the same layers are on chain", async () => {
    const dir = await hatsFolder({ mode: "onchain" });
    const { metadata } = await publishFolder(dir);
    expect(await pixelsIn(await published(dir, metadata.root, 1))).to.eql([RED, WHITE]);
    api = await served(dir, chain.signer);
    await api.set(1, "Hat", 2);
    await api.synced();
    const svg = await bytesOf(await api.request("/art/1"));
    expect(jsonIn(await api.erc721.tokenURI(1)).image).to.equal(`data:image/svg+xml;base64,${svg.toString("base64")}`);
    expect(await pixelsIn(await sharp(svg).resize(2, 1, { kernel: "nearest" }).toBuffer())).to.eql([GREEN, WHITE]);
    expect(await pixelsAt("/images/1.png")).to.eql([GREEN, WHITE]);
  });

  it("is published anew when a layer is redrawn", async () => {
    const dir = await hatsFolder();
    await publishFolder(dir);
    putFiles(dir, { "layers/Cap.png": strip(BLUE, RED) });
    const { metadata, images } = await publishFolder(dir);
    expect(await pixelsIn(await published(dir, metadata.root, 1))).to.eql([BLUE, RED]);
    expect((await readFolder(dir)).config.templates.image).to.equal(`ipfs://${images!.root}/{id}.png`);
  });

  it("keeps following the traits on chain after it is published", async () => {
    const dir = await hatsFolder({ url: URL_OF_ART });
    const { metadata } = await publishFolder(dir);
    expect(await pixelsIn(await published(dir, metadata.root, 2))).to.eql([GREEN, BLUE]);
    expect((await readFolder(dir)).config.templates).to.eql({});
  });

  it("is exported beside the JSON, and again over that", async () => {
    const [dir, out] = [await hatsFolder(), join(scratchDir(), "out")];
    for (const force of [false, true])
      expect((await nft("export", { dir, format: "opensea", out, force })).failed).to.be.false;
    const { image } = JSON.parse(readFileSync(join(out, "2.json"), "utf8"));
    expect(await pixelsIn(readFileSync(join(out, image)))).to.eql([GREEN, BLUE]);
  });

  it("is written by nft show, to a file that is named as what it is", async () => {
    const [dir, image] = [await hatsFolder(), join(scratchDir(), "1.png")];
    await nft("show", { dir, id: "1", image });
    const collection = await readFolder(dir);
    expect(readFileSync(image)).to.eql(await (await Painter.open(dir, collection)).png(collection.tokens[0]!));
    expect((await nft("show", { dir, id: "1", image: `${image}.jpg` })).stderr).to.include("the picture is image/png");
  });
});
