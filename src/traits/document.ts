import * as z from "zod/mini";
import { conform, plainNumber } from "../common/conform.js";
import { at, TraitkitError } from "../common/errors.js";
import type { Hex } from "../common/hex.js";
import { isJsonObject, JsonNumber, type Json, type JsonObject } from "../common/json.js";
import { counted, quote } from "../common/text.js";
import { valueText } from "./codec.js";
import { canonicalDecimal, formatDecimal, parseDecimal, scaleDecimal } from "./decimal.js";
import { DISPLAY_TYPES, MAX_TRAITS, SALE_RULES, traitKey, type Trait, type TraitValue } from "./trait.js";
import { MAX_WORD } from "./word.js";

/** An ERC-7496 trait document: the JSON as it was written, and what it means. */
export interface TraitDocument {
  readonly json: JsonObject;
  readonly traits: readonly Trait[];
}

/** A document that Traitkit has read, whose keys are known to be hex. */
export interface ParsedDocument extends TraitDocument {
  readonly traits: readonly (Trait & { readonly key: Hex })[];
}

// A page bundles this, and only zod/mini leaves out what is not used.
const whole = (min: number, max: number): z.ZodMiniType<number> =>
  z.pipe(z.transform(plainNumber), z.int().check(z.gte(min), z.lte(max)));
const jsonNumber = z.optional(z.instanceof(JsonNumber, { error: "expected a number" }));
const valueMappings = z.optional(z.custom<JsonObject>(isJsonObject, "expected an object"));
const length = z.optional(whole(0, Number.MAX_SAFE_INTEGER));

const ownSchema = z.strictObject({
  closed: z.optional(z.boolean()),
  bits: z.optional(whole(1, 96)),
  mutability: z.optional(
    z.union([z.enum(["dynamic", "fixed"]), whole(1, 65534)], 'expected "dynamic", "fixed" or 1 to 65534'),
  ),
  traitType: z.optional(z.string()),
  displayType: z.optional(z.enum(DISPLAY_TYPES)),
  displayMax: jsonNumber,
  ownColumn: z.optional(z.boolean()),
});

const entrySchema = z.object({
  displayName: z.optional(z.string()),
  validateOnSale: z._default(z.enum(SALE_RULES), "none"),
  tokenOwnerCanUpdateValue: z._default(z.boolean(), false),
  dataType: z.discriminatedUnion("type", [
    z.object({ type: z.literal("string"), minLength: length, maxLength: length, valueMappings }),
    z.object({
      type: z.literal("decimal"),
      signed: z._default(z.boolean(), false),
      decimals: z._default(whole(0, 76), 0),
      minValue: jsonNumber,
      maxValue: jsonNumber,
      valueMappings,
    }),
    z.object({ type: z.literal("boolean"), valueMappings }),
    z.object({ type: z.literal("epochSeconds"), valueMappings }),
  ]),
  traitkit: z._default(ownSchema, {}),
});
type Entry = z.infer<typeof entrySchema>;

/**
 * Reads a trait document, and holds it to the rules of ERC-7496, which are stricter than its schema.
 *
 * @example parseDocument(parseJson(text)).traits.map((trait) => trait.name)
 */
export function parseDocument(json: Json): TraitDocument {
  if (!isJsonObject(json) || !isJsonObject(json.traits)) {
    throw new TraitkitError('a trait document is an object with a "traits" object in it.');
  }
  const entries = Object.entries(json.traits);
  if (entries.length > MAX_TRAITS) {
    throw new TraitkitError(`there are ${counted(entries.length, "trait")}, and the limit is ${MAX_TRAITS}.`);
  }
  const traits = entries.map(([name, entry]) =>
    at(`trait ${quote(name)}`, () => toTrait(name, conform(entrySchema, entry))),
  );
  requireDistinct(traits, "key");
  requireDistinct(traits, "displayName");
  return { json, traits };
}

