import { resolve } from "node:path";
import { STANDARDS } from "../../../collection/config.js";
import { TraitkitError } from "../../../common/errors.js";
import { importCollection } from "../../../import/index.js";
import { oneOf, parseReadFlags, type ReadFlags } from "../../../import/options.js";
import { requireReplaceable, saveImport } from "../../../import/save.js";
import { formatSummary } from "../../../import/summary.js";
import { command } from "../../command.js";

interface Args extends ReadFlags {
  source: string;
  out?: string;
  standard: string;
  name?: string;
  symbol?: string;
  traits?: string;
  fixed?: string;
  bounds?: string;
  keepItems: boolean;
  ipfsLinks: boolean;
  msDates: boolean;
  force: boolean;
}

export default command<Args>(async (args, { reporter }) => {
  const { source, out, name, symbol, traits, fixed, bounds, keepItems, ipfsLinks, msDates } = args;
  if (out === undefined) throw new TraitkitError("say where to write the collection folder, with --out <dir>.");
  if (resolve(out) === resolve(source)) throw new TraitkitError("--out is the source itself. Give it a new folder.");
  const standard = oneOf("--standard", args.standard, STANDARDS);
  const options = { ...parseReadFlags(args), standard, name, symbol, traits, out, reporter };
  if (!args.force) await requireReplaceable(out);

  const { collection, report } = await importCollection(source, {
    ...options,
    fixed,
    bounds,
    keepItems,
    ipfsLinks,
    msDates,
  });
  await saveImport(out, collection, options);
  for (const note of report.notes) reporter.note(`Note: ${note}`);
  for (const { message } of report.warnings) reporter.note(`Warning: ${message}`);
  return { json: { out, ...report }, text: `Wrote ${out}.\n${formatSummary(report)}` };
});
