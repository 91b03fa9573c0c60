import { isJsonObject, type JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { filled, memberOf, setAside } from "./set-aside.js";

const OF_COLLECTION = ["symbol", "seller_fee_basis_points", "sellerFeeBasisPoints", "collection", "creators"];
const NO_TRAITS = ["files", "creators", "category"];

/** Metaplex's JSON. Its `properties` list files and creators, and each token repeats the symbol and the royalty. */
export function fromMetaplex(json: JsonObject, aside: Aside): JsonObject {
  const { properties } = json;
  const files = memberOf(properties, "files");
  if (!isJsonObject(properties) || !Array.isArray(files ?? properties.creators)) return json;
  const fee = json.seller_fee_basis_points ?? json.sellerFeeBasisPoints;
  const collection = filled({
    name: memberOf(json.collection, "name"),
    symbol: json.symbol,
    seller_fee_basis_points: /^[1-9]\d{0,3}$/.test(String(fee)) ? fee : undefined,
  });
  aside.collection = { ...collection, ...aside.collection };

  const picture = (Array.isArray(files) ? files : []).find((file) => /^image\//.test(String(memberOf(file, "type"))));
  const hasTraits = Object.keys(properties).some((name) => !NO_TRAITS.includes(name));
  const fields = setAside(json, hasTraits ? OF_COLLECTION : [...OF_COLLECTION, "properties"], aside);
  return {
    attributes: [],
    ...fields,
    ...filled({ image: json.image || json.image_url ? undefined : memberOf(picture, "uri") }),
  };
}
