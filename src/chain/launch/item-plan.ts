import type { Collection } from "../../collection/collection.js";
import { placeOf, type Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { grouped } from "../../common/text.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { MAX_WORD } from "../../traits/word.js";
import { collectionAt } from "../contracts.js";
import { Items, itemsAbi } from "../items.js";
import { readTokens } from "../reader.js";
import { requireRole } from "../roles.js";
import type { PlanContext } from "./plan-context.js";

/** What an ERC-1155 lacks of the folder's `keepItems` and caps. */
export interface ItemPlan {
  keep: boolean;
  caps: { id: bigint; cap: bigint }[];
}

/** `address` is undefined while the contract is still to be deployed. Only an item that will exist can take a cap. */
export async function planItems(
  { config, tokens }: Collection,
  toMint: readonly Token[],
  address: string | undefined,
  { provider, account }: PlanContext,
): Promise<ItemPlan> {
  const capped = tokens.flatMap(({ id, line, cap = MAX_WORD }) => (cap === MAX_WORD ? [] : [{ id, line, cap }]));
  const minted = new Set(capped.length === 0 ? [] : toMint.map(({ id }) => id));
  const plan: ItemPlan = { keep: config.keepItems === true, caps: capped.filter(({ id }) => minted.has(id)) };
  if (address === undefined || (config.keepItems === undefined && capped.length === 0)) return plan;

  const [items, contract] = [new Items(address, provider), collectionAt(address, provider)];
  const areKept = await items.areKept();
  if (areKept === undefined && (plan.keep || capped.length > 0)) {
    throw new TraitkitError(
      `the contract at ${address} is of an earlier release, which can neither keep an item with no copies nor cap ` +
        'one. Take out "keepItems" and every "cap", or launch a new collection.',
    );
  }
  if (areKept === true && config.keepItems === false) {
    throw new TraitkitError('collection.json: the contract keeps its items for good. Set "keepItems" back to true.');
  }
  plan.keep &&= areKept !== true;

  const others = capped.filter(({ id }) => !minted.has(id));
  const ids = others.map(({ id }) => id);
  const [caps, states] = [await items.capsOf(ids), await readTokens(contract, ids, [])];
  for (const [index, item] of others.entries()) {
    const present = caps.get(item.id) ?? MAX_WORD;
    if (item.cap === present || states[index]?.exists !== true) continue;
    if (item.cap > present) {
      throw new TraitkitError(`${placeOf(item)}: a cap can only fall, and it is ${grouped(present)}. Put that back.`);
    }
    const supply = await items.supplyOf(item.id);
    if (item.cap < supply) {
      throw new TraitkitError(
        `${placeOf(item)}: its supply is ${grouped(supply)}, so its cap cannot be ${grouped(item.cap)}. Raise the cap to that.`,
      );
    }
    plan.caps.push(item);
  }
  if (plan.keep || plan.caps.length > 0) await requireRole(contract, account, "admin", "keep items and cap supplies");
  return plan;
}

/** The calls that must come before the mints, and those that must come after them. */
export function itemJobs({ keep, caps }: ItemPlan, to: string): { keeping: Job[]; capping: Job[] } {
  return {
    keeping: keep ? [singleCall("Settings", to, itemsAbi.encodeFunctionData("keepItemsForGood"))] : [],
    capping: caps.map(({ id, cap }) =>
      singleCall("Capping supplies", to, itemsAbi.encodeFunctionData("tightenSupply", [id, cap])),
    ),
  };
}
