import { at, TraitkitError } from "../../common/errors.js";
import { isJsonObject, JsonNumber, type Json, type JsonObject } from "../../common/json.js";
import { quote } from "../../common/text.js";
import { canonicalDecimal, formatDecimal } from "../../traits/decimal.js";
import { parseDocument, type TraitDocument } from "../../traits/document.js";
import { storageOf } from "../../traits/spec.js";
import { SALE_RULES } from "../../traits/trait.js";
import { bitLength, wordToHex } from "../../traits/word.js";
import { fold } from "../field-roles.js";
import type { Notes } from "../notes.js";
import { numberIn, readBoolean } from "../parse-cell.js";

const TRAIT_FIELDS = ["displayName", "validateOnSale", "tokenOwnerCanUpdateValue", "traitkit"];
const TYPE_FIELDS = ["type", "minLength", "maxLength", "signed", "decimals", "minValue", "maxValue", "valueMappings"];
const NUMBER_FIELDS = ["minLength", "maxLength", "decimals", "minValue", "maxValue", "bits"];
const BOOLEAN_FIELDS = ["signed", "tokenOwnerCanUpdateValue"];

/** Each field by the folded names that it has had. */
const FIELDS = new Map([
  ...[...TRAIT_FIELDS, ...TYPE_FIELDS, "bits", "acceptableValues"].map((name) => [fold(name), name] as const),
  ["consumptionvalidationonsale", "validateOnSale"],
  ["traitlabel", "displayName"],
  ["enum", "acceptableValues"],
  ["min", "minValue"],
  ["max", "maxValue"],
]);

const TYPES: [type: string, names: RegExp][] = [
  ["string", /^(string|text|enum)$/],
  ["decimal", /^(decimal|number|integer|u?int\d*)$/],
  ["boolean", /^(boolean|bool)$/],
  ["epochSeconds", /^(epochseconds|date|timestamp)$/],
];

/**
 * Reads an ERC-7496 document that may follow an old draft, or have fields in the wrong place, and gives the strict one
 * that means the same. Each repair is noted; a strict document comes back as it is.
 */
export function readLenientDocument(json: Json, notes: Notes): TraitDocument {
  const root: JsonObject = isJsonObject(json) && json.traits !== undefined ? json : { traits: json };
  const repairs = new Map<string, string[]>();
  const traits = entriesOf(root.traits).map(([name, entry]) => {
    const note = (repair: string): void => void repairs.set(repair, [...(repairs.get(repair) ?? []), name]);
    return [name, at(`trait ${quote(name)}`, () => repaired(entry, note))];
  });
  if (root !== json || Array.isArray(root.traits))
    notes.add('In the trait document, put the traits in a "traits" object.');
  for (const [repair, names] of repairs) notes.list(`In the trait document, ${repair}`, [...new Set(names)]);

  const document = parseDocument({ ...root, traits: Object.fromEntries(traits) as JsonObject });
  document.traits.forEach(storageOf);
  return document;
}

function entriesOf(traits: Json | undefined): [string, Json][] {
  if (isJsonObject(traits)) return Object.entries(traits);
  if (!Array.isArray(traits)) throw new TraitkitError('a trait document is an object with a "traits" object in it.');
  const seen = new Set<string>(["__proto__"]);
  return traits.map((entry, index) => {
    const { traitKey, key, name, ...rest } = isJsonObject(entry) ? entry : {};
    const known = traitKey ?? key ?? name;
    if (typeof known !== "string" || seen.has(known)) {
      throw new TraitkitError(`trait ${index + 1} of the list needs a "traitKey" or a "name" of its own.`);
    }
    seen.add(known);
    return [known, name === undefined || name === known ? rest : { displayName: name, ...rest }];
  });
}

type Note = (repair: string) => void;

function repaired(entry: Json, note: Note): Json {
  if (!isJsonObject(entry)) return entry;
  const { fields, unknown } = collect(entry, note);
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value !== "string") continue;
    const typed = NUMBER_FIELDS.includes(name)
      ? numberIn(value)
      : BOOLEAN_FIELDS.includes(name)
        ? readBoolean(value)
        : undefined;
    if (typed === undefined) continue;
    fields[name] = typed;
    note(`read ${name} from text`);
  }
  const rule = SALE_RULES.find(
    (known) => known !== fields.validateOnSale && fold(known) === fold(String(fields.validateOnSale)),
  );
  if (rule !== undefined) {
    fields.validateOnSale = rule;
    note("corrected the spelling of validateOnSale");
  }
  repairType(fields, note);
  repairMappings(fields, note);
  repairWidth(fields, note);

  const pick = (names: string[]): JsonObject =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)));
  const members = { ...pick(TRAIT_FIELDS), dataType: { ...pick(TYPE_FIELDS), ...unknown.inner }, ...unknown.outer };
  // The members that were in their place keep their order.
  const kept = Object.keys(entry).filter((name) => name in members);
  return { ...Object.fromEntries(kept.map((name) => [name, null])), ...members };
}

