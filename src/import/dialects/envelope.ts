import { stringifyJson, type Json, type JsonObject } from "../../common/json.js";
import { objectIn } from "../field-roles.js";

/** The members in which Reservoir, NEP-171 and indexers wrap a token's own fields. */
const ENVELOPES = ["token", "nft", "metadata", "onchain_metadata"];

/** A token's own fields, out of whatever wraps them. */
export function unwrapped(json: JsonObject): JsonObject {
  for (const key of ENVELOPES) {
    const inner = objectIn(json[key]);
    // Beside attributes, an object of this name is the user's own.
    if (inner === undefined || (json.attributes !== undefined && inner.attributes === undefined)) continue;
    return unwrapped(merged(json, key, inner));
  }
  return json;
}

/** `json` with the fields of `inner` in place of its member `key`. An outer field that they would hide is renamed. */
export function merged(json: JsonObject, key: string, inner: JsonObject): JsonObject {
  const outer = Object.entries(json).flatMap(([name, value]): [string, Json][] => {
    const isHidden =
      Object.hasOwn(inner, name) && value !== null && stringifyJson(inner[name]) !== stringifyJson(value);
    return name === key ? [] : [[isHidden ? `outer ${name}` : name, value]];
  });
  return { ...Object.fromEntries(outer), ...inner };
}
