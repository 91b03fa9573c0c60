import { TraitkitError } from "../common/errors.js";
import { grouped } from "../common/text.js";
import type { Pixels, Size } from "./pixels.js";

export interface Rectangle extends Size {
  x: number;
  y: number;
}

/** Where one colour, `0xrrggbbaa`, is painted. The rectangles are in the order of their top left corners. */
export interface Coat {
  color: number;
  rectangles: Rectangle[];
}

/** A picture's colours on its own grid. All that is clear is zero. */
interface Cells extends Size {
  colors: Uint32Array;
}

/** A `tokenURI` could not draw half as many, so there is no need to pack a painting to the end. */
const MOST_CORNERS = 30_000;
/** Past this many cells, the search for the best rectangle takes too long. */
const MOST_SEARCHED = 128 * 128;

/** Coats that give just these pixels when painted in order, and the side of the squares that the pixels come in. */
export function coatsOf(pixels: Pixels): { coats: Coat[]; scale: number } {
  const { cells, scale } = onGrid(pixels);
  const places = new Map<number, number[]>();
  cells.colors.forEach((color, place) => {
    if (color !== 0) (places.get(color) ?? places.set(color, []).get(color))?.push(place);
  });
  const isDone = new Uint8Array(cells.colors.length);
  const coats = [...places]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([color, own]) => ({ color, rectangles: cover(cells, color, own, isDone) }));
  return { coats: coats.map((coat) => scaled(coat, scale, 1)), scale };
}

/** A coat with every length multiplied by `times` and divided by `over`. */
export function scaled({ color, rectangles }: Coat, times: number, over: number): Coat {
  const by = (length: number): number => (length * times) / over;
  return {
    color,
    rectangles: rectangles.map(({ x, y, width, height }) => ({
      x: by(x),
      y: by(y),
      width: by(width),
      height: by(height),
    })),
  };
}

export function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

export function isOpaque(color: number): boolean {
  return (color & 0xff) === 0xff;
}

/** The coarsest grid on whose lines all changes of colour lie, which loses nothing. */
function onGrid({ width, height, rgba }: Pixels): { cells: Cells; scale: number } {
  const colorAt = (x: number, y: number): number => {
    const start = 4 * (y * width + x);
    return x < 0 || y < 0 || rgba[start + 3] === 0 ? 0 : rgba.readUInt32BE(start);
  };
  let [scale, corners] = [commonDivisor(width, height), 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const color = colorAt(x, y);
      const [isLeftEdge, isTopEdge] = [color !== colorAt(x - 1, y), color !== colorAt(x, y - 1)];
      if (isLeftEdge) scale = commonDivisor(x, scale);
      if (isTopEdge) scale = commonDivisor(y, scale);
      if (color !== 0 && isLeftEdge && isTopEdge && ++corners > MOST_CORNERS) {
        throw new TraitkitError(
          `it has more than ${grouped(MOST_CORNERS)} patches of colour, which no contract can draw. ` +
            'Save pixel art without smoothing, or set art.mode to "served".',
        );
      }
    }
  }
  const size = { width: width / scale, height: height / scale };
  const colors = new Uint32Array(size.width * size.height).map((_, place) =>
    colorAt((place % size.width) * scale, Math.floor(place / size.width) * scale),
  );
  return { cells: { ...size, colors }, scale };
}

/** Covers a colour's cells. An opaque colour may also run under the opaque ones that come later, which saves many. */
function cover(cells: Cells, color: number, own: readonly number[], isDone: Uint8Array): Rectangle[] {
  const { width, colors } = cells;
  const isSearched = colors.length <= MOST_SEARCHED;
  const isWanted = (place: number): boolean => colors[place] === color && isDone[place] === 0;
  const isFree = (place: number): boolean =>
    colors[place] === color || (isOpaque(color) && isOpaque(colors[place] ?? 0) && isDone[place] === 0);

  const rectangles: Rectangle[] = [];
  for (const corner of own) {
    if (!isWanted(corner)) continue;
    const size = isSearched ? bestAt(cells, corner, isFree, isWanted) : widestAt(cells, corner, isWanted);
    rectangles.push({ x: corner % width, y: Math.floor(corner / width), ...size });
    for (let row = corner; row < corner + size.height * width; row += width) {
      for (let place = row; place < row + size.width; place++) if (colors[place] === color) isDone[place] = 1;
    }
  }
  return rectangles;
}

type Test = (place: number) => boolean;

/** The first rectangle of free cells, from this corner, that has the most wanted ones. */
function bestAt({ width, colors }: Cells, corner: number, isFree: Test, isWanted: Test): Size {
  let best = { width: 1, height: 1, gain: 1 };
  let reach = width - (corner % width);
  const gains = new Uint32Array(reach);
  for (let row = corner, height = 1; row < colors.length && reach > 0; row += width, height++) {
    for (let x = 0, inRow = 0; x < reach; x++) {
      if (!isFree(row + x)) reach = x;
      else {
        if (isWanted(row + x)) inRow++;
        const gain = (gains[x] = (gains[x] ?? 0) + inRow);
        if (gain > best.gain) best = { width: x + 1, height, gain };
      }
    }
  }
  return { width: best.width, height: best.height };
}

/** The run of wanted cells from this corner, and as many rows below it as are wanted too. */
function widestAt({ width }: Cells, corner: number, isWanted: Test): Size {
  const runAt = (start: number, most: number): number => {
    let length = 0;
    while (length < most && isWanted(start + length)) length++;
    return length;
  };
  const size = { width: runAt(corner, width - (corner % width)), height: 1 };
  while (runAt(corner + size.height * width, size.width) === size.width) size.height++;
  return size;
}
