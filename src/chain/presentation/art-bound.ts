import { openingTagOf, SVG_URI_PREFIX, type Painting, type Picture } from "../../collection/painting.js";
import { gasOf, total, type Work } from "./view-gas.js";

/** The most that the painter can have to do and give, which is the dearest picture of every layer. */
export function artBound(painting: Painting): { work: Work; bytes: number; dearest?: Picture } {
  const chosen = painting.layers.flatMap(({ choices }) =>
    dearestOf([...choices.values()].map(({ picture }) => picture)),
  );
  const named = painting.layers.flatMap(({ traits }) => traits);
  const frame = { painter: 1, layers: painting.layers.length, placeholders: named.length };
  const work = total([frame, { svg: `${openingTagOf(painting)}</svg>`.length }, ...chosen.map(workOf)]);
  return { work, bytes: SVG_URI_PREFIX.length + 4 * Math.ceil((work.svg ?? 0) / 3), dearest: dearestOf(chosen)[0] };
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

/** One picture, or none of none. What it adds to the JSON counts too. */
function dearestOf(pictures: readonly Picture[]): Picture[] {
  const priced = [...new Set(pictures)].map((picture) => {
    const work = workOf(picture);
    const encoded = (4 * (work.svg ?? 0)) / 3;
    return { picture, gas: gasOf({ ...work, scanned: encoded, json: encoded }) };
  });
  return priced
    .sort((a, b) => b.gas - a.gas)
    .slice(0, 1)
    .map(({ picture }) => picture);
}
