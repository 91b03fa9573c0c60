import { z } from "zod";
import { TraitkitError } from "./errors.js";
import { JsonNumber } from "./json.js";

/** A small whole number in a parsed JSON file. */
export function wholeNumber(min: number, max: number): z.ZodType<number> {
  return z.preprocess(
    (value) => (value instanceof JsonNumber ? Number(value.value) : value),
    z.int().min(min).max(max),
  );
}

/** Checks parsed JSON against a schema, and names the first field that is wrong. */
export function conform<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue?.path.join(".") ?? "";
  const reason = (issue?.message ?? "invalid").replace(/^Invalid input: /, "").replace("LosslessNumber", "number");
  throw new TraitkitError(`${path && `${path}: `}${reason.charAt(0).toLowerCase()}${reason.slice(1)}.`);
}
