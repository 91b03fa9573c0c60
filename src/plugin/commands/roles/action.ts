import { withSale } from "../../../chain/drop/handover.js";
import {
  parseRole,
  planAccept,
  planCancel,
  planGrant,
  planHandover,
  planRevoke,
  readAccess,
  type AccessPlan,
  type Operator,
} from "../../../chain/operate/access.js";
import { powersOfOthers } from "../../../chain/operate/succession.js";
import { parseAddress } from "../../../collection/config.js";
import { readHead } from "../../../collection/folder.js";
import { TraitkitError } from "../../../common/errors.js";
import { quote, table } from "../../../common/text.js";
import type { Trait } from "../../../traits/trait.js";
import { command, type Outcome } from "../../command.js";
import { billJson, billText, isAhead } from "../../cost-report.js";
import { withLaunched, type OnChain, type SendingArgs } from "../../launched.js";
import { accept, operatorOf, sendAs } from "./send.js";

export default command<SendingArgs & { action: string[] }>(async (args, context) => {
  const { dir, dryRun, action } = args;
  if (action.join(" ") === "list") return withLaunched(dir, context, list);

  const { traits } = (await readHead(dir)).document;
  const planner = plannerOf(action, traits);
  const run = async (onChain: OnChain): Promise<Outcome> => {
    const { plan, bill, account } =
      action[0] === "accept"
        ? await accept(onChain, planner, args, context)
        : await sendAs(onChain, planner, args, context);
    const { effect, notes } = plan;
    for (const note of notes) context.reporter.note(`Note: ${note}`);
    const isDone = !isAhead(bill, dryRun);
    const heir =
      action[0] === "accept" ? account : action[0] === "handover" ? parseAddress(action[1] ?? "") : undefined;
    const others = heir === undefined ? undefined : await powersOfOthers(heir, operatorOf(onChain, account));
    return {
      json: { dryRun, effect, notes, ...(others && { others }), ...billJson(bill) },
      text: `${billText(bill, dryRun)}\n${isDone ? "" : "Afterwards: "}${effect}${others ? othersText(others, isDone) : ""}`,
    };
  };
  return withLaunched(dir, context, run, args.safe === undefined);
});

function othersText(others: { power: string; account: string }[], isDone: boolean): string {
  if (others.length === 0) return "\nNo other account has a role, or receives anything.";
  const lines = others.map(({ account, power }) => `\n  ${account} ${power}`);
  return `\n${isDone ? "Still with other accounts" : "With other accounts until then"}:${lines.join("")}`;
}

async function list({ collection, record, connection, history }: OnChain): Promise<Outcome> {
  const access = await readAccess(record, connection.provider, collection.document.traits, history);
  const rows = [
    ["owner", access.owner ?? "nobody"],
    ...(access.pendingOwner === null ? [] : [["offered to", access.pendingOwner]]),
    ...access.roles.flatMap(({ name, accounts }) => accounts.map((account) => [name, account])),
  ];
  return { json: access, text: table(rows) };
}

function plannerOf(action: string[], traits: readonly Trait[]): (operator: Operator) => Promise<AccessPlan> {
  const [verb, first = "", second = ""] = action;
  if ((verb === "grant" || verb === "revoke") && action.length === 3) {
    const [role, holder] = [parseRole(first, traits), parseAddress(second)];
    return (operator) => (verb === "grant" ? planGrant : planRevoke)(role, holder, operator);
  }
  if (verb === "handover" && action.length === 2) {
    const heir = parseAddress(first);
    return async (operator) => withSale(await planHandover(heir, operator), { heir }, operator);
  }
  if ((verb === "accept" || verb === "cancel") && action.length === 1)
    return async (operator) => withSale(await (verb === "accept" ? planAccept : planCancel)(operator), verb, operator);
  throw new TraitkitError(
    `${quote(action.join(" "))} is none of: list, grant <role> <address>, revoke <role> <address>, ` +
      "handover <address>, accept, cancel.",
  );
}
