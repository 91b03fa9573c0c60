import { isJsonObject } from "../common/json.js";
import type { Trait } from "../traits/trait.js";
import { isPlain } from "./annotations.js";
import type { Format } from "./format.js";
import { groupsOf, tokenFiles } from "./token-files.js";

/** Token JSON with `properties`, in files named by 64 hex digits unless `metadata.uri` says otherwise. */
export const erc1155: Format = (collection, context) => {
  const defaultName = collection.config.standard === "erc1155" ? "{id}.json" : "{id:hex}.json";
  const displays = new Map([...groupsOf(collection)].map(([name, traits]) => [name, displayOf(traits)]));

  return tokenFiles(collection, context, defaultName, ({ token, metadata, values, keptProperties = new Map() }) => {
    const properties = new Map<string, unknown>();
    for (const [name, value] of values)
      properties.set(name, displays.get(name) ? { name, value, ...displays.get(name) } : value);
    for (const [name, item] of keptProperties) {
      if (!values.has(name)) properties.set(name, item);
      else if (isJsonObject(item) && isPlain(item.value)) properties.set(name, { ...item, ...displays.get(name) });
      else context.losses.add("an extra property that has a trait's name", token);
    }

    // Where the token brings attributes, or plain properties that are no traits, only `attributes` tells a reader which are.
    const needsAttributes = token.extra?.attributes !== undefined || [...keptProperties.values()].some(isPlain);
    const { attributes, interop, ...text } = metadata;
    return { ...text, properties, attributes: needsAttributes ? attributes : undefined, interop };
  });
};

/** The members of a rich property, for traits that have display settings and agree on them. */
function displayOf(traits: Trait[]): object | undefined {
  const { displayType, displayMax } = traits[0] ?? {};
  const agree = traits.every(
    (trait) => trait.displayType === displayType && trait.displayMax?.value === displayMax?.value,
  );
  return agree && (displayType ?? displayMax) !== undefined
    ? { display_type: displayType, max_value: displayMax }
    : undefined;
}
