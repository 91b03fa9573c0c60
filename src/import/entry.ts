import { MAX_TOKEN_BYTES, MAX_TOKENS, type Token } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import type { Json, JsonNumber, JsonObject } from "../common/json.js";
import { grouped } from "../common/text.js";
import type { DisplayType, Trait, TraitValue } from "../traits/trait.js";
import type { Notes } from "./notes.js";
import type { ReadOptions } from "./options.js";

/** One value of a trait, as a file gives it. */
export interface Cell {
  name: string;
  /** An attribute or a property names a `trait_type`, and the others a trait. Only a table's text has no type of its own. */
  origin: "attribute" | "field" | "table";
  value: TraitValue | null;
  displayType?: DisplayType;
  max?: JsonNumber;
}

/** Something that says what a token's id is. */
export interface IdClaim {
  /** What `--id` calls it. */
  source: string;
  text: string;
}

/** What a dialect finds in a token's JSON, beside the token. */
export interface Aside extends Pick<Token, "extra"> {
  /** Contract-level metadata that each token repeats. */
  collection?: JsonObject;
  /** The address of the contract that an API found the token in. */
  contract?: string;
  lacksMetadata?: boolean;
}

/** One token as a file gives it, whatever the file's format. */
export interface Entry extends Aside, Pick<Token, "owner" | "amount" | "cap" | "text"> {
  place: string;
  ids: IdClaim[];
  cells: Cell[];
}

/** One run over a user's files: what it was told, and what it finds beside the tokens. */
export interface Reading {
  readonly options: ReadOptions;
  readonly notes: Notes;
  /** The traits, where they are known beforehand. Their names then win over the usual meaning of a column's. */
  traits?: readonly Trait[];
  /** The separator, if the source is a text table. */
  separator?: string;
  /** Contract-level metadata. */
  contract?: JsonObject;
  /** What the first token says of its collection. */
  collection?: JsonObject;
  /** The addresses of the contracts that an API found the tokens in. */
  readonly contracts: Set<string>;
  /** Whether every page of an API's answer points to a further one. */
  hasNextPage?: boolean;
  /** Where an earlier import found the ids. It holds only for a source that has this place too. */
  readonly formerId?: string;
  /** The column or field that gives amounts. */
  amountField?: string;
  /** Every column, field and attribute met, by its folded name. */
  readonly names: Map<string, string>;
  /** Takes each token, in the order of the source. */
  readonly visit: (entry: Entry) => void;
}

/** Keeps a field with the token, and off the chain. */
export function keepExtra(holder: Pick<Token, "extra">, name: string, value: Json): void {
  if (name === "__proto__") throw new TraitkitError('the name "__proto__" is not allowed. Rename it.');
  holder.extra ??= {};
  let key = name;
  for (let copy = 2; Object.hasOwn(holder.extra, key); copy++) key = `${name} ${copy}`;
  holder.extra[key] = value;
}

export function checkTokenCount(source: string, count: number): void {
  if (count > MAX_TOKENS) {
    throw new TraitkitError(`${source} has more than ${grouped(MAX_TOKENS)} tokens, which is the limit.`);
  }
}

export function checkTokenSize(place: string, bytes: number): void {
  if (bytes > MAX_TOKEN_BYTES) {
    throw new TraitkitError(`${place}: a token may take 1 MB at most. Put large media in a file, and link to it.`);
  }
}
