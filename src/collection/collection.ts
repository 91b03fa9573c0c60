import type { TraitDocument } from "../traits/document.js";
import type { CollectionConfig, TextField } from "./config.js";
import type { Painting } from "./painting.js";
import type { Token } from "./token.js";

/** The templates of what a token of a deck shows until it has a row. They can hold its id, but no trait. */
export type Placeholder = Partial<Record<TextField, string>>;

/** How the tokens of a deck come by their text. */
export interface Dealing {
  placeholder: Placeholder;
  /** The folder's token whose row a token shows, as `rowOfToken` tells it. Undefined while that is not known. */
  rowOf: (id: bigint) => Pick<Token, "id" | "text"> | undefined;
}

/** What a collection's tokens have in common. */
export interface CollectionHead {
  config: CollectionConfig;
  document: TraitDocument;
  /** What the layers draw, if `art.mode` is `onchain` and their files have been read. */
  painting?: Painting;
  /** For a shuffled drop that was read from a chain: which row each token shows. */
  dealing?: Dealing;
}

/** The content of a collection folder. */
export interface Collection extends CollectionHead {
  /** In the order of their ids. */
  tokens: Token[];
}
