// The one place where a folder's tokens are matched to the ids on chain.
import type { Collection } from "../collection/collection.js";
import { placeholderOf } from "../collection/drop/placeholder.js";
import type { Dealing } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { rowsBy } from "../traits/shuffle.js";
import type { SealedDeck } from "./drop/state.js";

export interface TokenRows {
  /** The deck is shuffled and not revealed, so no token has a row. */
  areHidden: boolean;
  /** The folder's token whose values and text belong to this id: its own, unless a deck is shuffled. */
  of(id: bigint): Token | undefined;
  /** For `metadataRenderer`. Absent where each id has its own row. */
  dealing?: Dealing;
}

export function tokenRows({ config, tokens }: Collection, deck: SealedDeck | undefined): TokenRows {
  const byId = new Map(tokens.map((token) => [token.id, token]));
  if (deck?.isShuffled !== true) return { areHidden: false, of: (id) => byId.get(id) };

  const areHidden = !deck.revealed;
  const rowIdOf = areHidden ? () => undefined : rowsBy(deck);
  const rowOf: Dealing["rowOf"] = (id) => {
    const rowId = rowIdOf(id);
    // A row that the folder has lost is still revealed, and gets the templates.
    return rowId === undefined ? undefined : (byId.get(rowId) ?? { id: rowId, text: {} });
  };
  const of = (id: bigint): Token | undefined => byId.get(rowIdOf(id) ?? -1n);
  return { areHidden, of, dealing: { placeholder: placeholderOf(config) ?? {}, rowOf } };
}
