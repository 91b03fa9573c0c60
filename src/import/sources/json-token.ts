import { isJsonObject, stringifyJson, type Json, type JsonObject } from "../../common/json.js";
import { addCells, isPlain, readAttributes } from "../dialects/attributes.js";
import { inUsualShape } from "../dialects/index.js";
import { keepExtra, type Entry, type IdClaim, type Reading } from "../entry.js";
import {
  fold,
  holdsTraits,
  isKnownName,
  isKnownTrait,
  optionFor,
  planFields,
  readField,
  type Field,
} from "../field-roles.js";

/** Whether a token has `attributes` or `properties`. */
export function hasAttributes(json: JsonObject): boolean {
  return Object.entries(inUsualShape(json)).some(([name, value]) => holdsTraits(name) && typeof value === "object");
}

/** A function that turns a token's JSON, in any of the known dialects, into an entry. */
export function tokenReader(
  isFlat: boolean,
  reading: Reading,
): (json: JsonObject, place: string, ids: IdClaim[]) => Entry {
  const plans = new Map<string, Field[]>();
  const { columns = {}, id = reading.formerId } = reading.options;
  const named = [
    ...Object.keys(columns).filter((name) => columns[name] !== "extra"),
    ...(id === undefined ? [] : [id]),
  ];
  return (wrapped, place, ids) => {
    const entry: Entry = { place, ids, text: {}, cells: [] };
    const json = withNamed(inUsualShape(wrapped, entry), wrapped, named, entry);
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

// A flag may name a nested field, or one that a dialect has set aside.
function withNamed(shaped: JsonObject, wrapped: JsonObject, paths: readonly string[], entry: Entry): JsonObject {
  let json = shaped;
  for (const path of paths) {
    if (Object.keys(shaped).some((name) => fold(name) === fold(path))) continue;
    const kept = Object.keys(entry.extra ?? {}).find((name) => fold(name) === fold(path));
    const keys = kept === undefined ? path.split(/[./[\]]+/).filter((key) => key !== "") : [kept];
    const roots = [shaped, entry.extra, keys.length > 1 ? wrapped : undefined];
    const value = roots.map((root) => keys.reduce(memberNamed, root)).find((found) => found !== undefined);
    if (value === undefined) continue;
    if (kept !== undefined) delete entry.extra?.[kept];
    json = { ...json, [path]: value };
  }
  return json;
}

function memberNamed(json: Json | undefined, key: string): Json | undefined {
  return Array.isArray(json) ? json[Number(key)] : isJsonObject(json) ? optionFor(json, key) : undefined;
}

// Beside `attributes`, `properties` either says the same again, or holds things that are no traits (Metaplex's files).
function readLists(entry: Entry, lists: [string, Json][], reading: Reading): void {
  const rank = ([name]: [string, Json]): number => Number(name.toLowerCase() !== "attributes");
  const before = entry.cells.length;
  for (const [name, json] of lists.sort((a, b) => rank(a) - rank(b))) {
    if (entry.cells.length === before || optionFor(reading.options.columns, name) === "attributes") {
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
