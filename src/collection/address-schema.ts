import { z } from "zod";
import { addressFault } from "./address.js";

export const address = z
  .string()
  .refine((value) => addressFault(value) === undefined, { error: ({ input }) => addressFault(String(input)) })
  .meta({ pattern: "^0x[0-9a-fA-F]{40}$" });
