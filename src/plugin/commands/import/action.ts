import { resolve } from "node:path";
import { importLayers } from "../../../art/import/index.js";
import { formatLayers } from "../../../art/import/report.js";
import { withPainting } from "../../../art/paint.js";
import { STANDARDS } from "../../../collection/config.js";
import { TraitkitError } from "../../../common/errors.js";
import { importCollection } from "../../../import/index.js";
import { oneOf, parseReadFlags, type ReadFlags } from "../../../import/options.js";
import { requireReplaceable, saveImport } from "../../../import/save.js";
import { findSource } from "../../../import/sources/files.js";
import { formatSummary, summarize } from "../../../import/summary.js";
import { command } from "../../command.js";
import { recommendMode } from "./art-mode.js";

interface Args extends ReadFlags {
  source: string;
  out?: string;
  standard: string;
  name?: string;
  symbol?: string;
  traits?: string;
  fixed?: string;
  bounds?: string;
  layers?: string;
  layerOrder?: string;
  finished?: string;
  keepItems: boolean;
  ipfsLinks: boolean;
  msDates: boolean;
  force: boolean;
}

export default command<Args>(async (args, { reporter }) => {
  const { source, out, name, symbol, traits, fixed, bounds, ipfsLinks, msDates, layers, finished, force } = args;
  if (out === undefined) throw new TraitkitError("say where to write the collection folder, with --out <dir>.");
  if (resolve(out) === resolve(source)) throw new TraitkitError("--out is the source itself. Give it a new folder.");
  if (layers === undefined && (args.layerOrder ?? finished) !== undefined) {
    throw new TraitkitError("--layer-order and --finished are for --layers <dir>.");
  }
  const standard = oneOf("--standard", args.standard, STANDARDS);
  const options = { ...parseReadFlags(args), standard, name, symbol, traits, out, reporter };
  if (!force) await requireReplaceable(out);

  const choices = { fixed, bounds, keepItems: args.keepItems, ipfsLinks, msDates, hasLayers: layers !== undefined };
  const { collection, report } = await importCollection(source, { ...options, ...choices });
  const order = args.layerOrder?.split(",").map((name) => name.trim());
  const places = { sourceDir: findSource(source).dir, out, finished };
  const art =
    layers === undefined
      ? undefined
      : await importLayers(collection, { ...places, layers, order, force, recommendMode });
  if (art !== undefined) {
    const summary = summarize(await withPainting(out, collection));
    const doubts = report.warnings.filter(({ code }) => code === "doubtful-reading");
    Object.assign(report, summary, { warnings: [...doubts, ...summary.warnings] });
  }
  await saveImport(out, collection, options);
  for (const note of report.notes) reporter.note(`Note: ${note}`);
  for (const { message } of report.warnings) reporter.note(`Warning: ${message}`);
  return {
    json: { out, ...report, ...(art && { art }) },
    text: `Wrote ${out}.\n${formatSummary(report)}${art === undefined ? "" : `\n\n${formatLayers(art)}`}`,
  };
});
