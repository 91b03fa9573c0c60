import type { Provider } from "ethers";
import type { Collection } from "../collection/collection.js";
import type { Token } from "../collection/token.js";
import { headFrom } from "../rpc/blocks.js";
import type { Trait } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import { collectionAt } from "./contracts.js";
import type { DeploymentRecord } from "./deployment-record.js";
import type { HistoryOptions } from "./history.js";
import { readHoldings } from "./holdings.js";
import { Items } from "./items.js";
import { readTokens, valuesOf, type TokenState } from "./reader.js";
import { findSealedDeck } from "./drop/state.js";
import { tokenRows, type TokenRows } from "./token-rows.js";

/**
 * A token with the chain's values and holder, and the text of its row in the folder. It has an owner only if one account holds all of
 * it. As in the renderer, an id that was minted again does not get the text of the token that was burned.
 */
export function liveToken(
  traits: readonly Trait[],
  state: TokenState,
  rows: TokenRows,
  holders?: ReadonlyMap<string, bigint>,
): Token {
  const supply = holders === undefined ? 1n : [...holders.values()].reduce((sum, amount) => sum + amount, 0n);
  const source = state.wasBurned ? undefined : rows.of(state.id);
  // Before a reveal, not even a trait's default shows.
  const values = valuesOf(rows.areHidden ? [] : traits, state.words);
  const hidden = traits
    .filter(({ key, name }) => (rows.areHidden || state.words.has(key)) && !values.has(name))
    .map(({ name }) => name);
  return {
    id: state.id,
    ...(holders?.size === 1 && { owner: [...holders.keys()][0] }),
    ...(supply !== 1n && { amount: supply }),
    traits: values,
    ...(hidden.length > 0 && { hidden: new Set(hidden) }),
    text: source?.text ?? {},
    ...(source?.extra !== undefined && { extra: source.extra }),
  };
}

/** The collection as it is on chain: the folder's head and text, with the chain's tokens, holders and values. */
export async function readLiveCollection(
  folder: Collection,
  record: DeploymentRecord,
  provider: Provider,
  options: HistoryOptions = {},
): Promise<Collection> {
  const contract = collectionAt(record.token.address, provider);
  const { holdings, block } = await readHoldings(provider, record, { ...options, tokens: folder.tokens });
  const blockTag = await headFrom(provider, block.number);
  const onChain = new Set(await contract.getTraitKeys({ blockTag }));
  const rows = tokenRows(folder, await findSealedDeck(record.token.address, provider, blockTag));
  const traits = folder.document.traits.filter((trait) => onChain.has(trait.key));

  // Not at one fixed block: a long read would outlive the state that an ordinary node keeps.
  const states = await readTokens(
    contract,
    [...holdings.keys()].sort(ascending),
    traits.map(({ key }) => key),
    { notBefore: block.number, reporter: options.reporter },
  );
  const tokens = states
    .filter((state) => state.exists)
    .map((state) => liveToken(traits, state, rows, holdings.get(state.id)));
  if (record.standard === "erc1155") {
    const caps = await new Items(record.token.address, provider).capsOf(tokens.map(({ id }) => id));
    for (const token of tokens) if (caps.has(token.id)) token.cap = caps.get(token.id);
  }
  return { ...folder, tokens, ...(rows.dealing && { dealing: rows.dealing }) };
}
