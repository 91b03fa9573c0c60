import { isPurchase, planPurchase, readOffer } from "../../../chain/drop/purchase.js";
import { drawWindowText, revealStepOf } from "../../../chain/drop/reveal.js";
import { planClose, planPause, planWithdrawal, type SalePlan } from "../../../chain/drop/running.js";
import { coinText } from "../../../chain/drop/sale-errors.js";
import { readDrop, type Drop } from "../../../chain/drop/state.js";
import { parseAddress } from "../../../collection/config.js";
import { timeText, withTrees, type FolderPhase } from "../../../collection/drop/phases.js";
import { readHead } from "../../../collection/folder.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted, quote } from "../../../common/text.js";
import { readPhases } from "../../../import/phases.js";
import type { Sender } from "../../../rpc/sender/job.js";
import { command, type CommandContext, type Outcome } from "../../command.js";
import { billJson, billText, isAhead } from "../../cost-report.js";
import { sendOn, withLaunched, type OnChain, type SendingArgs } from "../../launched.js";
import { status } from "./status.js";

type Args = SendingArgs & { action: string[] };
type Planner = (drop: Drop, account: string, sender: Pick<Sender, "inherited">) => SalePlan | Promise<SalePlan>;

const PLANNERS = new Map<string, Planner>([
  ["pause", (drop, account) => planPause(drop, account, true)],
  ["resume", (drop, account) => planPause(drop, account, false)],
  ["close", planClose],
  ["withdraw", planWithdrawal],
]);

const dropOn = ({ record, connection }: OnChain): Promise<Drop> => readDrop(record.token.address, connection.provider);

export default command<Args>(async (args, context) => {
  const { dir, action } = args;
  const { drop: config } = (await readHead(dir)).config;
  if (config === undefined) throw new TraitkitError(`${dir} is not a drop: its collection.json has no "drop".`);
  const [verb, argument = ""] = action;

  if (action.join(" ") === "status") {
    return withLaunched(dir, context, async (onChain) => status(dir, await dropOn(onChain), onChain, context));
  }
  if (verb === "check" && action.length === 2) {
    const [account, phases] = [parseAddress(argument), await readPhases(dir, config)];
    return withLaunched(dir, context, async (onChain) => check(await dropOn(onChain), phases, account));
  }
  const planner =
    verb === "buy" && action.length === 2
      ? buying(quantityOf(argument), await readPhases(dir, config))
      : PLANNERS.get(action.join(" "));
  if (planner === undefined) {
    throw new TraitkitError(
      `${quote(action.join(" "))} is none of: status, check <address>, buy <quantity>, pause, resume, close, withdraw.`,
    );
  }
  return withLaunched(dir, context, (onChain) => send(onChain, planner, args, context), args.safe === undefined);
});

async function check(drop: Drop, phases: FolderPhase[], account: string): Promise<Outcome> {
  const { quantity, reason = null, phase } = await readOffer(drop, withTrees(phases, drop.address), account);
  const price = phase === undefined ? null : String(phase.price);
  return {
    json: { account, quantity, price, phase: phase?.name ?? null, reason },
    text:
      reason !== null || phase === undefined
        ? `Nothing can be bought now: ${reason}.`
        : `${account} may buy ${counted(quantity, "token")} in ${quote(phase.name)}, until ${timeText(phase.end)}, ` +
          `at ${coinText(phase.price)} of the chain's coin each.`,
  };
}

function quantityOf(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new TraitkitError(`${quote(text)} is not a quantity. Give a whole number from 1 on.`);
}

function buying(quantity: number, phases: FolderPhase[]): Planner {
  const tokens = counted(quantity, "token");
  return async (drop, account, sender) => {
    if ((await sender.inherited?.())?.some((call) => isPurchase(drop, call, quantity)) === true) {
      return { jobs: [], effect: `An interrupted run has bought ${tokens} for ${account}. Run again to buy more.` };
    }
    const { call, paid } = await planPurchase(drop, withTrees(phases, drop.address), account, quantity);
    return {
      jobs: [{ label: "Buying", count: 1, request: () => call }],
      effect: `${account} has bought ${tokens} for ${coinText(paid)} of the chain's coin.`,
    };
  };
}

async function send(onChain: OnChain, planner: Planner, args: Args, context: CommandContext): Promise<Outcome> {
  const { dir, dryRun } = args;
  const { plan, bill } = await sendOn(onChain, args, context, async (_, account, sender) =>
    planner(await dropOn(onChain), account, sender),
  );
  const drop = await dropOn(onChain);
  const isDue = ["wait", "draw"].includes(await revealStepOf(drop));
  const urging = isDue
    ? `\nRun "nft reveal ${dir}" at once, and leave it running. ${await drawWindowText(drop)} ` +
      "After that a second block must be chosen, which buyers will see."
    : "";
  if (!dryRun && isAhead(bill, dryRun) && args.action[0] === "close" && drop.isShuffled) {
    context.reporter.note(`Run "nft reveal ${dir}" as soon as the Safe has closed the sale. It needs no signers.`);
  }
  const { address, sale, sold, closed, paused, drawBlock } = drop;
  return {
    json: { dryRun, effect: plan.effect, address, sale, sold, closed, paused, drawBlock, ...billJson(bill) },
    text: `${billText(bill, dryRun)}\n${isAhead(bill, dryRun) ? "Afterwards: " : ""}${plan.effect}${urging}`,
  };
}
