import { isJsonObject, JsonNumber, type Json, type JsonObject } from "../../common/json.js";
import { canonicalDecimal, parseDecimal } from "../../traits/decimal.js";
import { DISPLAY_TYPES, type DisplayType } from "../../traits/trait.js";
import { keepExtra, type Cell, type Entry, type Reading } from "./entry.js";
import { fold } from "./fields.js";

const NAME_KEYS = ["traittype", "key", "trait", "name", "type"];

/** Undefined for the ways of saying that there is no display type. The multipliers are Reservoir's names. */
const DISPLAY_NAMES = new Map<string, DisplayType | undefined>([
  ...DISPLAY_TYPES.map((type) => [fold(type), type] as const),
  ["multipliernumber", "boost_number"],
  ["multiplierpercentage", "boost_percentage"],
  ...["", "none", "null", "string", "text"].map((name) => [name, undefined] as const),
]);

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
export function readAttributes(entry: Entry, field: string, json: Json, reading: Reading): void {
  if (Array.isArray(json)) {
    const rests = json.flatMap((item) => {
      if (isJsonObject(item)) return readRich(entry, item, undefined, reading) ?? [];
      if (!isPlain(item)) return [item];
      addCells(entry, { name: "", origin: "attribute" }, item);
      return [];
    });
    if (rests.length > 0) keepExtra(entry, field, rests);
  } else if (isJsonObject(json)) {
    const rests = Object.entries(json).flatMap(([name, item]): [string, Json][] => {
      if (isPlain(item)) addCells(entry, { name, origin: "field" }, item);
      const rest = isJsonObject(item) ? readRich(entry, item, name, reading) : isPlain(item) ? undefined : item;
      return rest === undefined ? [] : [[name, rest]];
    });
    if (rests.length > 0) keepExtra(entry, field, Object.fromEntries(rests));
  } else if (json !== null && json !== "") keepExtra(entry, field, json);
}

/** Reads an attribute, or the rich property `property`. Returns it if it says more than a trait can hold. */
function readRich(
  entry: Entry,
  item: JsonObject,
  property: string | undefined,
  reading: Reading,
): JsonObject | undefined {
  const keys = Object.keys(item);
  if (keys.length === 2 && typeof item.trait_type === "string" && isPlain(item.value) && property === undefined) {
    addCells(entry, { name: item.trait_type, origin: "attribute" }, item.value);
    return undefined;
  }

  const members = new Map(keys.map((key) => [fold(key), item[key]]));
  const take = (key: string): Json | undefined => {
    const member = members.get(key);
    members.delete(key);
    return member;
  };
  const value = take("value");
  if (!isPlain(value)) return item;
  const name = property ?? take(NAME_KEYS.find((key) => members.has(key)) ?? "") ?? "";
  if (Array.isArray(name) || isJsonObject(name)) return item;
  if (members.get("name") === name) take("name");

  const kind = members.get("kind");
  if (kind === "string" || kind === "number" || kind === "date") take("kind");
  const display = fold(String(take("displaytype") ?? (kind === "date" ? kind : "")));
  if (!DISPLAY_NAMES.has(display)) reading.notes.count("displayType", entry.place);
  const written = String(members.get("maxvalue"));
  const isMax = parseDecimal(written) !== undefined && [value].flat().every((one) => one instanceof JsonNumber);
  const max = isMax ? new JsonNumber(canonicalDecimal(String(take("maxvalue")))) : undefined;

  const origin = property === undefined ? "attribute" : "field";
  addCells(entry, { name: String(name), origin, displayType: DISPLAY_NAMES.get(display), max }, value);
  return [...members.values()].some((member) => member !== null) || !DISPLAY_NAMES.has(display) ? item : undefined;
}
