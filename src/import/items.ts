import type { Standard } from "../collection/config.js";
import type { Token } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { counted } from "../common/text.js";
import type { Notes } from "./notes.js";
import { placeOfRow, type Gathered } from "./token-rows.js";

/** The `keepItems` of collection.json, where it is asked for or needed. */
export function keepItemsFor(
  tokens: readonly Token[],
  { standard, keepItems = false }: { standard?: Standard; keepItems?: boolean },
  notes: Notes,
): { keepItems?: true } {
  if (standard !== "erc1155") {
    if (keepItems) throw new TraitkitError("--keep-items needs --standard erc1155.");
    return {};
  }
  const empty = tokens.filter(({ amount }) => amount === 0n).length;
  if (empty > 0) {
    notes.add(`With an amount of 0: ${counted(empty, "item")}. So "keepItems" is set, and items outlive their copies.`);
  } else if (!keepItems) {
    notes.add("An item loses its traits and text when its last copy is burned. To keep them, add --keep-items.");
  }
  return keepItems || empty > 0 ? { keepItems: true } : {};
}

/** Fails on a cap that a launch could not apply, while its place in the source is still known. */
export function checkCaps({ rows }: Gathered, standard: Standard | undefined): void {
  for (const row of rows) {
    const { amount = 1n, cap } = row;
    if (cap === undefined || (standard === "erc1155" && cap >= amount)) continue;
    throw new TraitkitError(
      `${placeOfRow(row)}: a cap of ${cap} ${standard === "erc1155" ? `is below its amount of ${amount}` : "needs --standard erc1155"}. ` +
        'If that column means something else, say so: --columns "<name>=trait".',
    );
  }
}
