import type { Format } from "./format.js";
import { tokenFiles } from "./token-files.js";

/** Token JSON with `attributes`, as the contract renders it. */
export const opensea: Format = (collection, context) =>
  tokenFiles(collection, context, "{id}.json", ({ metadata, keptProperties }) => ({
    ...metadata,
    properties: keptProperties,
  }));
