import { TraitkitError } from "../../common/errors.js";
import type { Json, JsonObject } from "../../common/json.js";
import { quote } from "../../common/text.js";
import type { TraitValue } from "../../traits/trait.js";
import { fold, holdsTraits, isKnownName } from "../field-roles.js";

/** The keys that lead to a column's value. A number is a place in a list. */
type Path = (string | number)[];
type Tree = Map<string | number, Tree | TraitValue>;

const SEPARATOR = /__|->|[./|:>[\]]/;
const MEMBER = "trait[_ ]?type|display[_ ]?type|max[_ ]?value|value";
/** `attributes_0_value`, `Attribute 1 Name`: single underscores and spaces, which names have too. */
const SPACED = /^(?:(.*?)[_ ])?(attribute|trait)s?[_ -]?(\d+)[_ -](\w[\w ]*)$/i;
/** `trait_type`, `value_2`, `attributes.value.2`: the place comes last, if at all. */
const TRAILING = new RegExp(`^(?:(.*?)(?:attributes|traits)[\\W_]+)?(${MEMBER})[\\W_]*(\\d*)\\]?$`, "i");
const WRAPPERS = ["metadata", "rawmetadata", "normalizedmetadata", "token", "nft"];

/** A table that a converter made of JSON, with a column for each path. */
export interface Flattened {
  hasAttributes: boolean;
  /** The traits are in a cell of JSON, and not in columns of their own. */
  keepsTypes: boolean;
  /** Whether a row only adds attributes to the token that starts at `first`. */
  continues(first: readonly TraitValue[], cells: readonly TraitValue[]): boolean;
  /** The JSON that the rows of one token were made from. */
  jsonOf(rows: readonly (readonly TraitValue[])[]): JsonObject;
}

/** Reads a header as paths, if it has one that leads into a list of attributes, or into a token's wrapped JSON. */
export function flattened(names: readonly string[], holdsJson: (column: number) => boolean): Flattened | undefined {
  const trailing = names.map((name) => TRAILING.exec(name));
  const members = trailing.map((match) => fold(match?.[2] ?? ""));
  const isPaired = members.includes("traittype") && members.includes("value");
  const isSpaced = names.some((name) => fold(SPACED.exec(name)?.[4] ?? "") === "value");
  const written = names.map((name, column): Path => {
    const [, before = "", member, place = ""] = (isPaired && trailing[column]) || [];
    if (member !== undefined) {
      const repeat = names.slice(0, column).filter((earlier) => earlier === name).length;
      return [...keysOf(before.replace(/_$/, "")), "attributes", Number(place) + repeat, member];
    }
    const [, prefix = "", , index, key] = (isSpaced && SPACED.exec(name)) || [];
    if (key !== undefined) return [...keysOf(prefix), "attributes", Number(index), key];
    const keys = keysOf(name);
    return keys.length > 1 ? keys : [name || `column ${column + 1}`];
  });

  // `Attributes/0/Trait Type` and `attributes/0/value` lead to one attribute.
  const paths = written.map((path) =>
    path.map((key, depth) => {
      if (typeof key === "number") return key;
      if (depth < path.length - 1) return holdsTraits(key) ? key.toLowerCase() : key;
      return typeof path[depth - 1] === "number" && fold(key) === "traittype" ? "trait_type" : key;
    }),
  );

  const isDeep = ([first, second, ...rest]: Path, column: number): boolean => {
    const [key, name] = [String(first), names[column] ?? ""];
    if (second === undefined) return WRAPPERS.includes(fold(key)) && holdsJson(column);
    // `attributes[007]` is a trait of that name, unless its cells are the JSON of an attribute.
    if (holdsTraits(key) && /^\w+\[[^[\]]*\]$/.test(name)) return typeof second === "number" && holdsJson(column);
    if (holdsTraits(key)) return typeof second === "number" || /^[a-z]+(\/|__)/.test(name);
    if (WRAPPERS.includes(fold(key)) && isKnownName(String(second)) && key === key.toLowerCase()) return true;
    return [second, ...rest].slice(0, -1).some((inner) => holdsTraits(String(inner)));
  };
  if (!paths.some(isDeep)) return undefined;

  // With one pair of columns and no place, each attribute has a row of its own.
  const listed = trailing.map((match) => isPaired && match !== null);
  const isLong = isPaired && members.filter((member) => member === "value").length === 1;
  const textOf = (cell: TraitValue | undefined): string => String(cell ?? "").trim();
  const hasTraitColumns = paths.some((path) => path.slice(0, -1).some((key) => holdsTraits(String(key))));
  const keepsTypes = !hasTraitColumns && paths.some((_, column) => holdsJson(column));
  return {
    hasAttributes:
      hasTraitColumns || paths.some((path, column) => holdsJson(column) && holdsTraits(String(path.at(-1)))),
    keepsTypes,
    continues: (first, cells) =>
      isLong &&
      listed.includes(false) &&
      cells.every((cell, column) => listed[column] || ["", textOf(first[column])].includes(textOf(cell))),
    jsonOf(rows) {
      const root: Tree = new Map();
      rows.forEach((cells, row) =>
        cells.forEach((cell, column) => {
          if (textOf(cell) === "" || (row > 0 && !listed[column])) return;
          const path = paths[column];
          if (path === undefined) throw new TraitkitError(`${quote(String(cell))} is past the end of the header.`);
          if (put(root, row === 0 ? path : path.with(-2, Number(path.at(-2)) + row), cell)) return;
          throw new TraitkitError(`the column ${quote(names[column] ?? "")} says what another one says. Remove one.`);
        }),
      );
      return objectOf(root);
    },
  };
}

function keysOf(name: string): Path {
  const keys = name.replace(/^\$\./, "").split(SEPARATOR);
  return keys
    .flatMap((key) => key.trim().replace(/^(['"])(.*)\1$/, "$2") || [])
    .map((key) => (/^\d{1,6}$/.test(key) ? Number(key) : key));
}

function put(tree: Tree, [key = "", ...rest]: Path, value: TraitValue): boolean {
  if (!tree.has(key)) tree.set(key, rest.length === 0 ? value : new Map());
  else if (rest.length === 0) return false;
  const inner = tree.get(key);
  return rest.length === 0 || (inner instanceof Map && put(inner, rest, value));
}

function objectOf(tree: Tree): JsonObject {
  const json = Object.fromEntries([...tree].map(([key, inner]) => [key, jsonIn(inner)]));
  return tree.has("trait_type")
    ? { ...json, ...(Object.keys(json).every((key) => fold(key) !== "value") && { value: "" }) }
    : json;
}

function jsonIn(node: Tree | TraitValue): Json {
  if (!(node instanceof Map)) return node;
  if ([...node.keys()].some((key) => typeof key !== "number")) return objectOf(node);
  return [...node].sort(([a], [b]) => Number(a) - Number(b)).map(([, inner]) => jsonIn(inner));
}
