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
import { parseAddress } from "../../../collection/config.js";
import { readHead } from "../../../collection/folder.js";
import { TraitkitError } from "../../../common/errors.js";
import { quote, table } from "../../../common/text.js";
import type { Trait } from "../../../traits/trait.js";
import { command, type Outcome } from "../../command.js";
import { billJson, billText } from "../../cost-report.js";
import { sendPlanned, withLaunched, type OnChain, type SendingArgs } from "../../launched.js";

export default command<SendingArgs & { action: string[] }>(async (args, context) => {
  const { dir, dryRun, action } = args;
  if (action.join(" ") === "list") return withLaunched(dir, context, list);

  const { traits } = (await readHead(dir)).document;
  const planner = plannerOf(action, traits);
  const { plan, bill } = await sendPlanned(args, context, ({ contract, record, connection, history }, account) =>
    planner({ contract, record, provider: connection.provider, traits, account, history }),
  );
  const { effect, notes } = plan;
  for (const note of notes) context.reporter.note(`Note: ${note}`);
  return {
    json: { dryRun, effect, notes, ...billJson(bill) },
    text: `${billText(bill, dryRun)}\n${dryRun ? "Afterwards: " : ""}${effect}`,
  };
});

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