/** The known fields of a trait, from wherever they are and however they are spelled; and the others where they were. */
function collect(
  { dataType, ...outer }: JsonObject,
  note: Note,
): { fields: JsonObject; unknown: Record<"inner" | "outer", JsonObject> } {
  const fields: JsonObject = {};
  const unknown = { inner: {} as JsonObject, outer: {} as JsonObject };
  const inner = isJsonObject(dataType) ? dataType : dataType === undefined ? {} : { type: dataType };
  if (typeof dataType === "string") note("made dataType an object");
  for (const [level, members] of [["inner", inner] as const, ["outer", outer] as const]) {
    for (const [written, value] of Object.entries(members)) {
      const name = FIELDS.get(fold(written));
      if (name === undefined) {
        unknown[level][written] = value;
        note(`${quote(written)} is no field of ERC-7496, and has no effect`);
        continue;
      }
      if (name in fields) throw new TraitkitError(`${name} is given twice.`);
      if (name !== written) note(`renamed ${written} to ${name}`);
      if ((level === "inner" ? TRAIT_FIELDS : TYPE_FIELDS).includes(name)) note(`moved ${name} to its place`);
      if (value !== null) fields[name] = value;
    }
  }
  return { fields, unknown };
}

function repairType(fields: JsonObject, note: Note): void {
  const written = fold(String(fields.type));
  const type = TYPES.find(([, names]) => names.test(written))?.[0];
  if (type === undefined || type === fields.type) return;
  note(`read the type ${String(fields.type)} as ${type}`);
  fields.type = type;
  const [, unsigned, bits] = /^(u?)int(\d*)$/.exec(written) ?? [];
  if (unsigned === "") fields.signed ??= true;
  if (bits) fields.bits ??= new JsonNumber(canonicalDecimal(bits));
  if (written === "enum") close(fields);
}

function repairMappings(fields: JsonObject, note: Note): void {
  const given = Object.entries(isJsonObject(fields.valueMappings) ? fields.valueMappings : {});
  const mappings = given.map(([key, value]): [string, Json] => [
    /^(0x[0-9a-f]{1,64}|\d{1,77})$/i.test(key) ? wordToHex(BigInt(key)) : key,
    value,
  ]);
  if (new Set(mappings.map(([key]) => key)).size < mappings.length)
    throw new TraitkitError("a mapping key is given twice.");
  if (mappings.some(([key], index) => key !== given[index]?.[0])) note("wrote the mapping keys as 64 hex digits");

  // The ERC's own rationale maps a boolean to "No" and "Yes", which its schema allows only of a string.
  if (fields.type === "boolean" && mappings.length === 2 && mappings.every(([, value]) => typeof value === "string")) {
    fields.type = "string";
    close(fields);
    note("made a boolean with text labels a closed list");
  }
  if (fields.acceptableValues !== undefined) {
    if (fields.type !== "string" || !Array.isArray(fields.acceptableValues)) {
      throw new TraitkitError("acceptableValues must be a list, on a string. Give a number minValue and maxValue.");
    }
    const [keys, labels] = [new Set(mappings.map(([key]) => key)), new Set(mappings.map(([, value]) => value))];
    let word = 1n;
    for (const label of fields.acceptableValues.map(String).filter((value) => !labels.has(value))) {
      while (keys.has(wordToHex(word))) word++;
      mappings.push([wordToHex(word++), label]);
    }
    if (fields.acceptableValues.length > 0) close(fields);
    note("turned acceptableValues into a closed list");
  }
  if (mappings.length > 0) fields.valueMappings = Object.fromEntries(mappings);
}

// The draft's `bits` is the width of a value. A number's follows from its bounds today.
function repairWidth(fields: JsonObject, note: Note): void {
  if (fields.bits === undefined) return;
  const bits = /^\d{1,3}$/.test(String(fields.bits)) ? Number(String(fields.bits)) : 0;
  if (bits < 1 || bits > 256) throw new TraitkitError("bits must be from 1 to 256.");
  const own = isJsonObject(fields.traitkit) ? fields.traitkit : {};
  if (fields.type === "decimal") {
    const places = /^\d\d?$/.test(String(fields.decimals)) ? Number(String(fields.decimals)) : 0;
    const size = 2n ** BigInt(fields.signed === true ? bits - 1 : bits);
    fields.minValue ??= new JsonNumber(formatDecimal(fields.signed === true ? -size : 0n, places));
    fields.maxValue ??= new JsonNumber(formatDecimal(size - 1n, places));
    note("turned bits into minValue and maxValue");
  } else if ((own.closed === true || fields.type === "epochSeconds") && bits <= 96) {
    const labels =
      own.closed === true && isJsonObject(fields.valueMappings) ? Object.keys(fields.valueMappings).length : 0;
    fields.traitkit = { bits: new JsonNumber(String(Math.max(bits, bitLength(labels)))), ...own };
    note("moved bits under traitkit");
  } else note("left out bits, which this type has no use for");
}

function close(fields: JsonObject): void {
  fields.traitkit = { ...(isJsonObject(fields.traitkit) && fields.traitkit), closed: true };
}
