import type { Token } from "../collection/token.js";
import { shownValue } from "../traits/codec.js";
import type { Trait } from "../traits/trait.js";
import type { Format } from "./format.js";
import { tokenFiles } from "./token-files.js";

/** Token JSON with `properties`, in files named by 64 hex digits unless `metadata.uri` says otherwise. */
export const erc1155: Format = (collection, context) => {
  const defaultName = collection.config.standard === "erc1155" ? "{id}.json" : "{id:hex}.json";
  const groups = Map.groupBy(collection.document.traits, (trait) => trait.traitType || trait.displayName);
  return tokenFiles(collection, context, defaultName, ({ interop, ...metadata }, token) => ({
    ...metadata,
    attributes: undefined,
    properties: propertiesOf(groups, token),
    interop,
  }));
};

// Traits that share a trait_type are one array. A trait with display settings is a rich property.
function propertiesOf(groups: Map<string, Trait[]>, token: Token): Map<string, unknown> {
  const properties = new Map<string, unknown>();
  for (const [name, traits] of groups) {
    const values = traits.flatMap((trait): unknown[] => {
      const value = token.traits.get(trait.name) ?? shownValue(trait, undefined);
      if (value === undefined) return [];
      const isPlain = trait.displayType === undefined && trait.displayMax === undefined;
      return [isPlain ? value : { name, value, display_type: trait.displayType, max_value: trait.displayMax }];
    });
    if (values.length > 0) properties.set(name, traits.length > 1 ? values : values[0]);
  }
  return properties;
}
