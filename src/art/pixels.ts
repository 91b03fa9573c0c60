import type { Sharp, SharpOptions } from "sharp";
import { messageOf, TraitkitError } from "../common/errors.js";
import { grouped } from "../common/text.js";
import { svgDocument, type SvgLayer } from "./svg-layer.js";

/** 4,096 by 4,096. */
export const MAX_PIXELS = 1 << 24;

export interface Size {
  width: number;
  height: number;
}

/** Rows from the top, four bytes a pixel: sRGB and an alpha that is not multiplied in. */
export interface Pixels extends Size {
  kind: "pixels";
  rgba: Buffer;
}

type Opener = (input?: Buffer, options?: SharpOptions) => Sharp;
let library: Promise<Opener> | undefined;

/** sharp is native code, which only a collection with layers should have to load. */
function imageLibrary(): Promise<Opener> {
  return (library ??= import("sharp").then(
    ({ default: sharp }): Opener => {
      // It would keep the buffers of recent pictures, beside the caches that we bound ourselves.
      sharp.cache(false);
      return (input, options) => (input === undefined ? sharp(options) : sharp(input, options));
    },
    (error: unknown) => {
      throw new TraitkitError(`art from layers needs the package sharp, which did not load: ${messageOf(error)}`);
    },
  ));
}

export function checkSize({ width, height }: Size): void {
  if (width * height <= MAX_PIXELS) return;
  throw new TraitkitError(
    `it is ${grouped(width)} by ${grouped(height)}, and the limit is ${grouped(MAX_PIXELS)} pixels (4,096 by 4,096). Save it smaller.`,
  );
}

/** A PNG's size, from its header alone. */
export function pngSize(bytes: Buffer): Size {
  if (bytes.length < 24 || bytes.toString("hex", 0, 16) !== "89504e470d0a1a0a0000000d49484452") {
    throw new TraitkitError("it is not a PNG. Save it as one.");
  }
  return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
}

/** Reads a PNG of any kind, and brings its colours to sRGB if it has a profile. */
export async function decodePng(bytes: Buffer): Promise<Pixels> {
  checkSize(pngSize(bytes));
  const open = await imageLibrary();
  return orDamaged(async () => {
    const image = open(bytes, { failOn: "error" });
    const { hasProfile, space } = await image.metadata();
    // sharp takes 16 bits with a profile to Display P3, and leaves them there unless it is told otherwise.
    return pixelsOf(hasProfile && space === "rgb16" ? image.withIccProfile("srgb", { attach: false }) : image);
  });
}

export async function rasterise(layer: SvgLayer): Promise<Pixels> {
  const open = await imageLibrary();
  return orDamaged(() => pixelsOf(open(Buffer.from(svgDocument(layer)))));
}

/** Lays pictures of one size, and colours as `#rrggbbaa`, over each other from the bottom, and gives the PNG. */
export async function composePng({ width, height }: Size, stack: readonly (Pixels | string)[]): Promise<Buffer> {
  const open = await imageLibrary();
  const raw = { width, height, channels: 4 } as const;
  const [bottom = "#00000000", ...rest] = stack;
  const base =
    typeof bottom === "string"
      ? open(undefined, { create: { ...raw, background: bottom } })
      : open(bottom.rgba, { raw });
  const overlays = rest.map((layer) =>
    typeof layer === "string" ? { input: { create: { ...raw, background: layer } } } : { input: layer.rgba, raw },
  );
  return base.composite(overlays).png().toBuffer();
}

/** The picture at another size, with no colour that it did not have. */
export async function resized(picture: Pixels, { width, height }: Size): Promise<Pixels> {
  if (picture.width === width && picture.height === height) return picture;
  const open = await imageLibrary();
  const image = open(picture.rgba, { raw: { width: picture.width, height: picture.height, channels: 4 } });
  return pixelsOf(image.resize(width, height, { kernel: "nearest", fit: "fill" }));
}

async function pixelsOf(image: Sharp): Promise<Pixels> {
  const raw = image.toColourspace("srgb").ensureAlpha().raw({ depth: "uchar" });
  const { data, info } = await raw.toBuffer({ resolveWithObject: true });
  return { kind: "pixels", width: info.width, height: info.height, rgba: data };
}

function orDamaged(read: () => Promise<Pixels>): Promise<Pixels> {
  return read().catch((error: unknown) => {
    throw new TraitkitError(`it is damaged (${messageOf(error).split("\n")[0]?.trim()}). Save it again.`);
  });
}
