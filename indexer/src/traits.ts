import { eq, sql } from "ponder";
import { attribute, change, collection, trait } from "ponder:schema";
import type { Hex } from "viem";
import { slicesOf } from "../../src/common/batches.js";
import { TraitkitError } from "../../src/common/errors.js";
import { stringifyJson, type JsonObject } from "../../src/common/json.js";
import { inert } from "../../src/common/text.js";
import { shownValue } from "../../src/traits/codec.js";
import type { TraitDocument } from "../../src/traits/document.js";
import { readDocument } from "./document.js";
import { columnText, meaningOf, type TraitRow } from "./meaning.js";
import { answerTo } from "./node.js";
import { settings, target } from "./setup.js";
import type { Db, Step } from "./step.js";

const FORMAT = 1;
const WORDS_A_STATEMENT = 50_000;
const UNDESCRIBED = { name: null, traitType: null, type: null, defaultValue: null, definition: null };

const only = { address: settings.contract };

/** Makes the collection's row at the first event. A constructor may have set the document without announcing it. */
export async function openCollection(step: Step): Promise<void> {
  if ((await step.db.find(collection, only)) !== null) return;
  await step.db.insert(collection).values({ ...only, format: FORMAT, traitKeys: [] });
  await updateDocument(step);
}

/** The keys of all traits that are known so far. */
export async function keysOf({ db }: Step): Promise<Hex[]> {
  return [...((await db.find(collection, only))?.traitKeys ?? [])];
}

/** A trait's row, which is made if nothing has named the key before. */
export async function traitFor(step: Step, key: Hex): Promise<TraitRow> {
  const known = await step.db.find(trait, { key });
  if (known !== null) return { ...known };
  const info = target.isOurs ? await answerTo(step.block.contract.getTraitInfo([key])) : undefined;
  const row = { key, ...UNDESCRIBED, zeroClears: info?.[0].zeroClears ?? false };
  await step.db.update(collection, only).set({ traitKeys: [...(await keysOf(step)), key] });
  await step.db.insert(trait).values(row);
  return row;
}

/** Reads the document again, and with it every value of a trait that it now describes differently. */
export async function updateDocument(step: Step): Promise<void> {
  const { db, block } = step;
  if (block.hasReadDocument) return;
  block.hasReadDocument = true;
  if (target.isOurs) for (const key of await block.contract.getTraitKeys()) await traitFor(step, key);

  const document = await readDocument(block);
  if (document === undefined) return;
  if (document instanceof TraitkitError) {
    console.warn(`Block ${step.place.block}: ${inert(document.message)}`);
    await db.update(collection, only).set({ documentError: columnText(document.message) });
    return;
  }

  await db.update(collection, only).set({ document: stringifyJson(document.json), documentError: null });
  const described = descriptionsIn(document);
  for (const key of new Set([...(await keysOf(step)), ...described.keys()])) {
    const before = await traitFor(step, key);
    const description = described.get(key) ?? UNDESCRIBED;
    if (description.name === before.name && description.definition === before.definition) continue;
    await db.update(trait, { key }).set(description);
    await decodeAgain(db, { ...before, ...description }, description.type !== before.type);
  }
}

function descriptionsIn({ json, traits }: TraitDocument): Map<Hex, Omit<TraitRow, "key" | "zeroClears">> {
  return new Map(
    traits.map((one) => [
      one.key as Hex,
      {
        name: columnText(one.name),
        traitType: columnText(one.traitType),
        type: one.type,
        defaultValue: columnText(shownValue(one, undefined)),
        definition: stringifyJson((json.traits as JsonObject)[one.name]),
      },
    ]),
  );
}

// Every word that a token has or had is the new word of some change, so the changes list them all.
async function decodeAgain(db: Db, row: TraitRow, hasChangedType: boolean): Promise<void> {
  const { key, name } = row;
  const seen = await db.sql
    .selectDistinct({ word: change.newWord, name: change.name, value: change.newValue })
    .from(change)
    .where(eq(change.key, key));
  if (seen.some((was) => was.name !== name)) {
    await db.sql.update(attribute).set({ name }).where(eq(attribute.key, key));
    await db.sql.update(change).set({ name }).where(eq(change.key, key));
  }

  const stale = seen.flatMap(({ word, value }) => {
    const meaning = meaningOf(row, word);
    // The text "12" and the number 12 differ only in `number`, which the changes do not have.
    return meaning.value === value && !hasChangedType ? [] : [{ word, ...meaning }];
  });
  for (const slice of slicesOf(stale, WORDS_A_STATEMENT)) {
    const fresh = sql`json_to_recordset(${JSON.stringify(slice)}::text::json) as fresh(word text, value text, number float8)`;
    await db.sql.execute(sql`
      update ${attribute} as a set value = fresh.value, number = fresh.number
      from ${fresh} where a.key = ${key} and a.word = fresh.word`);
    await db.sql.execute(sql`
      update ${change} as c set old_value = fresh.value from ${fresh} where c.key = ${key} and c.old_word = fresh.word`);
    await db.sql.execute(sql`
      update ${change} as c set new_value = fresh.value from ${fresh} where c.key = ${key} and c.new_word = fresh.word`);
  }
}
