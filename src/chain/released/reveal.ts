import type { Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { wordsOf } from "../../collection/token.js";
import { groupBy } from "../../common/batches.js";
import { counted, listed } from "../../common/text.js";
import { labelOf } from "../../traits/trait.js";
import { readTokens, type ChainTrait } from "../reader.js";
import { FIRST_RELEASE, firstReleaseKind } from "./code.js";

/**
 * On a contract of the first release, a holder's write closes the first values of the traits that are stored with it.
 * Tells which tokens lack a value of the folder for that reason. `isRevealing`: the launch has first values to load.
 */
export async function lostFirstValues(
  { document, tokens }: Collection,
  layout: readonly ChainTrait[],
  contract: DynamicCollection,
  provider: Provider,
  isRevealing: boolean,
): Promise<string[]> {
  const exposed = [...groupBy(layout, ({ group }) => group).values()]
    .filter((group) => group.length > 1 && group.some(({ holderCanUpdate }) => holderCanUpdate))
    .flat()
    // Outside a reveal, a trait that can be cleared is most likely unset because it was.
    .filter(({ zeroClears }) => isRevealing || !zeroClears);
  const traits = document.traits.filter((trait) => exposed.some(({ key }) => key === trait.key));
  if (traits.length === 0 || (await firstReleaseKind(provider, await contract.getAddress())) === undefined) return [];

  const wanted = new Map(tokens.map(({ id, traits: values }) => [id, wordsOf(traits, values)]));
  const states = await readTokens(
    contract,
    [...wanted.keys()],
    traits.map(({ key }) => key),
  );
  return traits.flatMap((trait) => {
    const { key, mappings } = trait;
    const lost = states.filter(({ id, exists, wasBurned, frozen, words, unsealed }) => {
      const word = wanted.get(id)?.get(key);
      if (word === undefined || (word === 0n && mappings.has(0n))) return false;
      return exists && !wasBurned && !frozen && !words.has(key) && !unsealed.includes(key);
    });
    if (lost.length === 0) return [];
    const ids = listed(
      lost.map(({ id }) => String(id)),
      50,
    );
    return [
      `${counted(lost.length, "token")} lost the first value of ${labelOf(trait)}: ${ids}. On a contract of Traitkit ` +
        `${FIRST_RELEASE}, a write before the reveal closes the traits that are stored with it. "nft update" gives ` +
        "the value, and counts as a change.",
    ];
  });
}
