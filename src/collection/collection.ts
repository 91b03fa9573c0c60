import type { TraitDocument } from "../traits/document.js";
import type { CollectionConfig } from "./config.js";
import type { Token } from "./token.js";

/** What a collection's tokens have in common. */
export interface CollectionHead {
  config: CollectionConfig;
  document: TraitDocument;
}

/** The content of a collection folder. */
export interface Collection extends CollectionHead {
  /** In the order of their ids. */
  tokens: Token[];
}
