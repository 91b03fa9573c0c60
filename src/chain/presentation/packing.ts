import { toBeArray } from "ethers";

/** A big-endian number. */
export function uint(value: number | bigint, bytes: number): Buffer {
  const digits = value.toString(16).padStart(2 * bytes, "0");
  if (digits.length > 2 * bytes) throw new RangeError(`${value} does not fit in ${bytes} bytes`);
  return Buffer.from(digits, "hex");
}

/** Bytes after their length, as `text` in contracts/metadata/Cursor.sol reads them. */
export function packText(text: string | Uint8Array): Buffer {
  const data = Buffer.from(text);
  return Buffer.concat([
    ...(data.length < 0xff ? [uint(data.length, 1)] : [uint(0xff, 1), uint(data.length, 3)]),
    data,
  ]);
}

/** A word without its leading zeros, after its length. */
export function packKey(key: bigint): Buffer {
  return packText(toBeArray(key));
}
