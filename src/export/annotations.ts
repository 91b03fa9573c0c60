import type { Attribute } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { isJsonObject, type Json } from "../common/json.js";
import { valueText } from "../traits/codec.js";

/*
 * An import keeps what an attribute or a property says beyond its value (a rarity, a colour) under the token's
 * `extra.attributes` or `extra.properties`. Here it goes back to its place. The value is always today's.
 */

/** The rendered attributes with what `extra.attributes` adds to them, followed by its entries that are no traits. */
export function annotatedAttributes(attributes: readonly Attribute[], kept: readonly Json[]): unknown[] {
  const result: unknown[] = [...attributes];
  const open = new Set(attributes.keys());
  for (const item of kept) {
    if (!isJsonObject(item) || !isPlain(item.value)) {
      result.push(item);
      continue;
    }
    const name = String(item.trait_type ?? item.key ?? item.name ?? "").trim();
    const named = [...open].filter((index) => (attributes[index]?.trait_type ?? "") === name);
    const index = named.find((index) => valueText(attributes[index]?.value ?? "") === String(item.value)) ?? named[0];
    if (index === undefined) result.push(item);
    else result[index] = { ...item, ...attributes[index] };
    open.delete(index ?? -1);
  }
  return result;
}

/** `extra.properties`, in which each rich property that is a trait has the trait's value. */
export function currentProperties(
  { extra }: Token,
  values: ReadonlyMap<string, unknown>,
): Map<string, unknown> | undefined {
  if (!isJsonObject(extra?.properties)) return undefined;
  return new Map(
    Object.entries(extra.properties).map(([name, item]) => {
      const isTrait = isJsonObject(item) && isPlain(item.value) && values.has(name);
      return [name, isTrait ? { ...item, value: values.get(name) } : item];
    }),
  );
}

/** Whether a reader would take this for a trait's value, or a list of them. */
export function isPlain(value: unknown): boolean {
  return value !== undefined && [value].flat().every((item) => !isJsonObject(item) && !Array.isArray(item));
}
