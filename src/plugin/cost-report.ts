import { formatEther } from "ethers";
import { counted, grouped, table } from "../common/text.js";
import type { Spent } from "../rpc/sender/job.js";
import type { Bill } from "../rpc/sender/spending.js";

/** What is left for a Safe to do. */
interface Proposal {
  safe: string;
  calls: number;
  /** Of the Safe: one for each file. */
  transactions: number;
  gas: bigint;
  /** None under `--dry-run`. */
  files: string[];
}

/** What the local account sent, and under `--safe` what the Safe is asked to. */
export type Sent = Bill & { proposal?: Proposal };

/** Whether the command's effect is still to come. */
export function isAhead({ proposal }: Sent, isDryRun: boolean): boolean {
  return isDryRun || (proposal !== undefined && proposal.calls > 0);
}

/** A bill for `--json`. Costs are wei as text, since they outgrow what most JSON readers hold exactly. */
export function billJson(bill: Sent): Record<string, unknown> {
  const figures = ({ transactions, gasUsed, cost }: Spent): object => ({ transactions, gasUsed, cost: String(cost) });
  const steps = bill.steps.map((step) => ({ step: step.step, ...figures(step) }));
  if (bill.proposal === undefined) return { ...figures(bill), steps };
  const { files, safe: address, ...rest } = bill.proposal;
  return { ...figures(bill), steps, files, safe: { address, ...rest } };
}

/** A bill in one line, after a table of its steps if there are several. */
export function billText(bill: Sent, isDryRun: boolean): string {
  if (bill.proposal === undefined || bill.proposal.calls === 0) return spendingText(bill, isDryRun);
  const { safe, calls, transactions, gas, files } = bill.proposal;
  const work = `${counted(calls, "call")} in ${counted(transactions, "file")}, about ${grouped(gas)} gas`;
  return [
    ...(bill.transactions > 0 ? [spendingText(bill, isDryRun)] : []),
    isDryRun
      ? `Dry run: the Safe ${safe} would make ${work}. No file was written.`
      : `For the Safe ${safe}: ${work}. Import each in its Transaction Builder, in order. A summary lies beside it.`,
    ...files.map((file) => `  ${file}`),
  ].join("\n");
}

function spendingText({ transactions, gasUsed, cost, steps }: Bill, isDryRun: boolean): string {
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
