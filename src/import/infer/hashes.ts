import { JsonNumber } from "../../common/json.js";
import type { Value } from "../token-rows.js";

/** The number that 32 bytes of hex stand for. Without `0x` they need a letter, or they are a decimal number. */
export function hashIn({ value }: Pick<Value, "value">): JsonNumber | undefined {
  const digits = typeof value === "string" ? /^(?:0x|(?=.*[a-f]))([0-9a-f]{64})$/i.exec(value)?.[1] : undefined;
  return digits === undefined ? undefined : new JsonNumber(BigInt(`0x${digits}`).toString());
}

/** Whether tokens each have a hash of their own. A few hashes that many tokens share are labels. */
export function areHashes(values: readonly Value[]): boolean {
  const shared = (): number => values.filter(({ count }) => count > 1).length;
  return values.every((value) => hashIn(value) !== undefined) && shared() <= values.length / 20;
}
