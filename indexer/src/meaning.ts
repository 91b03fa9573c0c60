import type { trait } from "ponder:schema";
import type { Hex } from "viem";
import { JsonNumber, parseJson } from "../../src/common/json.js";
import { decodeValue, valueText } from "../../src/traits/codec.js";
import { parseDocument } from "../../src/traits/document.js";
import type { Trait, TraitValue } from "../../src/traits/trait.js";

export type TraitRow = typeof trait.$inferSelect;

/** A word's `value` and `number` columns. Both are null where the document lacks the trait, or hides the word. */
export function meaningOf(row: TraitRow, word: Hex | null): { value: string | null; number: number | null } {
  const known = traitIn(row);
  const value = known === undefined || word === null ? undefined : decodeValue(known, BigInt(word));
  const number = value instanceof JsonNumber ? Number(value.value) : NaN;
  return { value: columnText(value), number: Number.isFinite(number) ? number : null };
}

/** A value as Postgres can hold it, which rules out a zero byte. */
export function columnText(value: TraitValue | undefined): string | null {
  return value === undefined ? null : valueText(value).replaceAll("\0", "\ufffd");
}

const parsed = new Map<Hex, { definition: string; trait?: Trait }>();

function traitIn({ key, definition }: TraitRow): Trait | undefined {
  if (definition === null) return undefined;
  if (parsed.get(key)?.definition !== definition) {
    parsed.set(key, { definition, trait: parseDocument({ traits: { [key]: parseJson(definition) } }).traits[0] });
  }
  return parsed.get(key)?.trait;
}
