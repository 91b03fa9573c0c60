import { requireRenderable } from "../../../chain/presentation/view-bounds.js";
import { readFolder } from "../../../collection/folder.js";
import { formatSummary, summarize } from "../../../import/summary.js";
import { command } from "../../command.js";

export default command<{ dir: string }>(async ({ dir }, { reporter }) => {
  const collection = await readFolder(dir);
  requireRenderable(collection);
  const summary = summarize(collection);
  for (const { message } of summary.warnings) reporter.note(`Warning: ${message}`);
  return { json: summary, text: `${dir} is valid.\n${formatSummary(summary)}` };
});
