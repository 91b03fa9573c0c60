import { isJsonObject, stringifyJson, type Json, type JsonObject } from "../../common/json.js";
import { addCells, isPlain, readAttributes } from "./attributes.js";
import { keepExtra, type Entry, type IdClaim, type Reading } from "./entry.js";
import { holdsTraits, isKnownName, isKnownTrait, objectIn, planFields, readField, type Field } from "./fields.js";

/** The members in which Reservoir, NEP-171 and indexers wrap a token's own fields. */
const ENVELOPES = ["token", "nft", "metadata"];

/** Whether a token has `attributes` or `properties`. */
export function hasAttributes(json: JsonObject): boolean {
  return Object.entries(unwrapped(json)).some(([name, value]) => holdsTraits(name) && typeof value === "object");
}

/** A function that turns a token's JSON, in any of the known dialects, into an entry. */
export function tokenReader(
  isFlat: boolean,
  reading: Reading,
): (json: JsonObject, place: string, ids: IdClaim[]) => Entry {
  const plans = new Map<string, Field[]>();
  return (wrapped, place, ids) => {
    const entry: Entry = { place, ids, text: {}, cells: [] };
    const json = fromTip4(unwrapped(wrapped), entry);
    // An empty `image` must not hide the `image_url` beside it.
    const members = Object.entries(json).filter(
      ([name, value]) => (value !== null && value !== "") || !isKnownName(name) || isKnownTrait(reading, name),
    );
    const names = members.map(([name]) => name);
    const shape = `${ids.length}${names.join("\0")}`;
    const fields = plans.get(shape) ?? planFields(names, { isFlat, hasOuterId: ids.length > 0 }, reading);
    plans.set(shape, fields);

    const lists: [string, Json][] = [];
    fields.forEach((field, index) => {
      const value = members[index]?.[1] ?? null;
      if (field.role === "attributes") lists.push([field.name, value]);
      else if (field.role === "trait" && isPlain(value)) {
        addCells(entry, { name: field.name, origin: "field" }, value);
        if (field.isId) entry.ids.push({ source: field.name, text: String(value) });
      } else if (typeof value !== "string" || field.role === "extra") readField(entry, field, value);
      else {
        if (value.trim() !== value) reading.notes.count("trimmed", place);
        if (value.trim() !== "") readField(entry, field, value.trim());
      }
    });
    readLists(entry, lists, reading);
    return entry;
  };
}

// Beside `attributes`, `properties` either says the same again, or holds things that are no traits (Metaplex's files).
function readLists(entry: Entry, lists: [string, Json][], reading: Reading): void {
  const rank = ([name]: [string, Json]): number => Number(name.toLowerCase() !== "attributes");
  const before = entry.cells.length;
  for (const [name, json] of lists.sort((a, b) => rank(a) - rank(b))) {
    if (entry.cells.length === before) {
      readAttributes(entry, name, json, reading);
      continue;
    }
    const second: Entry = { ...entry, cells: [], extra: undefined };
    readAttributes(second, name, json, reading);
    const values = new Set(entry.cells.map((cell) => stringifyJson(cell.value)));
    const isRepeat = second.extra === undefined && second.cells.every((cell) => values.has(stringifyJson(cell.value)));
    if (!isRepeat) keepExtra(entry, name, json);
  }
}

function unwrapped(json: JsonObject): JsonObject {
  for (const key of ENVELOPES) {
    const inner = objectIn(json[key]);
    // Beside attributes, an object of this name is the user's own.
    if (inner === undefined || (json.attributes !== undefined && inner.attributes === undefined)) continue;
    return unwrapped(merged(json, key, inner));
  }
  // NEP-177 has no place for attributes but the text of `extra`.
  const extra = json.attributes === undefined && typeof json.extra === "string" ? objectIn(json.extra) : undefined;
  return extra?.attributes === undefined ? json : merged(json, "extra", extra);
}

/** `json` with the fields of `inner` in place of its member `key`. An outer field that they would hide is renamed. */
function merged(json: JsonObject, key: string, inner: JsonObject): JsonObject {
  const outer = Object.entries(json).flatMap(([name, value]): [string, Json][] => {
    const isHidden =
      Object.hasOwn(inner, name) && value !== null && stringifyJson(inner[name]) !== stringifyJson(value);
    return name === key ? [] : [[isHidden ? `outer ${name}` : name, value]];
  });
  return { ...Object.fromEntries(outer), ...inner };
}

/** TIP-4.2 "Basic NFT" JSON under the usual names. Other JSON comes back as it is. */
export function fromTip4(json: JsonObject, entry: Pick<Entry, "extra">): JsonObject {
  if (json.type !== "Basic NFT") return json;
  const fields = { ...json };
  delete fields.type;
  delete fields.preview;
  delete fields.files;

  const files = (Array.isArray(json.files) ? json.files : []).filter(isJsonObject);
  const isImage = (file: JsonObject): boolean => String(file.mimetype).startsWith("image/");
  const preview = isJsonObject(json.preview) ? json.preview.source : undefined;
  const image = fields.image ?? (preview || files.find(isImage)?.source) ?? null;
  const picture = files.find(({ source }) => source === image);
  const animation = fields.animation_url ?? files.find((file) => file !== picture && !isImage(file))?.source ?? null;
  if (files.some(({ source }) => source !== image && source !== animation)) keepExtra(entry, "files", files);
  if (preview && preview !== image) keepExtra(entry, "preview", json.preview ?? null);
  return { ...fields, image, animation_url: animation };
}
