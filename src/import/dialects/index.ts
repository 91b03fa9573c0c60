import type { JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { fromAlchemy } from "./alchemy.js";
import { fromCip25 } from "./cip25.js";
import { unwrapped } from "./envelope.js";
import { fromMetaplex } from "./metaplex.js";
import { fromMoralis } from "./moralis.js";
import { fromNep177 } from "./nep177.js";
import { fromOpenSea } from "./opensea.js";
import { fromTip4 } from "./tip4.js";
import { fromTzip21 } from "./tzip21.js";

/** Puts one outside shape of a token under the usual names, and gives any other JSON back as it is. */
type Dialect = (json: JsonObject, entry: Aside) => JsonObject;

/** In the order in which they are tried. A new shape is a file beside this one, and a name here. */
const DIALECTS: Dialect[] = [
  fromAlchemy,
  fromMoralis,
  unwrapped,
  fromOpenSea,
  fromNep177,
  fromTip4,
  fromMetaplex,
  fromTzip21,
  fromCip25,
];

/** A token's JSON as marketplaces write it. What a dialect has no usual name for goes to the entry's `extra`. */
export function inUsualShape(json: JsonObject, entry: Aside = {}): JsonObject {
  return DIALECTS.reduce((shaped, dialect) => dialect(shaped, entry), json);
}
