import type { Collection } from "../../collection/collection.js";
import { counted } from "../../common/text.js";
import type { SealedDeck } from "../drop/state.js";
import type { Audit } from "./difference.js";

/** Compares the ids and the reveal of a drop's deck with the folder's. An id that nobody bought is no difference. */
export function auditDeck(
  { config, tokens }: Collection,
  deck: SealedDeck | undefined,
  unsold: number,
): Pick<Audit, "differences" | "notes"> {
  if (deck === undefined) return { differences: [], notes: [] };
  const { firstId, size, isShuffled, revealed } = deck;
  const lastId = firstId + BigInt(size - 1);
  const reveal = isShuffled ? "shuffle" : "none";
  const faults = [];
  if (tokens.length !== size || tokens[0]?.id !== firstId || tokens.at(-1)?.id !== lastId) {
    faults.push(`tokens.jsonl must have just the ids ${firstId} to ${lastId} of the sealed deck, which cannot change.`);
  }
  if (config.drop?.reveal !== reveal) {
    faults.push(`collection.json: the contract is a drop whose reveal is "${reveal}", which cannot change.`);
  }
  const notes = unsold > 0 ? [`Not sold: ${counted(unsold, "token")}.`] : [];
  if (!revealed) notes.push("The drop is not revealed, so tokens were compared with the placeholder.");
  return { differences: faults.map((message) => ({ kind: "deck", message })), notes };
}
