import { openingTagOf, SVG_URI_PREFIX, type Painting, type Picture } from "../../collection/painting.js";
import type { Trait } from "../../traits/trait.js";
import { costOf, total, type Work } from "./view-gas.js";

/**
 * The most that the painter can have to do and give, with any picture of every layer.
 *
 * @param longest The bytes of a trait's longest value, which each layer that names the trait copies and hashes.
 */
export function artBound(
  painting: Painting,
  longest: (trait: Trait) => number,
): { work: Work; bytes: number; dearest?: Picture } {
  const layers = painting.layers.flatMap(({ choices }) => boundOf([...choices.values()].map(({ picture }) => picture)));
  const named = painting.layers.flatMap(({ traits }) => traits);
  const work = total([
    { painter: 1, layers: painting.layers.length, svg: `${openingTagOf(painting)}</svg>`.length },
    ...named.map((trait) => ({ placeholders: 1, copied: longest(trait) })),
    ...layers.map(({ work }) => work),
  ]);
  const bytes = SVG_URI_PREFIX.length + 4 * Math.ceil((work.svg ?? 0) / 3);
  return { work, bytes, dearest: layers.toSorted((a, b) => b.gas - a.gas)[0]?.dearest };
}

/**
 * Of one layer, or none if it has no picture. Memory's price is quadratic in the sum of all layers, so the picture that
 * is dearest by itself need not be so among the others. It is given the most memory that any of them takes.
 */
function boundOf(pictures: readonly Picture[]): { work: Work; gas: number; dearest: Picture }[] {
  const priced = [...new Set(pictures)].map((picture) => {
    const work = workOf(picture);
    // What it adds to the JSON counts too.
    const encoded = (4 * (work.svg ?? 0)) / 3;
    return { picture, work, ...costOf({ ...work, scanned: encoded, json: encoded }) };
  });
  const [first] = priced.sort((a, b) => b.gas - a.gas);
  if (first === undefined) return [];
  const plainMemory = priced.reduce((most, { memory }) => Math.max(most, memory), 0) - first.memory;
  return [{ work: { ...first.work, plainMemory }, gas: first.gas, dearest: first.picture }];
}

function workOf({ colors, rectangles, elements }: Picture): Work {
  const outlines = rectangles === 0 ? [] : (elements.match(/ d="[^"]*"/g) ?? []);
  return {
    colors,
    rectangles,
    pathDigits: outlines.join("").replace(/\D/g, "").length,
    svg: Buffer.byteLength(elements),
  };
}
