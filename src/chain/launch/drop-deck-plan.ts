import { ERC721AHost__factory } from "../../bindings/factories/tokens/ERC721AHost__factory.js";
import type { Collection } from "../../collection/collection.js";
import { placeOf } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { takesRows } from "../../traits/first-values.js";
import type { Group } from "../../traits/packing.js";
import { labelOf } from "../../traits/trait.js";
import type { ChainDeck } from "../deck.js";
import { findSealedDeck, type SealedDeck } from "../drop/state.js";
import { planWholeDeck, type DeckPlan } from "./deck-plan.js";
import type { TraitPlan } from "./trait-plan.js";

const ANEW = "delete the deployment record to launch anew";

/** What a drop's deck still needs: every row before it is sealed, and afterwards only to agree with the folder. */
export async function planDropDeck(collection: Collection, traits: TraitPlan, deck?: ChainDeck): Promise<DeckPlan> {
  const sealed = deck && (await findSealedDeck(deck.address, deck.provider));
  if (sealed === undefined) {
    if (deck !== undefined) await requireUnused(collection, traits, deck);
    return planWholeDeck(collection, traits, collection.tokens, deck);
  }
  requireSameDeck(collection, sealed);
  // Rows are only compared here, so a trait that was frozen after the sale is no obstacle.
  const { toAttach } = await planWholeDeck(collection, { ...traits, frozen: new Set() }, collection.tokens, deck);
  const added = firstValueIn(
    collection,
    toAttach.map(({ group }) => group),
  );
  if (added === undefined) return { toAttach: [], rows: new Map() };
  throw new TraitkitError(
    `${added} is not in the deck, which is sealed. Add the trait without values, and give tokens theirs with "nft update".`,
  );
}

async function requireUnused(collection: Collection, traits: TraitPlan, deck: ChainDeck): Promise<void> {
  const refuse = (reason: string): never => {
    throw new TraitkitError(`collection.json: ${reason}. Take "drop" out, or ${ANEW}.`);
  };
  if (deck.hasMinted) refuse("a drop cannot be added to a collection that has minted");
  const stored = traits.groups.filter((group) => !takesRows(group.traits, "code"));
  if (firstValueIn(collection, stored) !== undefined || traits.frozen.size > 0) {
    refuse("a drop cannot be added to a collection whose traits were laid out for storage, or are frozen");
  }
  if (collection.config.standard !== "erc721a") return;
  const next = await ERC721AHost__factory.connect(deck.address, deck.provider).nextTokenId();
  if (next === collection.tokens[0]?.id) return;
  throw new TraitkitError(`the contract was deployed for ids from ${next} on. Start tokens.jsonl there, or ${ANEW}.`);
}

function requireSameDeck({ config, tokens }: Collection, { firstId, size, isShuffled }: SealedDeck): void {
  if (tokens.length !== size || tokens[0]?.id !== firstId) {
    throw new TraitkitError(
      `tokens.jsonl has ${counted(tokens.length, "token")} from id ${tokens[0]?.id} on, but the deck was sealed with ` +
        `${counted(size, "token")} from id ${firstId} on, which cannot change. Put them back, or ${ANEW}.`,
    );
  }
  if ((config.drop?.reveal === "shuffle") === isShuffled) return;
  throw new TraitkitError(
    `collection.json, drop.reveal: the deck was sealed with "${isShuffled ? "shuffle" : "none"}", which cannot change. Put it back, or ${ANEW}.`,
  );
}

/** The place and trait of the folder's first value in any of these groups. */
function firstValueIn({ document, tokens }: Collection, groups: readonly Group[]): string | undefined {
  const keys = new Set(groups.flatMap(({ traits }) => traits.map(({ key }) => key)));
  for (const trait of document.traits.filter(({ key }) => keys.has(key))) {
    const token = tokens.find(({ traits }) => traits.has(trait.name));
    if (token !== undefined) return `${placeOf(token)}: ${labelOf(trait)}`;
  }
  return undefined;
}
