import { requireSameMeanings } from "../chain/launch/trait-plan.js";
import { planChanges, type Change } from "../chain/writes/index.js";
import { counted, grouped } from "../common/text.js";
import type { Trait } from "../traits/trait.js";
import type { CommandContext, Outcome } from "./command.js";
import { billJson, billText, isAhead } from "./cost-report.js";
import { sendPlanned, type SendingArgs } from "./launched.js";

/** Sends those of the changes that differ from the chain, and tells how it went. */
export async function sendChanges(
  args: SendingArgs,
  context: CommandContext,
  traits: readonly Trait[],
  changes: readonly Change[],
): Promise<Outcome> {
  const { plan, bill } = await sendPlanned(args, context, ({ contract, record }, account) => {
    requireSameMeanings(traits, record.meanings);
    return planChanges(contract, traits, changes, account, context.reporter);
  });
  const { changed, unchanged, skipped } = plan;
  const kind = changes[0]?.optional === "ifBurned" ? "burned token" : "missing or frozen token";
  const counts = [
    `${counted(changed, "value")} ${isAhead(bill, args.dryRun) ? "would change" : "changed"}`,
    ...(unchanged > 0 ? [`${grouped(unchanged)} already right`] : []),
    ...(skipped > 0 ? [`${counted(skipped, kind)} left alone`] : []),
  ];
  return {
    json: { dryRun: args.dryRun, changed, unchanged, skipped, ...billJson(bill) },
    text: `${counts.join(", ")}.\n${billText(bill, args.dryRun)}`,
  };
}