function toTrait(name: string, entry: Entry): Trait {
  const { dataType, traitkit: own } = entry;
  const displayName = entry.displayName ?? name;
  const isNumeric = dataType.type === "decimal" || dataType.type === "epochSeconds";
  if (name === "" || !(name + displayName + (own.traitType ?? "")).isWellFormed()) {
    throw new TraitkitError("its name is empty or holds half a character.");
  }
  if (own.closed === true && dataType.type !== "string") throw new TraitkitError("only a string can be closed.");
  if (own.bits !== undefined && own.closed !== true && !isNumeric) {
    throw new TraitkitError("bits is for closed lists, numbers and dates.");
  }
  if (own.displayMax !== undefined && !isNumeric) throw new TraitkitError("displayMax is for numbers.");
  if (own.mutability === "fixed" && entry.tokenOwnerCanUpdateValue) {
    throw new TraitkitError("it is fixed, so its holder cannot update it. Drop one of the two.");
  }
  return {
    name,
    key: traitKey(name),
    displayName,
    type: dataType.type,
    closed: own.closed ?? false,
    signed: dataType.type === "decimal" && dataType.signed,
    decimals: dataType.type === "decimal" ? dataType.decimals : 0,
    ...boundsOf(entry),
    mappings: mappingsOf(entry),
    bits: own.bits,
    mutability: own.mutability ?? "dynamic",
    holderCanUpdate: entry.tokenOwnerCanUpdateValue,
    validateOnSale: entry.validateOnSale,
    traitType: own.traitType ?? displayName,
    displayType: own.displayType ?? (dataType.type === "epochSeconds" ? "date" : undefined),
    displayMax: own.displayMax,
    ownColumn: own.ownColumn ?? false,
  };
}

/** Holds any date in seconds, and a 13-digit one that a user has accepted. */
const DATE_BITS = 44;

function boundsOf({ dataType, traitkit }: Entry): { min: bigint; max: bigint } {
  if (dataType.type === "boolean") return { min: 0n, max: 1n };
  if (dataType.type === "epochSeconds") return { min: 0n, max: 2n ** BigInt(traitkit.bits ?? DATE_BITS) - 2n };
  if (dataType.type === "string") {
    const { minLength = 0, maxLength = Infinity } = dataType;
    if (minLength > maxLength) throw new TraitkitError(`minLength ${minLength} is above maxLength ${maxLength}.`);
    if (minLength > 32 && traitkit.closed !== true) throw new TraitkitError("free text holds 32 bytes at most.");
    return { min: BigInt(minLength), max: BigInt(Math.min(maxLength, 32)) };
  }

  const [lowest, highest] = dataType.signed ? [-(2n ** 255n), 2n ** 255n - 1n] : [0n, MAX_WORD];
  const bound = (field: "minValue" | "maxValue"): bigint | undefined => {
    const text = dataType[field]?.value;
    if (text === undefined) return undefined;
    const decimal = parseDecimal(text);
    const scaled = decimal && scaleDecimal(decimal, dataType.decimals);
    if (scaled === undefined)
      throw new TraitkitError(`${field} ${text} has more decimal places than "decimals" allows.`);
    if (scaled < 0n && !dataType.signed) throw new TraitkitError(`${field} ${text} needs "signed": true.`);
    if (scaled < lowest || scaled > highest) throw new TraitkitError(`${field} ${text} does not fit in 256 bits.`);
    return scaled;
  };
  const [min, max] = [bound("minValue") ?? lowest, bound("maxValue") ?? highest];
  if (min > max) throw new TraitkitError(`minValue ${formatDecimal(min, dataType.decimals)} is above maxValue.`);
  return { min, max };
}

function mappingsOf({ dataType }: Entry): Map<bigint, TraitValue | null> {
  const mappings = new Map<bigint, TraitValue | null>();
  const seen = new Set<string>();
  for (const [key, json] of Object.entries(dataType.valueMappings ?? {})) {
    if (!/^0x[0-9a-f]{1,64}$/i.test(key))
      throw new TraitkitError(`the mapping key ${quote(key)} is not a bytes32 in hex.`);
    if (mappings.has(BigInt(key))) throw new TraitkitError(`the mapping key ${key} is given twice.`);
    const value = mappedValue(dataType.type, json);
    if (value === undefined)
      throw new TraitkitError(`${key} is mapped to something that is not of type ${dataType.type}.`);
    if (value !== null && !(value instanceof JsonNumber)) {
      if (seen.has(valueText(value))) throw new TraitkitError(`${quote(valueText(value))} is mapped twice.`);
      seen.add(valueText(value));
    }
    mappings.set(BigInt(key), value);
  }
  return mappings;
}

function mappedValue(type: Trait["type"], json: Json): TraitValue | null | undefined {
  if (json === null) return null;
  if (type === "string") return typeof json === "string" && json.isWellFormed() ? json : undefined;
  if (type === "boolean") return typeof json === "boolean" ? json : undefined;
  if (!(json instanceof JsonNumber)) return undefined;
  const number = new JsonNumber(canonicalDecimal(json.value));
  return type === "epochSeconds" && number.value.includes(".") ? undefined : number;
}

function requireDistinct(traits: readonly Trait[], field: "key" | "displayName"): void {
  const owners = new Map<string, string>();
  for (const { name, [field]: value } of traits) {
    const other = owners.get(value);
    if (other !== undefined)
      throw new TraitkitError(`the traits ${quote(other)} and ${quote(name)} have the same ${field}.`);
    owners.set(value, name);
  }
}
