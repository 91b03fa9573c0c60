import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { MAX_WORD } from "../traits/word.js";

export const MAX_TOKENS = 1_000_000;

/** A token id or an amount in decimal digits. */
export function parseUint(text: string, what = "token id"): bigint {
  if (/^\d{1,78}$/.test(text) && BigInt(text) <= MAX_WORD) return BigInt(text);
  throw new TraitkitError(`${quote(text)} is not a valid ${what}: that is a whole number from 0 to 2^256 - 1.`);
}
