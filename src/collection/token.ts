import { at, TraitkitError } from "../common/errors.js";
import { isJsonObject, JsonNumber, stringifyJson, type Json, type JsonObject } from "../common/json.js";
import { quote } from "../common/text.js";
import { encodeValue, parseValue, shownValue } from "../traits/codec.js";
import { findTrait, type Trait, type TraitValue, type TraitValues } from "../traits/trait.js";
import { parseAddress, TEXT_FIELDS, type TextField } from "./config.js";
import { parseUint } from "./token-id.js";

export { MAX_TOKENS, parseUint } from "./token-id.js";

export const MAX_TOKEN_BYTES = 1_000_000;

/** One line of `tokens.jsonl`. */
export interface Token {
  id: bigint;
  /** Checksummed. Without one, the token goes to the launching account. */
  owner?: string;
  /** ERC-1155 only. One, if absent. Zero defines an item that has no copies. */
  amount?: bigint;
  /** ERC-1155 only. The most copies that can exist at once. */
  cap?: bigint;
  traits: TraitValues;
  /** For a token that was read from a chain: the traits whose stored word hides them, so that no default shows. */
  hidden?: ReadonlySet<string>;
  /** Text that takes the place of the collection's template. Empty text leaves the field out. */
  text: Partial<Record<TextField, string>>;
  /** Fields of the source that stay in the folder and off the chain. */
  extra?: JsonObject;
  /** Its line in `tokens.jsonl`, if it was read from there. */
  line?: number;
}

/** Where a token stands, for a message. */
export function placeOf(token: Pick<Token, "id" | "line">): string {
  return `${token.line === undefined ? "" : `tokens.jsonl line ${token.line}, `}token ${token.id}`;
}

/** What a token shows for a trait: its value, or while it is unset the default that zero is mapped to. */
export function valueShown({ traits, hidden }: Pick<Token, "traits" | "hidden">, trait: Trait): TraitValue | undefined {
  return traits.get(trait.name) ?? (hidden?.has(trait.name) === true ? undefined : shownValue(trait, undefined));
}

/** The words that store a token's values, by trait key. */
export function wordsOf(traits: readonly Trait[], values: TraitValues): Map<string, bigint> {
  const words = new Map<string, bigint>();
  for (const trait of traits) {
    const value = values.get(trait.name);
    if (value !== undefined) words.set(trait.key, encodeValue(trait, value));
  }
  return words;
}

/** Reads the JSON on a line of `tokens.jsonl`, and checks its values against the traits. */
export function parseToken(json: Json, traits: readonly Trait[], line: number): Token {
  const id = at(`tokens.jsonl line ${line}`, () => {
    if (!isJsonObject(json) || json.id === undefined) throw new TraitkitError('expected an object with an "id".');
    return uintField(json.id, "token id");
  });
  const token: Token = { id, traits: new Map(), text: {}, line };
  at(
    () => placeOf(token),
    () => Object.entries(json as JsonObject).forEach(([field, value]) => readField(token, field, value, traits)),
  );
  return token;
}

/** A token as a line of `tokens.jsonl`, without the line feed. */
export function formatToken({ id, owner, amount, cap, traits, text, extra }: Token): string {
  const copies = { amount: amount && safeNumber(amount), cap: cap && safeNumber(cap) };
  return stringifyJson({ id: safeNumber(id), owner, ...copies, ...text, traits, extra });
}

// Tools that parse JSON into floats would round a large id, so it is written as text.
function safeNumber(value: bigint): bigint | string {
  return value <= Number.MAX_SAFE_INTEGER ? value : value.toString();
}

function readField(token: Token, field: string, value: Json, traits: readonly Trait[]): void {
  if (field === "id") return;
  if (field === "owner") token.owner = parseAddress(textField(field, value));
  else if (field === "amount") token.amount = uintField(value, "amount");
  else if (field === "cap") token.cap = uintField(value, "cap");
  else if (field === "extra") token.extra = objectField(field, value);
  else if (field === "traits") token.traits = readValues(objectField(field, value), traits);
  else if (TEXT_FIELDS.includes(field as TextField)) token.text[field as TextField] = textField(field, value);
  else throw new TraitkitError(`${quote(field)} is not a field of a token. Put it under "traits" or "extra".`);
}

function readValues(json: JsonObject, traits: readonly Trait[]): TraitValues {
  const values: TraitValues = new Map();
  for (const [name, value] of Object.entries(json)) {
    const trait = findTrait(traits, name);
    if (value === null) continue;
    if (Array.isArray(value) || isJsonObject(value)) throw new TraitkitError(`${name} takes one plain value.`);
    if (values.has(trait.name)) throw new TraitkitError(`${name} is given twice, by name and by display name.`);
    encodeValue(trait, value);
    values.set(trait.name, typeof value === "string" ? parseValue(trait, value) : value);
  }
  return values;
}

function uintField(value: Json, what: string): bigint {
  return parseUint(
    typeof value === "string" || value instanceof JsonNumber ? String(value) : stringifyJson(value),
    what,
  );
}

function textField(field: string, value: Json): string {
  if (typeof value === "string" && value.isWellFormed()) return value;
  throw new TraitkitError(`${quote(field)} must be valid text.`);
}

function objectField(field: string, value: Json): JsonObject {
  if (isJsonObject(value)) return value;
  throw new TraitkitError(`${quote(field)} must be an object.`);
}
