import { Resvg } from "@resvg/resvg-js";
import { composePng, type Pixels, type Size } from "../../src/art/pixels.js";
import { dataUriText } from "../../src/common/data-uri.js";

/** A PNG whose pixel at x, y has the colour `0xrrggbbaa`. */
export function pngOf(width: number, height: number, colorAt: (x: number, y: number) => number): Promise<Buffer> {
  const rgba = Buffer.alloc(4 * width * height);
  for (let at = 0; at < width * height; at++)
    rgba.writeUInt32BE(colorAt(at % width, Math.floor(at / width)) >>> 0, 4 * at);
  return composePng({ width, height }, [{ kind: "pixels", width, height, rgba }]);
}

/** The pixels that resvg draws of an SVG data URI, with their alpha multiplied in. */
export function drawn(image: string, width: number): Buffer {
  const options = { fitTo: { mode: "width", value: width }, font: { loadSystemFonts: false } } as const;
  return new Resvg(dataUriText(image)!, options).render().pixels;
}

/** Scatters a seed and a place over 32 bits. */
export function noise(seed: number, x: number, y: number): number {
  const mixed = Math.imul(seed ^ Math.imul(x + 1, 0x9e3779b1) ^ Math.imul(y + 1, 0x85ebca6b), 0xc2b2ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x27d4eb2f) >>> 0;
}

export function multiplied(rgba: Buffer): Uint8Array {
  return rgba.map((value, at) => (at % 4 === 3 ? value : Math.round((value * rgba[at | 3]) / 255)));
}

/** Each path of painted pixel art as a picture of this size, read with no rounding. */
export function pathsAsLayers(image: string, { width, height }: Size): Pixels[] {
  const svg = dataUriText(image)!;
  const zoom = width / Number(/viewBox="0 0 (\d+)/.exec(svg)![1]);
  return [...svg.matchAll(/fill="#(\w+)"(?: fill-opacity="(.*?)")? d="(.*?)"/g)].map(
    ([, rgb, opacity = "1", outlines]) => {
      const color = Buffer.of(...Buffer.from(rgb, "hex"), Math.round(255 * Number(opacity)));
      const rgba = Buffer.alloc(4 * width * height);
      for (const outline of outlines.matchAll(/M(\d+) (\d+)h(\d+)v(\d+)H\1/g)) {
        const [x, y, across, down] = outline.slice(1).map((number) => zoom * Number(number));
        for (let row = y; row < y + down; row++)
          rgba.fill(color, 4 * (row * width + x), 4 * (row * width + x + across));
      }
      return { kind: "pixels", width, height, rgba };
    },
  );
}
