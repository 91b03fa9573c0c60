import { isJsonObject, JsonNumber, parseJson, type Json, type JsonObject } from "../../common/json.js";
import { DISPLAY_TYPES, type DisplayType } from "../../traits/trait.js";
import { keepExtra, type Cell, type Entry, type Reading } from "../entry.js";
import { fold } from "../field-roles.js";
import { numberIn } from "../parse-cell.js";

const NAME_KEYS = ["traittype", "key", "trait", "name", "type"];

/** Undefined for the ways of saying that there is no display type. The multipliers are Reservoir's names. */
const DISPLAY_NAMES = new Map<string, DisplayType | undefined>([
  ...DISPLAY_TYPES.map((type) => [fold(type), type] as const),
  ["multipliernumber", "boost_number"],
  ["multiplierpercentage", "boost_percentage"],
  ...["", "none", "null", "string", "text"].map((name) => [name, undefined] as const),
]);

/** Whether text starts as a JSON object, or as a list of attributes, does. */
export function isJsonText(text: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*["{\]])/.test(text);
}

/** Whether a value can be a trait's: a plain one, or a list of those. */
export function isPlain(value: Json | undefined): value is Cell["value"] | Cell["value"][] {
  const isScalar = (item: Json | undefined): boolean =>
    item !== undefined && !Array.isArray(item) && !isJsonObject(item);
  return Array.isArray(value) ? value.every(isScalar) : isScalar(value);
}

/** Adds a plain value, or each of a list of them, to an entry. An empty list says that there is none. */
export function addCells(entry: Entry, cell: Omit<Cell, "value">, value: Cell["value"] | Cell["value"][]): void {
  const { name, origin, displayType, max } = cell;
  for (const item of !Array.isArray(value) ? [value] : value.length === 0 ? [null] : value) {
    entry.cells.push({ name, origin, value: item, displayType, max });
  }
}

/**
 * Reads OpenSea's list of attributes, or ERC-1155's object of properties. What is no trait stays under `extra`, in a
 * field of the same name and shape.
 */
export function readAttributes(entry: Entry, field: string, given: Json, reading: Reading): void {
  const json = typeof given === "string" && isJsonText(given) ? parseJson(given) : given;
  if (Array.isArray(json)) {
    const rests = json.flatMap((item) => readItem(entry, item, undefined, reading));
    if (rests.length > 0) keepExtra(entry, field, rests);
  } else if (isJsonObject(json)) {
    const rests = Object.entries(json).flatMap(([name, item]): [string, Json][] => {
      const isList = Array.isArray(item) && item.length > 0;
      const unread = (isList ? item : [item]).flatMap((one) => readItem(entry, one, name, reading));
      return unread[0] === undefined ? [] : [[name, isList ? unread : unread[0]]];
    });
    if (rests.length > 0) keepExtra(entry, field, Object.fromEntries(rests));
  } else if (json !== null && json !== "") addCells(entry, { name: field, origin: "field" }, json);
}

/** Reads a member of the list, or a value of `property`. Returns it if it must be kept under `extra`. */
function readItem(entry: Entry, item: Json, property: string | undefined, reading: Reading): Json[] {
  if (isJsonObject(item)) return readRich(entry, item, property, reading) ? [] : [item];
  if (!isPlain(item)) return [item];
  addCells(entry, { name: property ?? "", origin: "attribute" }, item);
  return [];
}

/** Reads an attribute, or the rich property `property`. False if it says more than a trait can hold. */
function readRich(entry: Entry, item: JsonObject, property: string | undefined, reading: Reading): boolean {
  const keys = Object.keys(item);
  if (keys.length === 2 && typeof item.trait_type === "string" && isPlain(item.value) && property === undefined) {
    addCells(entry, { name: item.trait_type, origin: "attribute" }, item.value);
    return true;
  }

  const members = new Map(keys.map((key) => [fold(key), item[key]]));
  const take = (key: string): Json | undefined => {
    const member = members.get(key);
    members.delete(key);
    return member;
  };
  const kind = members.get("kind");
  const given = take("value");
  // Reservoir writes every value as text, and says in `kind` which are numbers.
  const isNumeric = (kind === "number" || kind === "date") && typeof given === "string";
  const value = isNumeric ? (numberIn(given) ?? given) : given;
  if (!isPlain(value)) return false;
  const name = property ?? take(NAME_KEYS.find((key) => members.has(key)) ?? "") ?? "";
  if (Array.isArray(name) || isJsonObject(name)) return false;
  if (members.get("name") === name) take("name");

  if (kind === "string" || kind === "number" || kind === "date") take("kind");
  const display = fold(String(take("displaytype") ?? (kind === "date" ? kind : "")));
  if (!DISPLAY_NAMES.has(display)) reading.notes.count("displayType", entry.place);
  const isNumber = [value].flat().every((one) => one instanceof JsonNumber);
  const max = isNumber ? numberIn(String(members.get("maxvalue"))) : undefined;
  if (max !== undefined) take("maxvalue");

  addCells(entry, { name: String(name), origin: "attribute", displayType: DISPLAY_NAMES.get(display), max }, value);
  return DISPLAY_NAMES.has(display) && [...members.values()].every((member) => member === null);
}
