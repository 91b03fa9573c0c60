import { recordPath } from "../../../chain/deployment-record.js";
import { skippedIn } from "../../../chain/launch/index.js";
import { mintedBy } from "../../../chain/launch/plan.js";
import { counted, grouped } from "../../../common/text.js";
import type { Outcome } from "../../command.js";
import { billJson, billText, isAhead } from "../../cost-report.js";
import { launchAsSafe } from "../../safe/launch.js";

/** `nft launch --safe`. */
export async function asSafe(...[as, options]: Parameters<typeof launchAsSafe>): Promise<Outcome> {
  const { plan, record, bill } = await launchAsSafe(as, options);
  const [{ dir, dryRun }, { chainId }, tokens] = [as.args, as.connection, as.collection.tokens.length];
  // A dry run deploys only on its fork.
  const { token, sale } = dryRun ? plan.record : record;
  const [address, toMint] = [token?.address ?? null, mintedBy(plan)];
  const lines = [
    billText(bill, dryRun),
    ...(address === null ? [] : [`${record.name} is at ${address}.`]),
    ...(isAhead(bill, dryRun) ? [`The Safe mints ${grouped(toMint)} of ${counted(tokens, "token")}.`] : []),
    ...(dryRun ? [] : [`Commit its record, ${recordPath(dir, chainId)}.`]),
  ];
  const counts = { tokens, minted: 0, toMint, skipped: skippedIn(plan) };
  return {
    json: { dryRun, address, ...(sale && { sale: sale.address }), chainId, ...counts, ...billJson(bill) },
    text: lines.join("\n"),
  };
}
