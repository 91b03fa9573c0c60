import type { AccessPlan, Operator } from "../../../chain/operate/access.js";
import { planIncome, planRetirement } from "../../../chain/operate/succession.js";
import { Tally } from "../../../rpc/sender/spending.js";
import type { CommandContext } from "../../command.js";
import type { Sent } from "../../cost-report.js";
import { sendOn, type OnChain, type SendingArgs } from "../../launched.js";

type Planner = (operator: Operator) => Promise<AccessPlan>;
type Done = { plan: AccessPlan; bill: Sent; account: string };

export function operatorOf({ collection, contract, record, connection, history }: OnChain, account: string): Operator {
  return { contract, record, provider: connection.provider, traits: collection.document.traits, account, history };
}

/** Sends a change of access, and tells which account made it. */
export async function sendAs(
  onChain: OnChain,
  planner: Planner,
  args: SendingArgs,
  context: CommandContext,
): Promise<Done> {
  const { plan, bill } = await sendOn(onChain, args, context, async (_, account) => ({
    ...(await planner(operatorOf(onChain, account))),
    account,
  }));
  return { plan, bill, account: plan.account };
}

/** Accepts a handover, and moves the former owner's income. A Safe also ends that owner's roles, in the same file. */
export async function accept(
  onChain: OnChain,
  planner: Planner,
  args: SendingArgs,
  context: CommandContext,
): Promise<Done> {
  const { collection, contract, record } = onChain;
  const owner = await contract.owner();
  const income: Planner = async (operator) => ({
    ...(await planIncome([owner, record.admin], collection, operator)),
    effect: "",
  });
  if (args.safe !== undefined) {
    const whole: Planner = async (operator) => {
      const [plan, moves] = [await planner(operator), await income(operator)];
      const retiring = owner === operator.account ? [] : await planRetirement(owner, operator);
      return { ...plan, jobs: [...plan.jobs, ...moves.jobs, ...retiring], notes: [...plan.notes, ...moves.notes] };
    };
    return sendAs(onChain, whole, args, context);
  }

  const accepted = await sendAs(onChain, planner, args, context);
  if (args.dryRun && accepted.plan.jobs.length > 0) {
    // Only the owner can try these calls.
    const { jobs, notes } = await income(operatorOf(onChain, accepted.account));
    const later = jobs.map(({ label }) => `${label} follows, and cannot be priced yet.`);
    return { ...accepted, plan: { ...accepted.plan, notes: [...accepted.plan.notes, ...notes, ...later] } };
  }
  const moved = await sendAs(onChain, income, args, context);
  const tally = new Tally();
  for (const step of [...accepted.bill.steps, ...moved.bill.steps]) tally.add(step.step, step);
  const notes = [...accepted.plan.notes, ...moved.plan.notes];
  return { ...accepted, plan: { ...accepted.plan, notes }, bill: tally.bill };
}
