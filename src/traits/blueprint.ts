import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { decodeValue, encodeValue, valueText, type TraitInput } from "./codec.js";
import { findTrait, labelOf, type Trait } from "./trait.js";
import { MAX_WORD } from "./word.js";

/** What the last argument of `mintFor` says. */
export interface MintingBlob {
  id: bigint;
  /** Any bytes. `toUtf8String` of ethers reads those that are text. */
  blueprint: Uint8Array;
}

/**
 * The bytes `{id}:{blueprint}` that `mintFor` takes. A string is text, even if it looks like hex.
 *
 * @example await token.mintFor(player, 1, encodeMintingBlob(7n, "100,water,2,3"));
 */
export function encodeMintingBlob(id: bigint, blueprint: string | Uint8Array = ""): Uint8Array {
  if (typeof id !== "bigint" || id < 0n || id > MAX_WORD) {
    throw new TraitkitError(`${quote(String(id))} is not a token id: that is a bigint from 0 to 2^256 - 1.`);
  }
  if (typeof blueprint === "string" && !blueprint.isWellFormed()) {
    throw new TraitkitError(`token ${id}: the blueprint ${quote(blueprint)} holds half a character.`);
  }
  return Uint8Array.from(Buffer.concat([Buffer.from(`{${id}}:{`), Buffer.from(blueprint), Buffer.from("}")]));
}

/**
 * Reads a blob, and refuses just what contracts/minting/MintingBlob.sol refuses.
 *
 * @example parseMintingBlob(getBytes(call.args.mintingBlob)).id // 7n
 */
export function parseMintingBlob(blob: Uint8Array): MintingBlob {
  const bytes = Buffer.from(blob);
  const refuse = (reason: string): TraitkitError =>
    new TraitkitError(`the minting blob ${quote(bytes.toString())} ${reason}.`);
  // Latin-1 has one character for each byte, so positions in the text are positions in the blob.
  const [, digits] = /^\{(\d*)\}:\{.*\}$/s.exec(bytes.toString("latin1")) ?? [];
  if (digits === undefined) throw refuse("does not have the form {id}:{blueprint}");
  if (!/^(0|[1-9]\d{0,77})$/.test(digits) || BigInt(digits) > MAX_WORD) {
    throw refuse("has no valid id: that is a whole number from 0 to 2^256 - 1, with no leading zero");
  }
  return { id: BigInt(digits), blueprint: Uint8Array.from(bytes.subarray(digits.length + 4, -1)) };
}

/**
 * The blueprint that gives a new token these traits, after every check that the contract makes. A trait with no value
 * stays unset.
 *
 * @param order The `blueprint` of collection.json.
 * @example buildBlueprint(document.traits, ["Power", "Element"], { Power: 100, Element: "water" }) // "100,water"
 */
export function buildBlueprint(
  traits: readonly Trait[],
  order: readonly string[],
  values: Readonly<Record<string, TraitInput | undefined>> | ReadonlyMap<string, TraitInput | undefined>,
): string {
  const fields = order.map((name) => findTrait(traits, name));
  const texts = new Map<Trait, string>();
  const entries: Iterable<[string, TraitInput | undefined]> = values instanceof Map ? values : Object.entries(values);
  for (const [name, value] of entries) {
    const trait = findTrait(traits, name);
    if (value === undefined || value === null) continue;
    if (!fields.includes(trait)) {
      throw new TraitkitError(`${labelOf(trait)} is not in the collection's blueprint. Set it after the mint.`);
    }
    if (texts.has(trait)) throw new TraitkitError(`${labelOf(trait)} is given twice, by name and by display name.`);
    texts.set(trait, fieldText(trait, value));
  }
  return fields.map((trait) => texts.get(trait) ?? "").join(",");
}

function fieldText(trait: Trait, value: TraitInput): string {
  const text = valueText(decodeValue(trait, encodeValue(trait, value)) ?? "");
  if (text !== "" && !text.includes(",")) return text;
  throw new TraitkitError(
    `${labelOf(trait)} cannot be ${quote(text)} in a blueprint, where a comma ends a value and an empty one means ` +
      "unset. Mint with mintWithTraits instead.",
  );
}
