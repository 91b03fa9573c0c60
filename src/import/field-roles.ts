import { parseAddress, TEXT_FIELDS, type TextField } from "../collection/config.js";
import { parseUint } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { isJsonObject, JsonNumber, parseJson, type Json, type JsonObject } from "../common/json.js";
import { quote } from "../common/text.js";
import { keepExtra, type Entry, type Reading } from "./entry.js";
import { COLUMN_TYPES, type ColumnType } from "./options.js";

/** What a column of a table, or a top-level field of JSON, is for. */
export type Role =
  TextField | "owner" | "amount" | "cap" | "id" | "trait" | "attributes" | "extra" | "extras" | "ignored";

export interface Field {
  /** Trimmed; for `attributes[Eyes]`, `Eyes`. */
  name: string;
  role: Role;
  /** It says what the token's id is, beside what its role makes of it. */
  isId: boolean;
}

/** What a source is like, as far as the meaning of its fields depends on it. */
export interface Layout {
  /** It has no `attributes` or `properties`, so its unknown fields are traits. */
  isFlat: boolean;
  /** A file name or a key gives the id. */
  hasOuterId: boolean;
}

// Folded names, best first. Where a source has two names for one role, the second is an ordinary field.
const NAMES: Partial<Record<Role, string[]>> = {
  name: ["name", "tokenname", "nftname", "title"],
  description: ["description", "desc"],
  image: ["image", "imageurl", "imageuri", "imagelink", "media", "filename", "imagefile"],
  image_data: ["imagedata"],
  animation_url: ["animationurl", "mediaurl"],
  external_url: ["externalurl", "externallink"],
  youtube_url: ["youtubeurl"],
  background_color: ["backgroundcolor"],
  owner: ["owner", "owneraddress", "wallet", "walletaddress", "recipient", "holder", "address"],
  amount: ["amount", "quantity", "qty", "supply", "copies"],
  // Not "cap" alone, which is as often a hat.
  cap: ["supplycap", "maxsupply", "maxcopies"],
  attributes: ["attributes", "traits", "properties"],
  extras: ["extra"],
  ignored: ["interop"],
};
const IDS = ["tokenid", "id"];
const LIKELY_IDS = ["nftid", "identifier", "tokennumber", "token", "#", "no", "number", "edition"];
/** `Item ID`, `heroId`, `card_id`; and `---`, which Unreal Engine calls the column of a data table's row names. */
const NOUN_ID = /[\s_.-][iI][dD]$|[a-z]I[dD]$|^---$/;
const ITEM_ID = /^(item|asset|card|character|hero|unit|ticket)id$/;
// The fields of ERC-1155, Immutable and NEAR that are not traits. Only their exact names: "Expires at" may well be one.
const NEVER_TRAITS = new Set([
  ...["decimals", "localization", "file_name", "image_url", "animation_url_mime_type"],
  ...["owner_id", "approved_account_ids", "media_hash", "reference", "reference_hash"],
  ...["issued_at", "expires_at", "starts_at", "updated_at"],
]);
const KNOWN = new Set(Object.values(NAMES).flat());
const BRACKETED = /^\s*(?:attributes?|properties|traits?)\s*(?:[[［](.*)[\]］]|\.(.+))\s*$/is;

/** A name without its letter case, spaces and punctuation: `Token ID`, `token_id` and `tokenId` fold alike. */
export function fold(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.-]/g, "");
}

/** What an option that goes by column says of this one. */
export function optionFor<T>(byName: Record<string, T> | undefined, name: string): T | undefined {
  const entries = Object.entries(byName ?? {});
  return (entries.find(([key]) => key === name) ?? entries.find(([key]) => fold(key) === fold(name)))?.[1];
}

/** The type that `--columns` gives this trait. */
export function forcedType({ options }: Reading, name: string): ColumnType | undefined {
  const use = optionFor(options.columns, name);
  return COLUMN_TYPES.find((type) => type === use);
}

export function isIdName(name: string): boolean {
  return IDS.includes(fold(name));
}

/** Whether this name is usual for something other than a trait. */
export function isKnownName(name: string): boolean {
  return KNOWN.has(fold(name)) || NEVER_TRAITS.has(name);
}

/** Whether a name has the form `attributes[Eyes]`. */
export function isBracketed(name: string): boolean {
  return BRACKETED.test(name);
}

/** Whether this name holds traits: `attributes`, `properties` or `attributes[Eyes]`. */
export function holdsTraits(name: string): boolean {
  return isBracketed(name) || NAMES.attributes?.includes(fold(name)) === true;
}

/** Whether the traits are known beforehand, and one has this name. */
export function isKnownTrait({ traits = [] }: Reading, name: string): boolean {
  return traits.some((trait) => [trait.name, trait.displayName, trait.traitType].includes(name));
}

