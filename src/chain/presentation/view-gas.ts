// The cost model of contracts/metadata. e2e/views/view-gas.test.ts holds it to the EVM from both sides.

/** The least gas that a node allows a view. */
export const VIEW_GAS = 15_000_000;

/** For each unit of a view's work: the most gas, and the bytes of the renderer's memory, whose price is quadratic. */
const COSTS = {
  /** Bytes of the manifest's section for this view, and the gas of labels that are put back into a document. */
  sectionBytes: { gas: 2, memory: 4 },
  sharing: { gas: 1, memory: 0 },
  /** Finding a field's own text, in the deepest tree. */
  fields: { gas: 30_000, memory: 500 },
  /** Reading a value from words of its own, and finding its label. */
  traits: { gas: 20_000, memory: 1000 },
  placeholders: { gas: 1300, memory: 100 },
  digits: { gas: 80, memory: 0 },
  hexDigits: { gas: 20, memory: 0 },
  /** Bytes of a JSON string that needs no escape. */
  scanned: { gas: 10, memory: 1 },
  /** Bytes of one that does, those of them that are escaped, and those that this adds. */
  quoted: { gas: 230, memory: 6 },
  escaped: { gas: 120, memory: 0 },
  escapes: { gas: 105, memory: 5 },
  /** Bytes that are only copied once more. */
  copied: { gas: 1, memory: 1 },
  /** Bytes that are percent-encoded, and those that this adds. */
  encoded: { gas: 420, memory: 6 },
  percents: { gas: 150, memory: 1 },
  /** Bytes of JSON that become a data URI. */
  json: { gas: 35, memory: 6 },
  /** Calling the painter, and finding a layer's picture in the deepest tables. */
  painter: { gas: 20_000, memory: 1000 },
  layers: { gas: 25_000, memory: 500 },
  /** What pixel art is unpacked from, and the digits of the rectangles' numbers. */
  colors: { gas: 1800, memory: 0 },
  rectangles: { gas: 520, memory: 0 },
  pathDigits: { gas: 152, memory: 0 },
  /** Bytes of SVG that become a data URI, and are handed back. */
  svg: { gas: 22, memory: 3 },
  /** Bytes of memory that another choice of work would take. */
  plainMemory: { gas: 0, memory: 1 },
  /** Words that `getMappedWords` reads. */
  words: { gas: 2340, memory: 64 },
};

/** What a view has to do. */
export type Work = Partial<Record<keyof typeof COSTS, number>>;

const UNITS = Object.keys(COSTS) as (keyof Work)[];

/** All of these, one after the other. */
export function total(parts: readonly Work[]): Work {
  const sum: Work = {};
  for (const part of parts) {
    for (const unit of Object.keys(part) as (keyof Work)[]) sum[unit] = (sum[unit] ?? 0) + (part[unit] ?? 0);
  }
  return sum;
}

/** The gas of the work without that of its memory, and the bytes of that memory. */
export function costOf(work: Work): { gas: number; memory: number } {
  const sum = (part: "gas" | "memory"): number =>
    UNITS.reduce((before, unit) => before + COSTS[unit][part] * (work[unit] ?? 0), 0);
  return { gas: sum("gas"), memory: sum("memory") };
}

/** The gas that a call needs at most. The token contract keeps a 64th back when it calls the renderer. */
export function gasOf(work: Work): number {
  const { gas, memory } = costOf(work);
  return Math.ceil(((100_000 + gas + (memory / 32) ** 2 / 512) * 64) / 63);
}
