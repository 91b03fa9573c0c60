import { MAX_TOKENS, parseUint } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { grouped, quote } from "../common/text.js";

/** Reads `7`, `1,5,9`, `1-500` or a mix. Each id comes once, with whether it was only given as part of a range. */
export function parseIds(text: string): { id: bigint; inRange: boolean }[] {
  const ids = new Map<bigint, boolean>();
  for (const part of text.split(",")) {
    const [first = "", last, ...more] = part.split("-").map((piece) => piece.trim());
    if (first === "" || more.length > 0)
      throw new TraitkitError(`${quote(text)} is not an id, a list (1,5,9) or a range (1-500).`);
    const [firstId, lastId] = [parseUint(first), parseUint(last ?? first)];
    if (lastId < firstId) throw new TraitkitError(`the range ${part} runs backwards.`);
    if (lastId - firstId + BigInt(ids.size) >= MAX_TOKENS) {
      throw new TraitkitError(`${quote(text)} names more than ${grouped(MAX_TOKENS)} tokens, which is the limit.`);
    }
    for (let id = firstId; id <= lastId; id++) ids.set(id, last !== undefined && (ids.get(id) ?? true));
  }
  return [...ids].map(([id, inRange]) => ({ id, inRange }));
}
