// A page bundles this, so it keeps to zod's core: the usual entry point is larger than all of `traitkit/browser`.
import { type $ZodType, safeParse } from "zod/v4/core";
import english from "zod/v4/locales/en.js";
import { TraitkitError } from "./errors.js";
import { JsonNumber } from "./json.js";

const { localeError } = english();

/** A number of parsed JSON as a JavaScript one. Any other value stays as it is. */
export function plainNumber(value: unknown): unknown {
  return value instanceof JsonNumber ? Number(value.value) : value;
}

/** Checks parsed JSON against a schema, and names the first field that is wrong. */
export function conform<T>(schema: $ZodType<T>, value: unknown): T {
  const result = safeParse(schema, value, { error: localeError });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue?.path.join(".") ?? "";
  // A bundler renames the class.
  const reason = (issue?.message ?? "invalid")
    .replace(/^Invalid input: /, "")
    .replace(new RegExp(`(?<=received )${JsonNumber.name.replaceAll("$", "\\$")}$`), "number");
  throw new TraitkitError(`${path && `${path}: `}${reason.charAt(0).toLowerCase()}${reason.slice(1)}.`);
}
