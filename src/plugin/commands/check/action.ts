import { checkAgainstRecords } from "../../../chain/launch/recorded.js";
import { requireRenderable } from "../../../chain/presentation/view-bounds.js";
import { readFolder } from "../../../collection/folder.js";
import { folderWarnings } from "../../../collection/uploads.js";
import { formatSummary, summarize } from "../../../import/summary.js";
import { command } from "../../command.js";

export default command<{ dir: string }>(async ({ dir }, { reporter }) => {
  const collection = await readFolder(dir);
  requireRenderable(collection);
  const chains = await checkAgainstRecords(dir, collection);
  if (chains.length > 0) {
    reporter.note(
      `It agrees with its record of chain ${chains.join(" and ")}. Only the chain knows of freezes and roles: "nft launch --dry-run" asks it.`,
    );
  }
  const summary = summarize(collection, await folderWarnings(dir, collection));
  for (const { message } of summary.warnings) reporter.note(`Warning: ${message}`);
  return { json: summary, text: `${dir} is valid.\n${formatSummary(summary)}` };
});
