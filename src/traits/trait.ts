import { id as hashText, isHexString } from "ethers";
import { TraitkitError } from "../common/errors.js";
import type { JsonNumber } from "../common/json.js";
import { listed, quote } from "../common/text.js";

export const MAX_TRAITS = 256;

export const SALE_RULES = [
  "none",
  "requireEq",
  "requireNeq",
  "requireUintLt",
  "requireUintLte",
  "requireUintGt",
  "requireUintGte",
] as const;
export type SaleRule = (typeof SALE_RULES)[number];

export const DISPLAY_TYPES = ["number", "boost_number", "boost_percentage", "date"] as const;
export type DisplayType = (typeof DISPLAY_TYPES)[number];

export type TraitType = "string" | "decimal" | "boolean" | "epochSeconds";

/** A value as token JSON shows it. Dates are numbers of seconds. */
export type TraitValue = string | boolean | JsonNumber;

/** A token's values by trait name. An unset trait is absent. */
export type TraitValues = Map<string, TraitValue>;

/** How often a value may change after the mint: without limit, never, or so many times. */
export type Mutability = "dynamic" | "fixed" | number;

/** One entry of an ERC-7496 document, with every default filled in. */
export interface Trait {
  /** Its name in the document, by which tokens, commands and the client refer to it. */
  readonly name: string;
  /** The bytes32 key, in lower case. */
  readonly key: string;
  readonly displayName: string;
  readonly type: TraitType;
  /** For a string: only the mapped labels are allowed. */
  readonly closed: boolean;
  readonly signed: boolean;
  readonly decimals: number;
  /** Inclusive bounds: of a number times 10^decimals, of a date in seconds, of free text in bytes. */
  readonly min: bigint;
  readonly max: bigint;
  /** `valueMappings`, by the stored word. Null hides the trait. */
  readonly mappings: ReadonlyMap<bigint, TraitValue | null>;
  /** The width that the document asks for a closed list, a number or a date. */
  readonly bits?: number;
  readonly mutability: Mutability;
  readonly holderCanUpdate: boolean;
  readonly validateOnSale: SaleRule;
  /** The `trait_type` in token JSON, which several traits may share. Empty for an attribute that has none. */
  readonly traitType: string;
  readonly displayType?: DisplayType;
  /** The `max_value` in token JSON. */
  readonly displayMax?: JsonNumber;
  /** Stored apart from the other traits, which makes setting it across the collection cheap. */
  readonly ownColumn: boolean;
}

/** The key of the trait that a document calls `name`: the name itself if it is 32 bytes of hex, else its hash. */
export function traitKey(name: string): string {
  return isHexString(name, 32) ? name.toLowerCase() : hashText(name);
}

/** The trait with this name, or failing that this display name. */
export function findTrait(traits: readonly Trait[], name: string): Trait {
  const found = traits.find((trait) => trait.name === name) ?? traits.find((trait) => trait.displayName === name);
  if (found !== undefined) return found;
  const known = traits.length === 0 ? "There are none" : `The traits are ${listed(traits.map(labelOf), 12)}`;
  throw new TraitkitError(`there is no trait ${quote(name)}. ${known}.`);
}

/** What to call a trait in a message: a literal key says nothing to a reader. */
export function labelOf(trait: Trait): string {
  return isHexString(trait.name, 32) ? trait.displayName : trait.name;
}
