// The two kinds of picture of contracts/art/LayerPainter.sol. PixelPaths.sol there describes the pixels' format.
import type { Picture } from "../collection/painting.js";
import { isOpaque, type Coat, type Rectangle } from "./rectangles.js";

const [MARKUP, PIXELS] = [0, 1];

export function markupPicture(source: string, elements: string): Picture {
  return {
    source,
    packed: Buffer.concat([Buffer.of(MARKUP), Buffer.from(elements)]),
    elements,
    colors: 0,
    rectangles: 0,
  };
}

export function pixelPicture(source: string, coats: readonly Coat[]): Picture {
  const all = coats.flatMap(({ rectangles }) => rectangles);
  const left = all.reduce((least, { x }) => Math.min(least, x), all[0]?.x ?? 0);
  const top = all.reduce((least, { y }) => Math.min(least, y), all[0]?.y ?? 0);
  const span = all.reduce((most, { x, width }) => Math.max(most, x + width - left), 1);

  const bytes = [PIXELS, ...[left, top, span].flatMap(packNumber)];
  for (const { color, rectangles } of coats) {
    const channels = [24, 16, 8, 0].map((shift) => (color >>> shift) & 0xff).slice(0, isOpaque(color) ? 3 : 4);
    bytes.push(...packNumber(2 * rectangles.length + channels.length - 3), ...channels);
    let before = 0;
    for (const { x, y, width, height } of rectangles) {
      const corner = (y - top) * span + x - left;
      const shape = width * height > 2 ? 3 : width - 1 + 2 * (height - 1);
      bytes.push(...packNumber(4 * (corner - before) + shape));
      if (shape === 3) bytes.push(...packNumber((height - 1) * span + width - 1));
      before = corner;
    }
  }
  const elements = coats.map(pathOf).join("");
  return { source, packed: Buffer.from(bytes), elements, colors: coats.length, rectangles: all.length };
}

function packNumber(value: number): number[] {
  const digits = [value % 240];
  for (let rest = Math.floor(value / 240); rest > 0; rest = (rest - 1) >> 4) digits.unshift(240 + ((rest - 1) & 15));
  return digits;
}

function pathOf({ color, rectangles }: Coat): string {
  const thousandths = String(Math.floor(((color & 0xff) * 1000 + 127) / 255)).padStart(3, "0");
  const opacity = isOpaque(color) ? "" : ` fill-opacity=".${thousandths}"`;
  const fill = (color >>> 8).toString(16).padStart(6, "0");
  return `<path fill="#${fill}"${opacity} d="${rectangles.map(outlineOf).join("")}"/>`;
}

/** A fill closes it. */
function outlineOf({ x, y, width, height }: Rectangle): string {
  return `M${x} ${y}h${width}v${height}H${x}`;
}
