import { isJsonObject, type Json, type JsonObject } from "../../common/json.js";
import { keepExtra, type Aside } from "../entry.js";
import { isIdName, objectIn } from "../field-roles.js";

/** `json` without the named fields, which are kept off the chain. */
export function setAside(json: JsonObject, names: readonly string[], aside: Aside): JsonObject {
  for (const name of names) {
    const value = json[name];
    if (value !== undefined && value !== null) keepExtra(aside, name, value);
  }
  return Object.fromEntries(Object.entries(json).filter(([name]) => !names.includes(name)));
}

/** The fields that have a value. */
export function filled(fields: Record<string, Json | undefined>): JsonObject {
  const members = Object.entries(fields).filter(([, value]) => value !== undefined && value !== null && value !== "");
  return Object.fromEntries(members) as JsonObject;
}

/** A member of what may be an object. */
export function memberOf(json: Json | undefined, name: string): Json | undefined {
  return isJsonObject(json) ? json[name] : undefined;
}

/** What an API says of one token. */
export interface ApiRecord {
  id: Json;
  /** The token's own JSON, as an object or as text. It wins over `fields`. */
  metadata?: Json;
  /** What the API made of that JSON, under the usual names. */
  fields: Record<string, Json | undefined>;
  /** The address of the contract, and the collection's name and symbol. */
  contract: Record<"address" | "name" | "symbol", Json | undefined>;
  /** The members of the record that the above come from, and that hold nothing else. */
  used: string[];
}

/** A token out of an API's record. The API's own fields are never traits, and its id wins over one in the metadata. */
export function fromRecord(json: JsonObject, record: ApiRecord, aside: Aside): JsonObject {
  const { address, ...collection } = record.contract;
  const metadata = objectIn(record.metadata) ?? {};
  const own = Object.keys(json).filter((name) => !record.used.includes(name));
  setAside(json, own, aside);
  aside.collection = filled(collection);
  if (typeof address === "string") aside.contract = address.toLowerCase();
  aside.lacksMetadata = Object.keys(metadata).length === 0 && !Array.isArray(record.fields.attributes);
  const fields = filled(setAside(metadata, Object.keys(metadata).filter(isIdName), aside));
  // The API's picture may be a copy on its own servers.
  const image = fields.image_url === undefined && fields.image_data === undefined ? record.fields.image : undefined;
  return { tokenId: record.id, ...filled({ ...record.fields, image }), ...fields };
}
