import type { Provider } from "ethers";
import type { Collection } from "../collection/collection.js";
import type { Token } from "../collection/token.js";
import { silent, type Reporter } from "../common/reporter.js";
import { readLogs } from "../rpc/logs.js";
import type { Trait } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import { collectionAt } from "./contracts.js";
import type { DeploymentRecord } from "./deployment-record.js";
import { applyTransfer, decodeLog, TRANSFER_TOPICS, type Holdings } from "./events.js";
import { readTokens, valuesOf, type TokenState } from "./reader.js";

/** Who holds what at a block, from the collection's transfer logs: the contract itself cannot list its tokens. */
export async function readHoldings(provider: Provider, record: DeploymentRecord, block: number): Promise<Holdings> {
  const holdings: Holdings = new Map();
  const filter = { address: record.token.address, topics: [TRANSFER_TOPICS] };
  for await (const { logs } of readLogs(provider, filter, record.firstBlock, block)) {
    for (const event of logs.flatMap(decodeLog)) if (event.type === "transfer") applyTransfer(holdings, event);
  }
  return holdings;
}

/**
 * A token with the chain's values and holder, and the folder's text. It has an owner only if one account holds all of
 * it. As in the renderer, an id that was minted again does not get the text of the token that was burned.
 */
export function liveToken(
  traits: readonly Trait[],
  state: TokenState,
  holders: ReadonlyMap<string, bigint> = new Map(),
  inFolder?: Token,
): Token {
  const supply = [...holders.values()].reduce((sum, amount) => sum + amount, 0n);
  const source = state.wasBurned ? undefined : inFolder;
  return {
    id: state.id,
    ...(holders.size === 1 && { owner: [...holders.keys()][0] }),
    ...(supply > 1n && { amount: supply }),
    traits: valuesOf(traits, state.words),
    text: source?.text ?? {},
    ...(source?.extra !== undefined && { extra: source.extra }),
  };
}

/** The collection as it is on chain: the folder's head and text, with the chain's tokens, holders and values. */
export async function readLiveCollection(
  folder: Collection,
  record: DeploymentRecord,
  provider: Provider,
  reporter: Reporter = silent,
): Promise<Collection> {
  const contract = collectionAt(record.token.address, provider);
  const holdings = await readHoldings(provider, record, await provider.getBlockNumber());
  const onChain = new Set(await contract.getTraitKeys());
  const traits = folder.document.traits.filter((trait) => onChain.has(trait.key));

  // Not at one fixed block: a long read would outlive the state that an ordinary node keeps.
  const states = await readTokens(
    contract,
    [...holdings.keys()].sort(ascending),
    traits.map(({ key }) => key),
    { reporter },
  );
  const inFolder = new Map(folder.tokens.map((token) => [token.id, token]));
  const tokens = states
    .filter((state) => state.exists)
    .map((state) => liveToken(traits, state, holdings.get(state.id), inFolder.get(state.id)));
  return { ...folder, tokens };
}
