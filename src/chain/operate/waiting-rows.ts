import type { Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { groupBy } from "../../common/batches.js";
import { counted, listed } from "../../common/text.js";
import { ascending } from "../../traits/word.js";
import { findDeck, idsOn, readPages } from "../deck.js";
import { readLayout, readTokens } from "../reader.js";

/** Warns of the ids that freezing a trait, or without `key` all of them, would keep from ever being minted. */
export async function waitingRows(
  key: string | undefined,
  { tokens }: Collection,
  contract: DynamicCollection,
  provider: Provider,
): Promise<string[]> {
  const deck = await findDeck(await contract.getAddress(), provider);
  if (deck === undefined) return [];
  const withRows = new Set<bigint>();
  for (const [index, traits] of groupBy(await readLayout(contract), ({ group }) => group)) {
    if (key !== undefined && !traits.some((trait) => trait.key === key)) continue;
    const seen = new Set<bigint>();
    // The deck may go on past the folder's ids, if tokens were taken out after their rows were attached.
    for (let ids = tokens.map(({ id }) => id); ids.length > 0;) {
      const pages = (await readPages(deck, { index, traits }, ids)).filter(({ firstId }) => !seen.has(firstId));
      for (const id of pages.flatMap(idsOn)) seen.add(id);
      ids = pages
        .flatMap(({ firstId, lastId }) => [firstId - 1n, lastId + 1n])
        .filter((id) => id === BigInt.asUintN(256, id) && !seen.has(id));
    }
    for (const id of seen) withRows.add(id);
  }
  const states = await readTokens(contract, [...withRows].sort(ascending), []);
  const waiting = states.filter(({ exists, wasBurned }) => !exists && !wasBurned).map(({ id }) => String(id));
  if (waiting.length === 0) return [];
  return [
    `The deck has rows for ${counted(waiting.length, "token")} not minted yet (${listed(waiting)}). ` +
      "After this freeze, those ids can never be minted.",
  ];
}
