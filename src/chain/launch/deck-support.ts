import { Interface } from "ethers";
import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import { chooseGroups, takesRows, type FirstValues } from "../../traits/first-values.js";
import { storageOf } from "../../traits/spec.js";
import type { Trait } from "../../traits/trait.js";
import { collectionAt } from "../contracts.js";
import { deckAbi, findDeck, type ChainDeck } from "../deck.js";
import { readTokens, type ChainTrait } from "../reader.js";
import { lookUp } from "./deployment.js";
import type { PlanContext } from "./plan-context.js";

/** What `firstValues` comes to on a contract. */
export interface DeckSupport {
  /** `storage` where the contract cannot have a deck. */
  mode: FirstValues;
  /** Undefined too while the contract is not deployed. */
  deck?: ChainDeck;
}

/** Fails if the folder insists on a deck that the contract, at `address` or still to be deployed, cannot have. */
export async function deckSupportOf(
  { config }: Collection,
  address: string | undefined,
  { provider, contracts }: PlanContext,
): Promise<DeckSupport> {
  const mode = config.drop === undefined ? (config.firstValues ?? "auto") : "code";
  const without = (reason: string): DeckSupport => {
    if (config.drop !== undefined) throw new TraitkitError(`collection.json: a drop needs a deck, and ${reason}.`);
    if (mode !== "code") return { mode: "storage" };
    throw new TraitkitError(
      `collection.json, firstValues: "code" needs a deck, and ${reason}. Use "auto" or "storage".`,
    );
  };
  if (config.standard === "erc1155") return without("an ERC-1155 has none");
  if (address !== undefined) {
    const deck = await findDeck(address, provider);
    if (deck !== undefined) return { mode, deck };
    return without(`the contract at ${address} has none: it is of an earlier release, or does not inherit TraitDeck`);
  }
  const own = config.contract === undefined ? undefined : await lookUp(contracts, config.contract);
  const hasDeck = own === undefined || new Interface(own.abi).hasFunction(deckAbi.getFunction("attachDeck").selector);
  return hasDeck ? { mode } : without(`${config.contract} does not inherit TraitDeck`);
}

/** How to split the traits that the contract lacks into groups. That depends on which tokens can still get rows. */
export async function groupingFor(
  { document, tokens }: Collection,
  onChain: readonly ChainTrait[],
  { mode, deck }: DeckSupport,
): Promise<(traits: readonly Trait[]) => Trait[][]> {
  const ids = tokens.filter((token) => token.traits.size > 0).map(({ id }) => id);
  const matters = document.traits.some(
    (trait) => !onChain.some(({ key }) => key === trait.key) && takesRows([storageOf(trait)], mode),
  );
  if (!matters || deck?.hasMinted !== true) return (traits) => chooseGroups(traits, { mode, fresh: ids });
  const states = (await readTokens(collectionAt(deck.address, deck.provider), ids, [])).filter((one) => !one.wasBurned);
  const idsWhere = (exists: boolean): bigint[] => states.filter((one) => one.exists === exists).map(({ id }) => id);
  return (traits) => chooseGroups(traits, { mode, fresh: idsWhere(false), minted: idsWhere(true) });
}
