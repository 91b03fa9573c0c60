import { and, asc, between, eq, sql } from "ponder";
import { attribute, change, token } from "ponder:schema";
import type { Hex } from "viem";
import { slicesOf } from "../../src/common/batches.js";
import type { Change, Step } from "./step.js";

// Ponder's store batches the rows of many small events well, but once it is live it costs a query a row. A statement of
// our own costs as much as some dozens of those, whatever its size. So a few rows go one way, and many the other.
const FEW = 24;
const PAGE = 5000;

/** What one event does to one trait of a token. */
export type Write = Pick<Change, "tokenId" | "oldWord" | "newWord" | "oldValue" | "newValue"> & {
  number: number | null;
};

/** Every id of a range, both ends included. */
export function idsFrom(firstId: bigint, lastId: bigint): bigint[] {
  return Array.from({ length: Number(lastId - firstId) + 1 }, (_, offset) => firstId + BigInt(offset));
}

/** The ids among these that exist, once each, in pages. */
export async function* listed({ db, block }: Step, ids: readonly bigint[]): AsyncGenerator<bigint[]> {
  for (const page of slicesOf([...new Set(ids)], PAGE)) {
    const older = page.filter((id) => !block.minted.has(id));
    const rows: ({ id: bigint } | null)[] = [];
    if (older.length > FEW) {
      rows.push(...(await db.sql.select({ id: token.id }).from(token).where(among(token.id, older))));
    } else {
      for (const id of older) rows.push(await db.find(token, { id }));
    }
    yield [...page.filter((id) => block.minted.has(id)), ...rows.flatMap((row) => row?.id ?? [])];
  }
}

/** The ids that exist in a range, which may span all of uint256, in pages. */
export async function* ranged(step: Step, firstId: bigint, lastId: bigint): AsyncGenerator<bigint[]> {
  if (lastId - firstId < FEW + step.block.minted.size) return yield* listed(step, idsFrom(firstId, lastId));
  for (let next: bigint | undefined = firstId; next !== undefined;) {
    const rows: { id: bigint }[] = await step.db.sql
      .select({ id: token.id })
      .from(token)
      .where(between(token.id, next, lastId))
      .orderBy(asc(token.id))
      .limit(PAGE + 1);
    next = rows[PAGE]?.id;
    yield rows.slice(0, PAGE).map(({ id }) => id);
  }
}

/** The words that these tokens have for one trait. */
export async function storedWords(
  { db, block }: Step,
  key: Hex,
  ids: readonly bigint[],
): Promise<Map<bigint, Hex | null>> {
  const words = new Map(ids.map((id) => [id, block.minted.get(id)?.get(key) ?? null]));
  const older = ids.filter((id) => !block.minted.has(id));
  if (older.length > FEW) {
    const rows = await db.sql
      .select({ tokenId: attribute.tokenId, word: attribute.word })
      .from(attribute)
      .where(and(among(attribute.tokenId, older), eq(attribute.key, key)));
    for (const { tokenId, word } of rows) words.set(tokenId, word);
  } else {
    for (const tokenId of older) words.set(tokenId, (await db.find(attribute, { tokenId, key }))?.word ?? null);
  }
  return words;
}

/** Puts one event's words for one trait in the attributes, and those that differ from the old ones in the changes. */
export async function save(
  { db, block, place }: Step,
  { key, name, source }: Pick<Change, "key" | "name" | "source">,
  writes: readonly Write[],
): Promise<void> {
  for (const { tokenId, newWord } of writes) block.minted.get(tokenId)?.set(key, newWord);
  if (writes.length <= FEW) {
    for (const { number, ...write } of writes) {
      const { tokenId, oldWord, newWord: word, newValue: value } = write;
      if (word === null) await db.delete(attribute, { tokenId, key });
      else
        await db
          .insert(attribute)
          .values({ tokenId, key, name, word, value, number })
          .onConflictDoUpdate({ word, value, number });
      if (word !== oldWord) await db.insert(change).values({ ...place, ...write, key, name, source });
    }
    return;
  }

  const records = JSON.stringify(writes.map((write) => ({ ...write, tokenId: String(write.tokenId) })));
  await db.sql.execute(sql`
    with written as (
      select * from json_to_recordset(${records}::text::json)
      as _("tokenId" numeric, "oldWord" text, "newWord" text, "oldValue" text, "newValue" text, number float8)
    ), cleared as (
      delete from ${attribute}
      where key = ${key} and token_id = any(array(select "tokenId" from written where "newWord" is null))
    ), stored as (
      insert into ${attribute} (token_id, key, name, word, value, number)
      select "tokenId", ${key}, ${name}, "newWord", "newValue", number from written where "newWord" is not null
      on conflict (token_id, key) do update set word = excluded.word, value = excluded.value, number = excluded.number
    )
    insert into ${change}
      (token_id, block, log_index, key, name, source, timestamp, transaction, old_word, new_word, old_value, new_value)
    select "tokenId", ${String(place.block)}, ${place.logIndex}, ${key}, ${name}, ${source}, ${String(place.timestamp)},
      ${place.transaction}, "oldWord", "newWord", "oldValue", "newValue"
    from written where "oldWord" is distinct from "newWord"`);
}

function among(column: typeof token.id | typeof attribute.tokenId, ids: readonly bigint[]): ReturnType<typeof sql> {
  return sql`${column} = any(${`{${ids.join(",")}}`}::text::numeric[])`;
}
