import { basename, dirname, resolve } from "node:path";
import { isJsonObject, JsonNumber, type Json, type JsonObject } from "../../common/json.js";
import { fold } from "../field-roles.js";
import type { Notes } from "../notes.js";
import { fromTip4 } from "./tip4.js";

/** The fields of `collection.json`, by their folded names in ERC-7572, Reservoir and NEP-177. */
const FIELDS: Record<string, string[]> = {
  name: ["name"],
  symbol: ["symbol"],
  description: ["description"],
  image: ["image", "imageurl", "icon"],
  banner_image: ["bannerimage", "bannerimageurl", "banner"],
  featured_image: ["featuredimage", "featuredimageurl"],
  external_link: ["externallink", "externalurl"],
  collaborators: ["collaborators"],
  basisPoints: ["sellerfeebasispoints"],
  receiver: ["feerecipient"],
};
const GENERIC_NAMES = /^_?(json|metadata|build|data|tokens|output|export|assets|\d+)$/i;

/** The fields of `collection.json` that contract-level metadata gives. */
export function contractFields(json: Json | undefined, notes: Notes): JsonObject {
  const fields: JsonObject = {};
  const unknown: string[] = [];
  for (const [key, value] of Object.entries(isJsonObject(json) ? fromTip4(json, {}) : {})) {
    if (value === null || value === "" || (Array.isArray(value) && value.length === 0)) continue;
    const field = Object.keys(FIELDS).find((name) => FIELDS[name]?.includes(fold(key)));
    if (field === undefined || field in fields) unknown.push(key);
    else fields[field] = value;
  }
  notes.list("Left out contract-level fields that collection.json has no place for", unknown);

  const { basisPoints, receiver, ...rest } = fields;
  if (basisPoints === undefined) return rest;
  const points =
    typeof basisPoints === "string" && /^\d+$/.test(basisPoints) ? new JsonNumber(basisPoints) : basisPoints;
  return { ...rest, royalty: { ...(receiver !== undefined && { receiver }), basisPoints: points } };
}

/** A name for a collection that states none: from its tokens' names, else from its file or folder. */
export function guessName(nameTemplate: string | undefined, path: string): string {
  const prefix = /^([^{}]{0,40}?\p{L}[^{}]{0,80}?)[\s#:-]*\{id\}$/u.exec(nameTemplate ?? "")?.[1];
  if (prefix !== undefined) return prefix;
  for (let at = resolve(path); at !== dirname(at); at = dirname(at)) {
    const stem = basename(at).replace(/\.[a-z]+$/i, "");
    const words = stem.replace(/[\s_-]+/g, " ").trim();
    if (!GENERIC_NAMES.test(stem) && words !== "")
      return words.replace(/(?<!\S)\p{Ll}/gu, (letter) => letter.toUpperCase());
  }
  return "Collection";
}

/** A ticker symbol: the initials of several words, or the start of one. */
export function guessSymbol(name: string): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toUpperCase()
    .match(/[A-Z0-9]+/g) ?? ["NFT"];
  return (words.length > 2 ? words.map((word) => word.charAt(0)) : words).join("").slice(0, 8);
}
