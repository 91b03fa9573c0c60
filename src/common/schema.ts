import { z } from "zod";
import { plainNumber } from "./conform.js";

export { conform } from "./conform.js";

/** A small whole number in a parsed JSON file. */
export function wholeNumber(min: number, max: number): z.ZodType<number> {
  return z.preprocess(plainNumber, z.int().min(min).max(max));
}
