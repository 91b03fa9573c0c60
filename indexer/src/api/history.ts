import { and, asc, eq, sql } from "ponder";
import { db } from "ponder:api";
import { change, token, trait } from "ponder:schema";
import { maxUint256, type Hex } from "viem";
import { TraitkitError } from "../../../src/common/errors.js";
import { JsonNumber } from "../../../src/common/json.js";
import { quote } from "../../../src/common/text.js";
import type { TraitValue } from "../../../src/traits/trait.js";

const LIMIT = { usual: 100, most: 1000 };

export interface Query {
  id: bigint;
  /** A name or a key. */
  trait?: string;
  limit: number;
  after?: { block: string; logIndex: string; key: string };
}

export function parseQuery(id: string, { trait, limit = String(LIMIT.usual), after }: Record<string, string>): Query {
  if (!/^\d{1,78}$/.test(id) || BigInt(id) > maxUint256) {
    throw new TraitkitError(`${quote(id)} is not a token id. Give it in decimal.`);
  }
  if (!/^[1-9]\d*$/.test(limit) || Number(limit) > LIMIT.most) {
    throw new TraitkitError(`limit takes a number from 1 to ${LIMIT.most}.`);
  }
  const cursor = /^(?<block>\d{1,20})-(?<logIndex>\d{1,9})-(?<key>0x[0-9a-f]{0,64})$/.exec(after ?? "")?.groups;
  if (after !== undefined && cursor === undefined)
    throw new TraitkitError('after takes the "next" of an earlier page.');
  return { id: BigInt(id), trait, limit: Number(limit), after: cursor as Query["after"] };
}

/** One page of a token's changes, oldest first. Undefined for an id that neither exists nor has any. */
export async function historyOf({ id, limit, after, ...query }: Query): Promise<object | undefined> {
  const key = query.trait === undefined ? undefined : await keyOf(query.trait);
  const rows = await db
    .select({ change, type: trait.type })
    .from(change)
    .leftJoin(trait, eq(trait.key, change.key))
    .where(
      and(
        eq(change.tokenId, id),
        key && eq(change.key, key),
        after &&
          sql`(${change.block}, ${change.logIndex}, ${change.key}) > (${after.block}, ${after.logIndex}, ${after.key})`,
      ),
    )
    .orderBy(asc(change.block), asc(change.logIndex), asc(change.key))
    .limit(limit + 1);
  const exists = (await db.$count(token, eq(token.id, id))) > 0;
  if (!exists && rows.length === 0 && (await db.$count(change, eq(change.tokenId, id))) === 0) return undefined;

  const changes = rows.slice(0, limit).map(({ change: row, type }) => ({
    ...row,
    tokenId: undefined,
    oldValue: typed(type, row.oldValue),
    newValue: typed(type, row.newValue),
  }));
  const last = rows.length > limit ? changes.at(-1) : undefined;
  const next = last === undefined ? null : `${last.block}-${last.logIndex}-${last.key}`;
  return { tokenId: String(id), exists, changes, next };
}

async function keyOf(nameOrKey: string): Promise<Hex> {
  if (nameOrKey === "0x") return nameOrKey;
  const traits = await db.select({ key: trait.key, name: trait.name }).from(trait);
  const found = traits.find(({ key, name }) => name === nameOrKey || key === nameOrKey.toLowerCase());
  if (found === undefined) throw new TraitkitError(`There is no trait ${quote(nameOrKey)}.`);
  return found.key;
}

function typed(type: string | null, text: string | null): TraitValue | null {
  if (text === null || type === "string") return text;
  return type === "boolean" ? text === "true" : new JsonNumber(text);
}
