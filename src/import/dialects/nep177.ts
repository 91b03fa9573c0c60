import type { JsonObject } from "../../common/json.js";
import { objectIn } from "../field-roles.js";
import { merged } from "./envelope.js";

/** NEP-177 has no place for attributes but the text of `extra`. */
export function fromNep177(json: JsonObject): JsonObject {
  const extra = json.attributes === undefined && typeof json.extra === "string" ? objectIn(json.extra) : undefined;
  return extra?.attributes === undefined ? json : merged(json, "extra", extra);
}
