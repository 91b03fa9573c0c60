import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { placeOf, type Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, listed } from "../../common/text.js";
import type { Group } from "../../traits/packing.js";
import { labelOf } from "../../traits/trait.js";
import { readTokens } from "../reader.js";
import type { TraitPlan } from "./trait-plan.js";

/** What the contract lacks of the folder's tokens. */
export interface TokenPlan {
  toMint: Token[];
  /** Tokens that exist, and have never had values in a group: it is new, or they are being revealed. */
  toLoad: { group: Group; tokens: Token[] }[];
}

/**
 * Decides from the chain's state alone. A token that was burned is never minted again, and a record that has had
 * its first values is never touched. A token with no traits at all in the folder is left open for a later reveal.
 */
export async function planTokens(
  collection: Collection,
  traits: TraitPlan,
  contract: DynamicCollection | undefined,
  reporter: Reporter,
): Promise<TokenPlan> {
  const { tokens } = collection;
  if (contract === undefined) return { toMint: tokens, toLoad: [] };

  const keyOf = (group: Group): string => group.traits[0]?.key ?? "";
  const present = traits.groups.filter((group) => !traits.newGroups.includes(group));
  const states = await readTokens(
    contract,
    tokens.map(({ id }) => id),
    present.map(keyOf),
    { reporter },
  );
  const burned = states.filter((state) => state.wasBurned).length;
  if (burned > 0) reporter.note(`Left alone: ${counted(burned, "token")} burned since the launch.`);

  const toMint = tokens.filter((_, index) => !states[index]?.exists && !states[index]?.wasBurned);
  const toLoad = traits.groups.flatMap((group) => {
    const open = tokens.filter((token, index) => {
      const state = states[index];
      if (state === undefined || !state.exists || state.wasBurned || state.frozen || token.traits.size === 0)
        return false;
      return traits.newGroups.includes(group) || state.unsealed.includes(keyOf(group));
    });
    const written = states.filter((state) => state.exists && !state.unsealed.includes(keyOf(group))).length;
    if (open.length > 0 && written > 0 && present.includes(group)) {
      const names = collection.document.traits
        .filter(({ key }) => group.traits.some((trait) => trait.key === key))
        .map(labelOf);
      reporter.note(
        `Left alone: ${listed(names)} of ${counted(written, "token")} that had been given values before. "nft update" changes those.`,
      );
    }
    return open.length === 0 ? [] : [{ group, tokens: open }];
  });

  for (const { group, tokens: open } of toLoad) {
    if (present.includes(group)) await noteEarlyWrites(collection, group, open, contract, reporter);
  }

  for (const trait of collection.document.traits.filter(({ key }) => traits.frozen.has(key))) {
    const loaded = toLoad.find(({ group }) => group.traits.some(({ key }) => key === trait.key))?.tokens ?? [];
    const token = [...toMint, ...loaded].find(({ traits: values }) => values.has(trait.name));
    if (token === undefined) continue;
    throw new TraitkitError(
      `${placeOf(token)}: ${labelOf(trait)} is frozen for good, so no token can be given a value for it.`,
    );
  }
  return { toMint, toLoad };
}

/** A load fills only what is unset, so the user is told of the folder's values that a write has come before. */
async function noteEarlyWrites(
  { document }: Collection,
  group: Group,
  tokens: readonly Token[],
  contract: DynamicCollection,
  reporter: Reporter,
): Promise<void> {
  const traits = document.traits.filter(({ key }) => group.traits.some((trait) => trait.key === key));
  const states = await readTokens(
    contract,
    tokens.map(({ id }) => id),
    traits.map(({ key }) => key),
  );
  for (const trait of traits) {
    const written = tokens.filter(
      (token, index) => token.traits.has(trait.name) && states[index]?.words.has(trait.key),
    );
    if (written.length === 0) continue;
    const ids = listed(written.map(({ id }) => String(id)));
    reporter.note(
      `Left alone: ${labelOf(trait)} of ${counted(written.length, "token")} (${ids}), written before its first value. "nft update" changes that.`,
    );
  }
}
