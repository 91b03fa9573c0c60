import type { Provider } from "ethers";
import type { Collection } from "../../collection/collection.js";
import { placeOf, type Token, wordsOf } from "../../collection/token.js";
import { silent } from "../../common/reporter.js";
import { counted, grouped, quote } from "../../common/text.js";
import { NodeProvider } from "../../rpc/provider.js";
import { shownValue, valueText } from "../../traits/codec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { ascending, wordToHex } from "../../traits/word.js";
import { collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import type { HistoryOptions } from "../history.js";
import { readHoldings } from "../holdings.js";
import { liveToken } from "../live-collection.js";
import { readTokens, type TokenState } from "../reader.js";
import { findSealedDeck } from "../drop/state.js";
import { tokenRows } from "../token-rows.js";
import { auditDeck } from "./audit-deck.js";
import { auditItems } from "./audit-items.js";
import { auditJson, type Shown } from "./audit-json.js";
import { auditSettings } from "./audit-settings.js";
import type { Audit, Difference } from "./difference.js";

export interface AuditOptions extends HistoryOptions {
  /** The most tokens whose URI is read: each is a call of its own, where values come by the hundred. */
  sample: number;
}

/** Reads a launched collection back, and lists where the chain and the folder differ. */
export async function auditCollection(
  collection: Collection,
  record: DeploymentRecord,
  provider: Provider,
  { sample, dir, reporter = silent }: AuditOptions,
): Promise<Audit> {
  const contract = collectionAt(record.token.address, provider);
  const { holdings, block } = await readHoldings(provider, record, { dir, reporter, tokens: collection.tokens });
  // A node that lags would show older values, and each would count as a difference.
  if (provider instanceof NodeProvider) provider.readFrom(block.number);
  const settings = await auditSettings(collection, record, contract);
  const deck = await findSealedDeck(record.token.address, provider);
  const rows = tokenRows(collection, deck);
  const ids = [...new Set([...collection.tokens.map(({ id }) => id), ...holdings.keys()])].sort(ascending);
  const onChain = new Set(await contract.getTraitKeys());
  const traits = collection.document.traits.filter(({ key }) => onChain.has(key));
  const keys = traits.map(({ key }) => key);

  const shown: Shown[] = [];
  let [moved, unsold] = [0, 0];
  const differences = (await readTokens(contract, ids, keys, { reporter })).flatMap((state) => {
    if (deck !== undefined && !state.exists && !state.wasBurned) {
      unsold++;
      return [];
    }
    const token: Token | undefined = rows.areHidden ? { id: state.id, traits: new Map(), text: {} } : rows.of(state.id);
    const live = liveToken(traits, state, rows, holdings.get(state.id));
    if (state.exists) shown.push({ token: live, frozen: state.frozen });
    if (
      !deck &&
      state.exists &&
      live.amount !== 0n &&
      token !== undefined &&
      live.owner !== (token.owner ?? record.admin)
    )
      moved++;
    return tokenDifferences(state, token, live.amount ?? 1n, traits);
  });

  const json = await auditJson({ ...collection, dealing: rows.dealing }, shown, contract, {
    sample,
    isAsLaunched: settings.isPresented,
    reporter,
    async reread(id) {
      const blockTag = await provider.getBlockNumber();
      const [state] = await readTokens(contract, [id], keys, { blockTag });
      return state?.exists === true ? { token: liveToken(traits, state, rows), blockTag } : undefined;
    },
  });
  const items = await auditItems(collection, record, shown, provider);
  const drop = auditDeck(collection, deck, unsold);
  const frozen = shown.filter((token) => token.frozen).length;
  const notes = [
    ...settings.notes,
    ...drop.notes,
    ...items.notes,
    ...(frozen > 0 ? [`Frozen: ${counted(frozen, "token")}.`] : []),
    ...(moved > 0 ? [`Held by someone other than the folder's owner: ${counted(moved, "token")}.`] : []),
    ...json.notes,
  ];
  const all = [...settings.differences, ...drop.differences, ...items.differences, ...differences, ...json.differences];
  return { tokens: shown.length, differences: all, notes, sampled: json.sampled, links: json.links };
}

function tokenDifferences(
  { id, exists, wasBurned, words }: TokenState,
  token: Token | undefined,
  supply: bigint,
  traits: readonly Trait[],
): Difference[] {
  if (token === undefined) return exists ? [{ kind: "extra", id, message: `token ${id} is not in the folder.` }] : [];
  const differs = (kind: Difference["kind"], reason: string, trait?: Trait): Difference => {
    return { kind, id, ...(trait && { trait: trait.name }), message: `${placeOf({ ...token, id })}: ${reason}.` };
  };
  if (wasBurned) return [differs("burned", exists ? "it was burned, and the id minted again" : "it was burned")];
  if (!exists) return [differs("missing", 'it is not minted. "nft launch" mints it')];

  const wanted = wordsOf(traits, token.traits);
  const amount = token.amount ?? 1n;
  return [
    ...(supply === amount ? [] : [differs("supply", `its supply is ${grouped(supply)}, not ${grouped(amount)}`)]),
    ...traits.flatMap((trait) => {
      const unset = trait.mappings.has(0n) ? 0n : undefined;
      const [has, should] = [words.get(trait.key) ?? unset, wanted.get(trait.key) ?? unset];
      if (has === should) return [];
      const reason = `${labelOf(trait)} is ${spelt(trait, has)} on chain, and ${spelt(trait, should)} in the folder`;
      return [differs("value", reason, trait)];
    }),
  ];
}

function spelt(trait: Trait, word: bigint | undefined): string {
  const value = shownValue(trait, word);
  if (value === undefined) return word === undefined || word === 0n ? "unset" : wordToHex(word);
  return typeof value === "string" ? quote(value) : valueText(value);
}
