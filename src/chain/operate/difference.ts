import { isDeepStrictEqual } from "node:util";
import { TraitkitError } from "../../common/errors.js";
import { isJsonObject, type JsonObject, parseJson, stringifyJson } from "../../common/json.js";

/** One way in which the chain is not what the folder says. */
export interface Difference {
  kind:
    | "document"
    | "presentation"
    | "royalty"
    | "deck"
    | "missing"
    | "extra"
    | "burned"
    | "supply"
    | "items"
    | "value"
    | "json"
    | "link";
  id?: bigint;
  trait?: string;
  message: string;
}

/** What reading a collection back has found. */
export interface Audit {
  /** How many tokens the chain has. */
  tokens: number;
  differences: Difference[];
  /** What differs without being wrong, such as a token that was sold. */
  notes: string[];
  /** How many tokens' URIs were read from the contract. */
  sampled: number;
  /** The URIs that were read, and where the folder is known to give the same, those of the other tokens. */
  links: Iterable<{ id: bigint; uri: string }>;
}

/** The members in which JSON text differs from an object. Undefined if the text is no JSON object. */
export function differingMembers(text: string, expected: object): string[] | undefined {
  const expectedText = stringifyJson(expected);
  if (text === expectedText) return [];
  try {
    const [found, wanted] = [parseJson(text), parseJson(expectedText) as JsonObject];
    if (!isJsonObject(found)) return undefined;
    return Object.keys({ ...wanted, ...found }).filter((name) => !isDeepStrictEqual(found[name], wanted[name]));
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    return undefined;
  }
}
