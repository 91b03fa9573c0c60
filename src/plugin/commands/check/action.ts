import { readPaintedFolder } from "../../../art/paint.js";
import { checkAgainstRecords } from "../../../chain/launch/recorded.js";
import { requireRenderable } from "../../../chain/presentation/view-bounds.js";
import { requireSellable } from "../../../collection/drop/sellable.js";
import { folderWarnings } from "../../../collection/uploads.js";
import { readPhases } from "../../../import/phases.js";
import { formatSummary, summarize } from "../../../import/summary.js";
import { command } from "../../command.js";
import { paintingReport } from "../../painting-report.js";
import { phaseJson, phaseTable } from "../../phase-report.js";

export default command<{ dir: string }>(async ({ dir }, { reporter }) => {
  const collection = await readPaintedFolder(dir);
  requireRenderable(collection);
  requireSellable(collection, reporter);
  const { drop } = collection.config;
  const phases = drop && (await readPhases(dir, drop, reporter));
  const chains = await checkAgainstRecords(dir, collection);
  if (chains.length > 0) {
    reporter.note(
      `It agrees with its record of chain ${chains.join(" and ")}. Only the chain knows of freezes and roles: "nft launch --dry-run" asks it.`,
    );
  }
  const summary = summarize(collection, await folderWarnings(dir, collection));
  for (const { message } of summary.warnings) reporter.note(`Warning: ${message}`);
  const painted = paintingReport(collection);
  return {
    json: { ...summary, ...painted.json, ...(phases && { phases: phases.map(phaseJson) }) },
    text: `${dir} is valid.\n${formatSummary(summary)}${painted.text}${phases === undefined ? "" : `\n\n${phaseTable(phases)}`}`,
  };
});
