import { planRefresh } from "../../../chain/operate/refresh.js";
import { counted } from "../../../common/text.js";
import { command } from "../../command.js";
import { billJson, billText, isAhead } from "../../cost-report.js";
import { parseIds } from "../../ids.js";
import { sendPlanned, type SendingArgs } from "../../launched.js";

export default command<SendingArgs & { ids: string }>(async (args, context) => {
  const { dryRun } = args;
  const named = args.ids === "all" ? undefined : parseIds(args.ids);
  const { plan, bill } = await sendPlanned(args, context, ({ collection, record, connection, history }, account) =>
    planRefresh(named, record, connection.provider, account, { ...history, tokens: collection.tokens }),
  );
  const what = plan.tokens === undefined ? "the whole collection" : counted(plan.tokens, "token");
  return {
    json: { dryRun, tokens: plan.tokens ?? null, ...billJson(bill) },
    text: `${isAhead(bill, dryRun) ? "Would announce" : "Announced"} ${what}.\n${billText(bill, dryRun)}`,
  };
});
