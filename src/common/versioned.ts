import type { $ZodType } from "zod/v4/core";
import { conform } from "./conform.js";
import { TraitkitError } from "./errors.js";
import { JsonNumber } from "./json.js";

/** Something that a later release stored. It is not damaged, so nobody should be told to delete it. */
export class NewerFormatError extends TraitkitError {}

/** Checks stored JSON whose `format` may be at most `latest`. Every stored format is read through this. */
export function readVersioned<T>(schema: $ZodType<T>, latest: number, json: unknown): T {
  const { format } = (json ?? {}) as { format?: unknown };
  const version = Number(format instanceof JsonNumber ? format.value : format);
  if (version > latest) {
    throw new NewerFormatError(`format ${version} is newer than this release reads. Upgrade Traitkit.`);
  }
  return conform(schema, json);
}
