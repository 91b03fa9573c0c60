import { isJsonObject, type Json, type JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { numberIn } from "../parse-cell.js";
import { fromRecord, memberOf } from "./set-aside.js";

const AS_THEY_ARE = ["name", "description", "background_color"];
const STATISTICS = ["trait_count", "order", "count", "percentage", "rarity_label"];

/** A record of OpenSea's API: an NFT of v2, or an asset of v1, whose `id` is OpenSea's own and not the token's. */
export function fromOpenSea(json: JsonObject, aside: Aside): JsonObject {
  const isV2 = (json.token_standard ?? json.opensea_url ?? json.metadata_url) !== undefined;
  const id = isJsonObject(json.asset_contract) ? json.token_id : isV2 ? json.identifier : undefined;
  if (id === undefined) return json;
  const fields = {
    ...Object.fromEntries(AS_THEY_ARE.map((name) => [name, json[name]])),
    image: json.original_image_url || json.image_original_url || json.image_url || json.display_image_url,
    animation_url: json.original_animation_url || json.animation_original_url || json.animation_url,
    external_url: json.external_link,
    attributes: withoutCounts(json.traits ?? json.attributes),
  };
  const contract = {
    address: memberOf(json.asset_contract, "address") ?? json.contract,
    name: memberOf(json.asset_contract, "name"),
    symbol: memberOf(json.asset_contract, "symbol"),
  };
  const used = [...AS_THEY_ARE, "identifier", "token_id", "traits", "attributes", "external_link"];
  return fromRecord(json, { id, metadata: json.metadata, fields, contract, used }, aside);
}

/** Attributes without an indexer's statistics, and with numbers where it wrote a displayed number as text. */
export function withoutCounts(attributes: Json | undefined): Json {
  if (!Array.isArray(attributes)) return attributes ?? null;
  return attributes.map((item) => {
    if (!isJsonObject(item)) return item;
    const attribute = Object.fromEntries(Object.entries(item).filter(([name]) => !STATISTICS.includes(name)));
    const isNumber = /number|percentage|date/.test(String(item.display_type)) && typeof item.value === "string";
    return isNumber ? { ...attribute, value: numberIn(String(item.value)) ?? String(item.value) } : attribute;
  });
}
