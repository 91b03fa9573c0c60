import type { JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { objectIn } from "../field-roles.js";
import { withoutCounts } from "./opensea.js";
import { fromRecord } from "./set-aside.js";

/** A record of Moralis' NFT API. Its `name` is the collection's, and its `metadata` is the token's JSON as text. */
export function fromMoralis(json: JsonObject, aside: Aside): JsonObject {
  const id = json.token_id;
  if (id === undefined || (json.contract_type ?? json.token_hash ?? json.normalized_metadata) === undefined)
    return json;
  if (json.token_address === undefined) return json;
  const normalized = objectIn(json.normalized_metadata);
  const attributes = withoutCounts(normalized?.attributes);
  return fromRecord(
    json,
    {
      id,
      metadata: objectIn(json.metadata) ?? (normalized && { ...normalized, attributes }),
      fields: { amount: json.amount },
      contract: { address: json.token_address, name: json.name, symbol: json.symbol },
      used: ["token_id", "metadata", "normalized_metadata", "amount", "name", "symbol"],
    },
    aside,
  );
}
