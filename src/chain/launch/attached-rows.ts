import { getBytes } from "ethers";
import { placeOf, wordsOf, type Token } from "../../collection/token.js";
import { mapConcurrently } from "../../common/batches.js";
import { TraitkitError } from "../../common/errors.js";
import { counted, listed, quote } from "../../common/text.js";
import { shownValue, valueText } from "../../traits/codec.js";
import { unpackRows } from "../../traits/deck.js";
import type { Group, TraitWords } from "../../traits/packing.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { readPages, type AttachedPage, type ChainDeck } from "../deck.js";

/** What an earlier run attached in one group, for tokens that are still to be minted. */
export interface AttachedRows {
  group: Group;
  pages: AttachedPage[];
  rows: Map<bigint, TraitWords>;
}

export async function readAttached(deck: ChainDeck, group: Group, tokens: readonly Token[]): Promise<AttachedRows> {
  const wanted = new Set(tokens.map(({ id }) => id));
  const pages = await readPages(deck, group, [...wanted]);
  const rows = new Map<bigint, TraitWords>();
  await mapConcurrently(pages, 8, async ({ pointer, firstId }) => {
    unpackRows(group, getBytes(await deck.provider.getCode(pointer)).subarray(1)).forEach((words, index) => {
      const id = firstId + BigInt(index);
      if (wanted.has(id)) rows.set(id, words);
    });
  });
  return { group, pages, rows };
}

/** Fails if a mint would give a token a row that is not what the folder says, or would be refused for its row. */
export function requireUsableRows(
  attached: readonly AttachedRows[],
  tokens: readonly Token[],
  traits: readonly Trait[],
  frozen: ReadonlySet<string>,
): void {
  const faults = new Map<bigint, string>();
  for (const { group, rows } of attached) {
    const members = traits.filter(({ key }) => group.traits.some((member) => member.key === key));
    const stopped = members.find(({ key }) => frozen.has(key));
    if (stopped !== undefined && rows.size > 0) {
      throw new TraitkitError(
        `${labelOf(stopped)} is frozen for good, so no token that has a row for it in the deck can be minted: ` +
          `${listed([...rows.keys()].map(String))}. Take those out of tokens.jsonl.`,
      );
    }
    for (const token of tokens) {
      const row = rows.get(token.id);
      const fault = row && differenceOf(token, row, members);
      if (fault !== undefined) faults.set(token.id, fault);
    }
  }
  if (faults.size === 0) return;
  throw new TraitkitError(
    [
      `The folder has other first values for ${counted(faults.size, "token")} than an earlier launch attached to the ` +
        `deck, where they can never change: ${listed([...faults.keys()].map(String), 50)}.`,
      ...[...faults.values()].slice(0, 10).map((fault) => `  ${fault}.`),
      'Put the deck\'s values back; after the mint, "nft update" changes those that are not fixed. Or take these ' +
        "tokens out, or delete the deployment record to launch anew.",
    ].join("\n"),
  );
}

function differenceOf(token: Token, row: TraitWords, traits: readonly Trait[]): string | undefined {
  const wanted = wordsOf(traits, token.traits);
  const differing = traits.filter(({ key, mappings }) => {
    const unset = mappings.has(0n) ? 0n : undefined;
    return (row.get(key) ?? unset) !== (wanted.get(key) ?? unset);
  });
  const spelt = differing.map((trait) => {
    const value = shownValue(trait, row.get(trait.key));
    return `${labelOf(trait)} is ${value === undefined ? "unset" : quote(valueText(value))}`;
  });
  return spelt.length === 0 ? undefined : `${placeOf(token)}: in the deck, ${listed(spelt)}`;
}
