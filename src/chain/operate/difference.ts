import { isDeepStrictEqual } from "node:util";
import { TraitkitError } from "../../common/errors.js";
import { isJsonObject, type JsonObject, parseJson, stringifyJson } from "../../common/json.js";

/** One way in which the chain is not what the folder says. */
export interface Difference {
  kind: "document" | "presentation" | "royalty" | "missing" | "extra" | "burned" | "supply" | "value" | "json" | "link";
  id?: bigint;
  trait?: string;
  message: string;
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
