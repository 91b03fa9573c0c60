import { getBytes, keccak256 } from "ethers";

const BITS = 2048;

/** Whether a block's `logsBloom` admits a log with this address or topic. A no is certain, and a yes is not. */
export function bloomAdmits(bloom: string, value: string): boolean {
  const [bits, hash] = [BigInt(bloom), new DataView(getBytes(keccak256(value)).buffer)];
  return [0, 2, 4].every((offset) => ((bits >> BigInt(hash.getUint16(offset) % BITS)) & 1n) === 1n);
}

/** Whether the block has few logs, so that its bloom is seldom wrong. */
export function isSparse(bloom: string): boolean {
  return BigInt(bloom).toString(2).replaceAll("0", "").length < BITS / 4;
}
