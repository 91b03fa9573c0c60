import type { JsonObject } from "../../common/json.js";
import type { Entry } from "../entry.js";
import { unwrapped } from "./envelope.js";
import { fromNep177 } from "./nep177.js";
import { fromTip4 } from "./tip4.js";

/** Puts one outside shape of a token under the usual names, and gives any other JSON back as it is. */
type Dialect = (json: JsonObject, entry: Pick<Entry, "extra">) => JsonObject;

/** In the order in which they are tried. A new shape is a file beside this one, and a name here. */
const DIALECTS: Dialect[] = [unwrapped, fromNep177, fromTip4];

/** A token's JSON as marketplaces write it. What a dialect has no usual name for goes to the entry's `extra`. */
export function inUsualShape(json: JsonObject, entry: Pick<Entry, "extra"> = {}): JsonObject {
  return DIALECTS.reduce((shaped, dialect) => dialect(shaped, entry), json);
}
