import { getBytes, hexlify } from "ethers";

export const MAX_WORD = 2n ** 256n - 1n;

/** A word as the 64 hex digits of a bytes32. */
export function wordToHex(word: bigint): string {
  return `0x${word.toString(16).padStart(64, "0")}`;
}

/** The number of bits that `value` needs. */
export function bitLength(value: bigint | number): number {
  return value <= 0 ? 0 : value.toString(2).length;
}

/** Orders ids and words, for `sort`. */
export function ascending(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

const encoder = new TextEncoder();

export function utf8Of(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Left-aligned UTF-8 in a word. The text must fit. */
export function textToWord(text: string): bigint {
  return BigInt(hexlify(utf8Of(text)).padEnd(66, "0"));
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The text in a word. Undefined unless it is left-aligned UTF-8 with no zero byte inside. */
export function wordToText(word: bigint): string | undefined {
  const bytes = getBytes(wordToHex(word));
  const text = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  try {
    return text.includes(0) ? undefined : strictUtf8.decode(text);
  } catch {
    return undefined;
  }
}
