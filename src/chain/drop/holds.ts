// What a drop keeps the other commands from doing.
import type { Provider } from "ethers";
import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { saleAt, type SealedDeck } from "./state.js";

/** Fails before the reveal of a shuffled drop. `what` completes "so ...". */
export function requireRevealed(deck: SealedDeck | undefined, what: string): void {
  if (deck?.revealed !== false) return;
  throw new TraitkitError(
    `the drop is not revealed, and its tokens have no traits yet, so ${what}. "nft reveal" ends that, once the sale has closed.`,
  );
}

/** Fails if freezing a trait, or without one the collection, would keep the sale from minting a token that it has left. */
export async function requireSaleSurvives(
  deck: SealedDeck,
  trait: Trait | undefined,
  { tokens }: Collection,
  provider: Provider,
): Promise<void> {
  const unsold = tokens.filter(({ id }) => id >= deck.firstId + BigInt(deck.dealt));
  const stopped = unsold.filter(({ traits }) => (trait === undefined ? traits.size > 0 : traits.has(trait.name)));
  if (stopped.length === 0 || (await saleAt(deck.sale, provider).closed())) return;
  throw new TraitkitError(
    `freezing ${trait === undefined ? "the collection" : labelOf(trait)} would stop the sale for good, since ` +
      `${counted(stopped.length, "unsold token")} could not get its first values. Freeze after "nft drop <dir> close".`,
  );
}
