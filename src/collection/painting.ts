// On-chain art, ready to be stored and drawn. src/art/paint.ts makes it from the layers' files.
import { valueText } from "../traits/codec.js";
import type { Trait, TraitValue } from "../traits/trait.js";

/** One thing that a layer can draw. */
export interface Picture {
  /** The file or colour that it was made from, for messages. */
  source: string;
  /** As contracts/art/LayerPainter.sol reads it. */
  packed: Uint8Array;
  /** The SVG elements that the contract makes of that. */
  elements: string;
  /** What the contract has to unpack. An SVG layer has none of either. */
  colors: number;
  rectangles: number;
}

export interface PaintedLayer {
  traits: Trait[];
  /** By `choiceName` of the traits' values. */
  choices: Map<string, { labels: string[]; picture: Picture }>;
}

export interface Painting {
  /** In pixels of the art's own grid, and how many of the files' pixels make the side of one. */
  width: number;
  height: number;
  scale: number;
  /** Bottom first. */
  layers: PaintedLayer[];
}

export const SVG_URI_PREFIX = "data:image/svg+xml;base64,";

/** A viewer that takes a picture's own size gets about this much, in whole pixels of the grid. */
const SHOWN_SIDE = 1024;

export function choiceName(labels: readonly string[]): string {
  return JSON.stringify(labels);
}

export function openingTagOf({ width, height }: Painting): string {
  const zoom = Math.ceil(SHOWN_SIDE / Math.max(width, height));
  const size = `width="${width * zoom}" height="${height * zoom}" viewBox="0 0 ${width} ${height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} shape-rendering="crispEdges">`;
}

/** The image of a token with these values, just as contracts/art/LayerPainter.sol draws it. */
export function paintedUri(painting: Painting, valueOf: (trait: Trait) => TraitValue | undefined): string {
  const elements = painting.layers.map(({ traits, choices }) => {
    const values = traits.map(valueOf);
    if (!values.every((value) => value !== undefined)) return "";
    return choices.get(choiceName(values.map(valueText)))?.picture.elements ?? "";
  });
  return SVG_URI_PREFIX + Buffer.from(`${openingTagOf(painting)}${elements.join("")}</svg>`).toString("base64");
}

/** The distinct pictures. Files that look the same are one. */
export function picturesOf({ layers }: Painting): Picture[] {
  return [...new Set(layers.flatMap(({ choices }) => [...choices.values()].map(({ picture }) => picture)))];
}

/** The bytes of all pictures, packed. */
export function packedBytesOf(painting: Painting): number {
  return picturesOf(painting).reduce((sum, { packed }) => sum + packed.length, 0);
}
