import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import sharp from "sharp";
import { BoundedCache } from "../../src/art/bounded-cache.js";
import { Painter, PAINTER_LIMITS, PainterBusy } from "../../src/art/painter.js";
import { decodePng } from "../../src/art/pixels.js";
import { readFolder } from "../../src/collection/folder.js";
import { failureOf, putFiles, scratchDir } from "../support/formats.js";
import { BLUE, chunk, CLEAR, GREEN, hatsFolder, pixelsIn, rawPng, RED, strip, WHITE } from "./support.js";

const open = async (dir: string, limits = PAINTER_LIMITS) => Painter.open(dir, await readFolder(dir), limits);
const wearing = (traits: Record<string, string>) => ({ traits: new Map(Object.entries(traits)) });

describe("reading a PNG", () => {
  const hex = (text: string) => Buffer.from(text, "hex");
  const GREYS = "404040ffc0c0c080";
  const COLORS = "c86432ff3264c880";
  const kinds: Record<string, [png: () => Buffer | Promise<Buffer>, expected: string, tolerance?: number]> = {
    "a palette of one bit": [
      () =>
        rawPng(2, ["40"], {
          depth: 1,
          type: 3,
          extra: [chunk("PLTE", hex("c864323264c8")), chunk("tRNS", hex("ff80"))],
        }),
      COLORS,
    ],
    grey: [() => rawPng(2, ["40c0"], { type: 0 }), "404040ffc0c0c0ff"],
    "grey with alpha": [() => rawPng(2, ["40ffc080"], { type: 4 }), GREYS],
    "grey of 16 bits": [() => rawPng(2, ["4040ffffc0c08080"], { type: 4, depth: 16 }), GREYS],
    "no alpha": [() => rawPng(1, ["c86432"], { type: 2 }), "c86432ff"],
    "16 bits": [() => rawPng(2, [COLORS.replace(/../g, "$&$&")], { depth: 16 }), COLORS],
    interlacing: [
      () =>
        sharp(rawPng(2, [COLORS]))
          .png({ progressive: true })
          .toBuffer(),
      COLORS,
    ],
    "a Display P3 profile": [
      () =>
        sharp(rawPng(2, [COLORS]))
          .withIccProfile("p3")
          .toBuffer(),
      COLORS,
      2,
    ],
    "16 bits and a profile": [
      async () => {
        const tagged = await sharp(strip(RED)).withIccProfile("srgb").toBuffer();
        const at = tagged.indexOf("iCCP");
        const profile = tagged.subarray(at - 4, at + 8 + tagged.readUInt32BE(at - 4));
        return rawPng(2, [COLORS.replace(/../g, "$&$&")], { depth: 16, extra: [profile] });
      },
      COLORS,
      2,
    ],
  };
  for (const [kind, [png, expected, tolerance = 0]] of Object.entries(kinds)) {
    it(`gives sRGB for one with ${kind}`, async () => {
      const { rgba } = await decodePng(await png());
      expect(rgba).to.have.length(expected.length / 2);
      hex(expected).forEach((byte, at) => expect(rgba[at]).to.be.closeTo(byte, tolerance, rgba.toString("hex")));
    });
  }
});

