import type { ArtConfig } from "../../collection/config.js";
import { groupBy } from "../../common/batches.js";
import { counted, grouped, listed } from "../../common/text.js";
import type { Size } from "../pixels.js";

export interface ModeAdvice {
  mode: ArtConfig["mode"];
  reason: string;
  /** What the layers would take on chain, if they can be packed at all. */
  onchain?: { bytes: number; storeGas: number; tokenUriGas: number };
}

/** What an import made of a folder of layers. */
export interface LayersReport extends Size, ModeAdvice {
  /** Bottom first, each with the traits that choose its file. */
  layers: { name: string; traits: string[] }[];
  orderFrom: "flag" | "attributes" | "images";
  files: number;
  /** How many tokens had an image link, in whose place the layers draw. */
  replacedLinks: number;
  labelsWithoutFile: { trait: string; label: string }[];
  filesWithoutLabel: string[];
  foldersWithoutTrait: string[];
  /** A background trait, some of whose labels have neither a file nor a colour. */
  backgroundWithoutColors?: string;
  /** Absent where the source has no finished images. */
  comparison?: { compared: number; differing: bigint[]; wereScaled: boolean };
}

const ORDERS = {
  flag: "as --layer-order has them",
  attributes: "in the order of the tokens' attributes",
  images: "in the order that the finished images show",
};

export function formatLayers(report: LayersReport): string {
  const { layers, labelsWithoutFile, filesWithoutLabel, replacedLinks } = report;
  const names = layers.map(({ name, traits }) =>
    traits.length === 1 && name.startsWith(traits[0] ?? "") ? name : `${name} (by ${traits.join(" and ")})`,
  );
  const lacking = [...groupBy(labelsWithoutFile, ({ trait }) => trait)].map(
    ([trait, labels]) => `  ${trait}: ${labels.map(({ label }) => label).join(", ")}`,
  );
  return [
    `Art: ${counted(report.files, "file")} of ${grouped(report.width)} by ${grouped(report.height)}, copied to layers/.`,
    `Layers, bottom first, ${ORDERS[report.orderFrom]}: ${names.join(", ")}.`,
    ...(replacedLinks > 0 ? [`They take the place of the image links of ${counted(replacedLinks, "token")}.`] : []),
    comparisonText(report),
    `The mode is "${report.mode}": ${report.reason}`,
    ...(lacking.length > 0 ? ["Labels without a file, which draw nothing:", ...lacking] : []),
    ...(filesWithoutLabel.length > 0 ? ["Files without a label, which were not copied:"] : []),
    ...filesWithoutLabel.map((file) => `  ${file}`),
    ...whatToWrite(report),
  ].join("\n");
}

function comparisonText({ comparison }: LayersReport): string {
  if (comparison === undefined) {
    return "No finished images were found to check the layers against. If you have them, give --finished <dir>.";
  }
  const { compared, differing, wereScaled } = comparison;
  const start = `Compared with ${counted(compared, "finished image")}: `;
  if (differing.length === 0) return `${start}none differs.`;
  const cause = wereScaled
    ? "They have another size than the layers, and scaling may be the cause"
    : "Check --layer-order";
  return `${start}${differing.length} ${differing.length === 1 ? "differs" : "differ"} (ids ${listed(differing.map(String))}). ${cause}; "nft show --image" writes ours.`;
}

function whatToWrite({
  foldersWithoutTrait,
  backgroundWithoutColors: trait,
  labelsWithoutFile,
}: LayersReport): string[] {
  const lines = foldersWithoutTrait.map((name) => {
    const layer = { trait: "<Trait>", values: { "<Label>": `layers/${name}/<file>.png` } };
    return `The folder ${name} fits no trait. To use it, copy it to layers/ and add to art.layers: ${JSON.stringify(layer)}`;
  });
  if (trait === undefined) return lines;
  const colors = labelsWithoutFile.filter((entry) => entry.trait === trait).map(({ label }) => [label, "#rrggbb"]);
  const layer = JSON.stringify({ trait, values: Object.fromEntries(colors) as unknown });
  return [...lines, `To give ${trait} its colours, fill in this and put it first in art.layers: ${layer}`];
}
