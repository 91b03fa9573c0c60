import type { LaunchPlan } from "../../../chain/launch/plan.js";
import type { Collection } from "../../../collection/collection.js";
import { TraitkitError } from "../../../common/errors.js";
import { grouped } from "../../../common/text.js";
import type { Bill } from "../../../rpc/sender/spending.js";

/** What the launch would take with its first values kept the other way. Nothing where there is no other way. */
export async function priceOtherWay(
  plan: LaunchPlan,
  bill: Bill,
  planFor: (collection: Collection) => Promise<LaunchPlan>,
  rehearse: (plan: LaunchPlan) => Promise<Bill>,
): Promise<{ json: object; text: string }> {
  const nothing = { json: {}, text: "" };
  const { collection } = plan;
  const usesCode = plan.deck.toAttach.length > 0;
  // A later launch is rehearsed on a fork, which is slow and spends a node's quota. That is repeated only for a deck.
  if (!usesCode && (plan.toMint.length === 0 || plan.deployToken === undefined)) return nothing;
  const firstValues = usesCode ? "storage" : "code";
  const other = await planFor({ ...collection, config: { ...collection.config, firstValues } }).catch(
    (error: unknown) => {
      // The contract has no deck.
      if (error instanceof TraitkitError) return undefined;
      throw error;
    },
  );
  if (other === undefined || (!usesCode && other.deck.toAttach.length === 0)) return nothing;

  const { gasUsed } = await rehearse(other);
  const [code, storage] = usesCode ? [bill.gasUsed, gasUsed] : [gasUsed, bill.gasUsed];
  const caveat = !usesCode && code < storage ? " A token's first write then costs more." : "";
  return {
    json: { firstValues: { code, storage } },
    text:
      `\nThis keeps first values in ${usesCode ? "code" : "storage"}. With "firstValues": "${firstValues}" in ` +
      `collection.json it would take ${grouped(gasUsed)} gas.${caveat}`,
  };
}
