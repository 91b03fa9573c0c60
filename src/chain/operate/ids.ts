import type { DynamicCollection } from "../../bindings/index.js";
import { TraitkitError } from "../../common/errors.js";
import { ascending } from "../../traits/word.js";
import { readTokens, type TokenState } from "../reader.js";

/** An id that a user gave, by itself or only as part of a range. */
export interface NamedId {
  id: bigint;
  inRange: boolean;
}

/** Those of the ids that exist, in order. A range may have gaps, but an id that was given by itself must exist. */
export async function readNamedTokens(contract: DynamicCollection, named: readonly NamedId[]): Promise<TokenState[]> {
  const ids = named.map(({ id }) => id);
  const states = await readTokens(contract, ids, []);
  const missing = states.find(({ exists }, index) => !exists && named[index]?.inRange === false);
  if (missing !== undefined) {
    throw new TraitkitError(`token ${missing.id} ${missing.wasBurned ? "was burned" : "does not exist"}.`);
  }
  const found = states.filter(({ exists }) => exists).sort((a, b) => ascending(a.id, b.id));
  if (found.length === 0) throw new TraitkitError("none of these tokens exists.");
  return found;
}
