import { isJsonObject, type Json, type JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { numberIn, readBoolean } from "../parse-cell.js";
import { filled, memberOf, setAside } from "./set-aside.js";

/** The fields of TZIP-12 and TZIP-21 that describe the asset, and are no traits. */
const DESCRIPTIVE = (
  "artifactUri displayUri thumbnailUri formats symbol decimals minter creators contributors publishers date " +
  "blockLevel type tags genres language identifier rights rightUri isTransferable isBooleanAmount " +
  "shouldPreferSymbol ttl royalties assets"
).split(" ");

/** Tezos' TZIP-21: `displayUri` is the picture, and `artifactUri` the work itself, which may be a film or a page. */
export function fromTzip21(json: JsonObject, aside: Aside): JsonObject {
  const { artifactUri, displayUri } = json;
  if (typeof (artifactUri ?? displayUri) !== "string") return json;
  const format = (Array.isArray(json.formats) ? json.formats : []).find((one) => memberOf(one, "uri") === artifactUri);
  const isFilm = !String(memberOf(format, "mimeType") ?? "image/").startsWith("image/");
  const { externalUri, ...fields } = setAside(json, DESCRIPTIVE, aside);
  aside.collection = { ...filled({ symbol: json.symbol }), ...aside.collection };
  return {
    ...fields,
    ...filled({
      image: json.image || displayUri || (isFilm ? json.thumbnailUri : artifactUri),
      animation_url: json.animation_url || (isFilm ? artifactUri : undefined),
      external_url: json.external_url || externalUri,
      attributes: Array.isArray(json.attributes) ? json.attributes.map(typed) : undefined,
    }),
  };
}

// Every value is text, and `type` says how to read it.
function typed(attribute: Json): Json {
  if (!isJsonObject(attribute) || attribute.name === undefined) return attribute;
  const { type, ...rest } = attribute;
  const [kind, text] = [String(type), String(rest.value)];
  if (kind === "string") return rest;
  const isNumber = ["number", "integer", "percentage"].includes(kind);
  const value = isNumber ? numberIn(text) : kind === "boolean" ? readBoolean(text) : undefined;
  return value === undefined ? attribute : { ...rest, value };
}