/** Decides what each of a table's columns, or of an object's fields, is for. */
export function planFields(names: readonly string[], layout: Layout, reading: Reading): Field[] {
  const fields = names.map((written) => {
    const bracketed = optionFor(reading.options.columns, written) === undefined ? BRACKETED.exec(written) : null;
    const name = (bracketed?.[1] ?? bracketed?.[2] ?? written).trim();
    const use = optionFor(reading.options.columns, name);
    const isTrait = bracketed !== null || (layout.isFlat && isKnownTrait(reading, name) && !isIdName(name));
    const forced = forcedType(reading, name) === undefined ? (use as Role | undefined) : "trait";
    reading.names.set(fold(name), name);
    return { name, folded: fold(name), role: forced ?? (isTrait ? "trait" : undefined), isId: false };
  });
  const open = (folded: string): typeof fields =>
    fields.filter((field) => field.role === undefined && field.folded === folded);

  const { id, firstId } = reading.options;
  if (id !== undefined) {
    const named = fields.filter((field) => field.folded === fold(id));
    for (const field of named.slice(0, 1)) field.isId = true;
  } else if (firstId === undefined) {
    // A generator's `edition` is compared with the file's name: when they differ, every token would be off by one.
    const likely = layout.hasOuterId ? (layout.isFlat ? [] : ["edition"]) : LIKELY_IDS;
    const certain = IDS.flatMap(open);
    // A name may have changed since the import, and is not to be trusted beside an id.
    const former = fields.filter(
      ({ folded }) => folded === fold(reading.formerId ?? "\0") && (folded !== "name" || certain.length === 0),
    );
    const found = [...former, ...(certain.length > 0 ? certain : likely.flatMap(open).slice(0, 1))];
    // Further along, a name such as "Class ID" more likely refers to another table.
    const guess = fields.find(
      ({ name, folded, role }, index) =>
        role === undefined && !NEVER_TRAITS.has(name) && (ITEM_ID.test(folded) || (index === 0 && NOUN_ID.test(name))),
    );
    if (found.length === 0 && !layout.hasOuterId && guess !== undefined) {
      found.push(guess);
      reading.notes.add(`Read ${quote(guess.name)} as the id (see --id).`);
    }
    for (const field of found) field.isId = true;
  }

  for (const [role, aliases] of Object.entries(NAMES) as [Role, string[]][]) {
    const candidates = aliases.flatMap(open);
    const isTaken = fields.some((field) => field.role === role);
    for (const field of role === "attributes" ? candidates : candidates.slice(0, isTaken ? 0 : 1)) {
      field.role = role;
      if (role !== "attributes" && field.folded !== aliases[0])
        reading.notes.add(`Read ${quote(field.name)} as ${role}.`);
    }
  }
  reading.amountField ??= fields.find(({ role }) => role === "amount")?.name;
  return fields.map(({ name, folded, role, isId }) => {
    if (role !== undefined) return { name, role, isId };
    if (isId && (layout.isFlat || IDS.includes(folded))) return { name, role: "id", isId };
    const isTrait = layout.isFlat && !IDS.includes(folded) && !NEVER_TRAITS.has(name);
    return { name, role: isTrait ? "trait" : "extra", isId };
  });
}

/** A cell's text, without the apostrophe that keeps a spreadsheet from running it as a formula. */
export function unguarded(text: string): string {
  return /^'[=+\-@\t\r']/.test(text) ? text.slice(1) : text;
}

/** Puts the value of a field that holds no traits where it belongs. */
export function readField(entry: Entry, { name, role, isId }: Field, value: Json): void {
  const text = typeof value === "string" || value instanceof JsonNumber ? String(value) : undefined;
  if (isId && text !== undefined) entry.ids.push({ source: name, text });
  if (role === "ignored" || (role === "id" && text !== undefined)) return;

  if (role === "extras") readExtras(entry, name, value);
  else if (text === undefined) keepExtra(entry, name, value);
  else if (role === "owner") entry.owner = withWayOut(name, () => parseAddress(text.replace(/^0X/, "0x")));
  else if (role === "amount" || role === "cap")
    entry[role] = withWayOut(name, () => parseUint(wholeDigits(text), role));
  else if (!TEXT_FIELDS.includes(role as TextField)) keepExtra(entry, name, value);
  else if (text.isWellFormed()) entry.text[role as TextField] = text;
  else throw new TraitkitError(`${name} holds half a character.`);
}

/** The digits of a whole number as people write one: `1,200`, `12.0`. Other text comes back as it is. */
export function wholeDigits(text: string): string {
  if (/^\d+$/.test(text)) return text;
  const plain = text.normalize("NFKC").replace(/[.,]00?$/, "");
  return /^(\d+|[1-9]\d{0,2}([, ']\d{3})+)$/.test(plain) ? plain.replace(/\D/g, "") : text;
}

/** The object that some text holds as JSON, if it holds one. */
export function objectIn(value: Json | undefined): JsonObject | undefined {
  const json = typeof value === "string" && /^\s*\{\s*["}]/.test(value) ? parseJson(value) : value;
  return isJsonObject(json) ? json : undefined;
}

function readExtras(entry: Entry, name: string, value: Json): void {
  for (const [key, member] of Object.entries(objectIn(value) ?? { [name]: value })) keepExtra(entry, key, member);
}

function withWayOut<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    throw new TraitkitError(
      `${error.message} Correct it, or if ${quote(name)} is a trait, add --columns "${name}=trait".`,
    );
  }
}
