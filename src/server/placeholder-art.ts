import { createHash } from "node:crypto";

/** Shapes within a 10 by 10 tile, each of which is turned by a random quarter. */
const SHAPES = [
  "M0 0h10A10 10 0 0 1 0 10z",
  "M0 0h10A10 10 0 0 1 0 10z",
  "M0 0a5 5 0 0 0 10 0zM0 5a5 5 0 0 0 10 0z",
  "M0 0h10L0 10z",
  "M0 0a10 10 0 0 1 10 10A10 10 0 0 1 0 0z",
  "M5 1.5a3.5 3.5 0 0 0 0 7 3.5 3.5 0 0 0 0-7z",
  "M5 0h5A10 10 0 0 1 0 10V5a5 5 0 0 0 5-5z",
];

/** From dark to light, then an accent. */
const PALETTES = [
  ["#1b2450", "#3d55c8", "#a9bcff", "#ffb454"],
  ["#0f3538", "#17877c", "#a4e3cf", "#ff8a65"],
  ["#3a1430", "#b83568", "#ffb8c6", "#ffd66b"],
  ["#3b1d12", "#d1562a", "#ffc999", "#6cc5c0"],
  ["#241647", "#7547d1", "#d2bfff", "#6fe0c2"],
  ["#1d3018", "#55913a", "#d3e8a3", "#ffc247"],
  ["#0d2c47", "#1685c4", "#a8e0f7", "#ff8fa3"],
  ["#33290f", "#c9941a", "#f8e6a8", "#e8604c"],
];

/** Art for a token that has none, and says so: a mirrored pattern from `seed`, in colours that a `family` shares. */
export function placeholderOf(seed: string, family: string): string {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  const colors = PALETTES[hash(family).readUInt8() % PALETTES.length] ?? [];
  const random = hash(seed);
  const tiles = Array.from({ length: 8 }, (_, tile) => {
    const pick = (part: number, count: number): number => random.readUInt8(3 * tile + part) % count;
    const place = `translate(${10 * (tile % 2)} ${10 * (tile >> 1)}) rotate(${90 * pick(0, 4)} 5 5)`;
    const color = colors[[1, 1, 1, 2, 2, 3][pick(1, 6)] ?? 1];
    return `<path d="${SHAPES[pick(2, SHAPES.length)]}" transform="${place}" fill="${color}" stroke="${color}"/>`;
  }).join("");
  return (
    '<svg xmlns="http://www.w3.org/2000/svg" width="512" height="512" viewBox="-10 -10 60 60" stroke-width=".12">' +
    `<rect x="-10" y="-10" width="60" height="60" fill="${colors[0]}"/>` +
    `${tiles}<g transform="matrix(-1 0 0 1 40 0)">${tiles}</g>` +
    `<text x="20" y="46.2" fill="${colors[2]}" font-family="sans-serif" font-size="3.6" text-anchor="middle">Placeholder: no image</text></svg>`
  );
}
