import { formatEther } from "ethers";
import { counted, grouped, table } from "../common/text.js";
import type { Spent } from "../rpc/sender/job.js";
import type { Bill } from "../rpc/sender/spending.js";

/** A bill for `--json`. Costs are wei as text, since they outgrow what most JSON readers hold exactly. */
export function billJson(bill: Bill): Record<string, unknown> {
  const figures = ({ transactions, gasUsed, cost }: Spent): object => ({ transactions, gasUsed, cost: String(cost) });
  return { ...figures(bill), steps: bill.steps.map((step) => ({ step: step.step, ...figures(step) })) };
}

/** A bill in one line, after a table of its steps if there are several. */
export function billText({ transactions, gasUsed, cost, steps }: Bill, isDryRun: boolean): string {
  if (transactions === 0) return "No transaction was needed.";
  const coins = Number(formatEther(cost)).toLocaleString("en-US", { maximumSignificantDigits: 3 });
  const total = `${counted(transactions, "transaction")}, ${grouped(gasUsed)} gas, ${coins} of the chain's coin`;
  const width = grouped(gasUsed).length;
  const rows = steps.map((step) => [
    `  ${step.step}`,
    `${grouped(step.gasUsed).padStart(width)} gas`,
    `${step.transactions} tx`,
  ]);
  const summary = isDryRun ? `Dry run: it would take ${total}. Nothing was sent.` : `${total}.`;
  return steps.length > 1 ? `${table(rows)}\n${summary}` : summary;
}