describe("a folder's layers", () => {
  it("draw bottom first, and leave out an unset trait, a label with no file and a value that is a path", async () => {
    const painter = await open(await hatsFolder());
    const drawn = async (traits: Record<string, string>) => pixelsIn(await painter.png(wearing(traits)));
    expect(await drawn({ Sky: "Day", Hat: "Cap" })).to.eql([RED, WHITE]);
    expect(await drawn({ Hat: "Crown" })).to.eql([GREEN, CLEAR]);
    expect(await drawn({ Sky: "Night", Hat: "Helmet" })).to.eql([BLUE, BLUE]);
    expect(await drawn({ Hat: "../layers/Cap" })).to.eql([CLEAR, CLEAR]);
  });

  it("show a file that is redrawn", async () => {
    const dir = await hatsFolder();
    const painter = await open(dir);
    const first = await painter.png(wearing({ Hat: "Cap" }));
    expect(await painter.png(wearing({ Hat: "Cap" }))).to.equal(first);
    putFiles(dir, { "layers/Cap.png": strip(BLUE, RED) });
    expect(await pixelsIn(await painter.png(wearing({ Hat: "Cap" })))).to.eql([BLUE, RED]);
  });

  const huge = strip(RED, RED);
  huge.writeUInt32BE(50_000_000, 16);
  for (const [fault, content, message] of [
    ["of another size", strip(RED), "layers/Crown.png is 1 by 1, but layers/Cap.png is 2 by 1"],
    ["that is cut short", strip(RED, RED).subarray(0, 45), "layers/Crown.png: it is damaged"],
    ["that is no PNG", "<svg/>", "layers/Crown.png: it is not a PNG"],
    ["with too many pixels", huge, "layers/Crown.png: it is 50,000,000 by 1, and the limit is 16,777,216 pixels"],
  ] as const) {
    it(`refuse a file ${fault}`, async () => {
      const dir = await hatsFolder();
      putFiles(dir, { "layers/Crown.png": content });
      expect(await failureOf(open(dir))).to.include(message);
    });
  }

  it("refuse a missing file that a token needs, and a link out of the folder", async () => {
    const [dir, outside] = [await hatsFolder(), scratchDir()];
    rmSync(join(dir, "layers/Crown.png"));
    expect(await failureOf(open(dir))).to.include(
      "layers/Crown.png is missing, and tokens.jsonl line 2, token 2 needs",
    );
    putFiles(outside, { "a.png": strip(RED, RED) });
    symlinkSync(join(outside, "a.png"), join(dir, "layers/Crown.png"));
    expect(await failureOf(open(dir))).to.include("layers/Crown.png: it is a link that leaves");
  });

  it("refuse a label that would leave the folder", async () => {
    const dir = await hatsFolder({}, {}, ["Cap", "Crown", "../../a"]);
    expect(await failureOf(open(dir))).to.include('art.layers[1]: the label "../../a" would lead out');
  });

  for (const [layer, message] of [
    [{ file: "../a.png" }, "leaves the collection folder"],
    [{ file: "C:\\a.png" }, "leaves the collection folder"],
    [{ trait: "Hat", values: { Cap: "/a.png" } }, "leaves the collection folder"],
    [{ file: "a.jpg" }, "must end in .png or .svg"],
    [{ file: "{id}.png" }, "cannot hold {id}"],
    [{ trait: "Hat", values: { Cape: "#fff" } }, 'Hat has no label "Cape"'],
    [{ trait: "Hat", values: { Cap: "#ff" } }, "is not a colour"],
    [{ trait: "Hat" }, 'either "file", or both'],
  ] as const) {
    it(`refuse ${JSON.stringify(layer)}`, async () => {
      expect(await failureOf(hatsFolder({ layers: [layer] }).then(readFolder))).to.include(message);
    });
  }

  it("turn away work past the queue, and recover", async () => {
    const painter = await open(await hatsFolder(), { ...PAINTER_LIMITS, atOnce: 1, waiting: 1 });
    const skies = [{ Sky: "Day" }, { Sky: "Night" }, {}].map((traits) => wearing(traits as Record<string, string>));
    const results = await Promise.allSettled(skies.map((token) => painter.png(token)));
    const refused = results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
    expect(refused).to.have.length(1);
    expect(refused[0]).to.be.instanceOf(PainterBusy);
    expect(await pixelsIn(await painter.png(skies[2]!))).to.eql([CLEAR, CLEAR]);
  });
});

describe("a bounded cache", () => {
  it("shares work, and drops what was used least recently", async () => {
    const cache = new BoundedCache<string>(2, () => 1);
    let made = "";
    const get = (key: string) => cache.get(key, async () => (made += key));
    await Promise.all([get("a"), get("a")]);
    for (const key of "bacab") await get(key);
    expect(made).to.equal("abcb");
  });
});
