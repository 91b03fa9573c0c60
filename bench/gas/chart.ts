import { grouped } from "../../src/common/text.js";

export interface Bar {
  label: string;
  ours: number;
  reference: number;
}

const [WIDTH, LEFT, LONGEST, ROW] = [760, 16, 560, 68];

/** The README's chart. Each pair of bars has its own scale, on which the reference is full length. */
export function chartSvg(bars: readonly Bar[]): string {
  const rows = bars.map(({ label, ours, reference }, index) => {
    const top = 52 + index * ROW;
    const bar = (y: number, gas: number, fill: string, note: string): string => {
      const length = Math.max(3, Math.round((LONGEST * gas) / Math.max(ours, reference)));
      return (
        `<rect x="${LEFT}" y="${y}" width="${length}" height="16" rx="3" fill="${fill}"/>` +
        `<text x="${LEFT + length + 8}" y="${y + 13}">${grouped(Math.round(gas))}${note}</text>`
      );
    };
    const ratio = reference / ours;
    const gain = ratio >= 2 ? ` (${ratio.toFixed(ratio < 10 ? 1 : 0)}x less)` : "";
    return `<text x="${LEFT}" y="${top + 8}" font-weight="600">${label}</text>${bar(top + 16, reference, "#b6bdc9", "")}${bar(top + 35, ours, "#2f6df6", gain)}`;
  });
  const height = 56 + bars.length * ROW;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="system-ui,sans-serif" font-size="13" fill="#1c2230">
<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>
<rect x="${LEFT}" y="16" width="12" height="12" rx="3" fill="#b6bdc9"/><text x="34" y="27">OpenSea's ERC-7496 reference</text>
<rect x="260" y="16" width="12" height="12" rx="3" fill="#2f6df6"/><text x="278" y="27">Traitkit</text>
<text x="${WIDTH - LEFT}" y="27" text-anchor="end" fill="#5a6375">gas, whole transactions</text>
${rows.join("\n")}
</svg>
`;
}
