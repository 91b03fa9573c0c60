import { isJsonObject, type JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { fromRecord, memberOf } from "./set-aside.js";

/** A record of Alchemy's NFT API: v3 has the token's JSON in `raw.metadata`, v2 in `metadata`, its SDK in `rawMetadata`. */
export function fromAlchemy(json: JsonObject, aside: Aside): JsonObject {
  const nestedId = memberOf(json.id, "tokenId");
  const id = nestedId ?? json.tokenId;
  const isAlchemy = nestedId ?? memberOf(json.raw, "metadata") ?? json.rawMetadata ?? json.timeLastUpdated;
  if (id === undefined || isAlchemy === undefined) return json;
  const contract = json.contractMetadata ?? json.contract;
  const media = Array.isArray(json.media) ? json.media[0] : undefined;
  const image = isJsonObject(json.image) ? json.image.originalUrl : (json.image ?? memberOf(media, "raw"));
  return fromRecord(
    json,
    {
      id,
      metadata: memberOf(json.raw, "metadata") ?? json.rawMetadata ?? json.metadata,
      fields: {
        name: json.name ?? json.title,
        description: json.description,
        image,
        attributes: json.attributes,
        owner: json.owner,
      },
      contract: {
        address: memberOf(json.contract, "address"),
        name: memberOf(contract, "name"),
        symbol: memberOf(contract, "symbol"),
      },
      used: ["id", "tokenId", "raw", "rawMetadata", "metadata", "name", "title", "description", "attributes", "owner"],
    },
    aside,
  );
}
