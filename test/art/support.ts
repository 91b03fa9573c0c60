import { crc32, deflateSync } from "node:zlib";
import sharp from "sharp";
import { folderOf } from "../support/folder.js";
import { listOf, putFiles } from "../support/formats.js";

export function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  const bytes = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(body), bytes.length - 4);
  return bytes;
}

/** A PNG written by hand, so that the image library does not check itself. Its rows are in hex. */
export function rawPng(width: number, rows: string[], { depth = 8, type = 6, extra = [] as Buffer[] } = {}): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, type, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(rows.length, 4);
  const data = deflateSync(Buffer.from(rows.map((row) => `00${row}`).join(""), "hex"));
  const chunks = [chunk("IHDR", header), ...extra, chunk("IDAT", data), chunk("IEND", Buffer.alloc(0))];
  return Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), ...chunks]);
}

export const [CLEAR, RED, GREEN, BLUE, WHITE] = ["00000000", "ff0000ff", "00ff00ff", "0000ffff", "ffffffff"];

/** One row of pixels, each as rrggbbaa. */
export const strip = (...pixels: string[]) => rawPng(pixels.length, [pixels.join("")]);

export async function pixelsIn(png: Uint8Array): Promise<string[]> {
  return (await sharp(png).ensureAlpha().raw().toBuffer()).toString("hex").match(/.{8}/g)!;
}

export const HAT_LAYERS = [
  { trait: "Sky", values: { Day: "#fff", Night: "#0000ff" } },
  { file: "layers/{trait:Hat}.png" },
];

/** Three tokens of two pixels: a sky, and a hat on the left. No file is there for the Helmet. */
export async function hatsFolder(art: object = {}, config: object = {}, hats = ["Cap", "Crown", "Helmet"]) {
  const dir = await folderOf({
    config: { templates: {}, art: { mode: "served", layers: HAT_LAYERS, ...art }, ...config },
    traits: { Sky: listOf(["Day", "Night"]), Hat: listOf(hats) },
    tokens: [
      { id: 1, traits: { Sky: "Day", Hat: "Cap" } },
      { id: 2, traits: { Sky: "Night", Hat: "Crown" } },
      { id: 3, traits: { Sky: "Night" } },
    ],
  });
  putFiles(dir, { "layers/Cap.png": strip(RED, CLEAR), "layers/Crown.png": strip(GREEN, CLEAR) });
  return dir;
}
