import { JsonRpcSigner, toQuantity } from "ethers";
import { ITraitDeck__factory } from "../../src/bindings/index.js";
import { collectionAt } from "../../src/chain/contracts.js";
import { DECK_STEPS, deckJobs } from "../../src/chain/launch/deck-jobs.js";
import { planWholeDeck } from "../../src/chain/launch/deck-plan.js";
import { launch, type Launched } from "../../src/chain/launch/index.js";
import { storeJob } from "../../src/chain/launch/jobs.js";
import { planTraits } from "../../src/chain/launch/trait-plan.js";
import type { Collection } from "../../src/collection/collection.js";
import type { Standard } from "../../src/collection/config.js";
import type { SigningConnection } from "../../src/plugin/connection.js";
import { planDeckGroups } from "../../src/traits/layout.js";
import { onChain, stepGas } from "./presets.js";
import {
  executionGas,
  gasOf,
  holder,
  KEYS,
  labelNumber,
  range,
  standardCollection,
  TOKENS,
  word,
  WRITES,
} from "./standard.js";

export const DECK_ROWS = {
  loadEach: "Load 8 fixed traits, per token of 1,000",
  loadEachOfMany: "The same, of 10,000",
  getTraitValue: "getTraitValue, cold, execution only",
  shuffledValue: "The same when shuffled, on average",
  getTraitValues: "getTraitValues of 8, execution only",
  firstWrite: "A token's first write over code",
  laterWrite: "A later one",
};
export type DeckRows = Record<keyof typeof DECK_ROWS, number>;

const [FIRST_KEY = ""] = KEYS;
const SHUFFLED_SAMPLE = 100;

/** Measures the standard collection with its first values in code. Reads and writes are the dearest of a few ids. */
export async function measureDeck(standard: Standard, network = "default"): Promise<DeckRows> {
  return {
    loadEach: await measureDeckLoad(standard, TOKENS, network),
    loadEachOfMany: await measureDeckLoad(standard, 10 * TOKENS, network),
    ...(await measureDeckUse(standard, network)),
  };
}

/** Storing, attaching and minting with the deck, less minting with no traits, per token. */
export function measureDeckLoad(standard: Standard, count: number, network = "default"): Promise<number> {
  return onChain(network, async (chain) => {
    const dealt = await launchOn(chain, standardCollection(standard, count, { fixed: true }));
    const blank = await launchOn(chain, standardCollection(standard, count, { fixed: true, blank: true }));
    const deck = stepGas(dealt, DECK_STEPS.store) + stepGas(dealt, DECK_STEPS.attach);
    return (deck + stepGas(dealt, "Minting") - stepGas(blank, "Minting")) / count;
  });
}

export function measureDeckUse(
  standard: Standard,
  network = "default",
): Promise<Omit<DeckRows, "loadEach" | "loadEachOfMany">> {
  return onChain(network, async (chain) => {
    const open = async (options: Parameters<typeof standardCollection>[2]) =>
      collectionAt((await launchOn(chain, standardCollection(standard, TOKENS, options))).address, chain.signer);
    const dearest = async (gasFor: (id: number) => Promise<number>): Promise<number> => {
      let most = 0;
      for (const id of WRITES.singleIds) most = Math.max(most, await gasFor(id));
      return most;
    };
    const [fixed, changing] = [await open({ fixed: true }), await open({ firstValues: "code" })];
    const write = (step: number) => (id: number) =>
      gasOf(changing.setTrait(id, FIRST_KEY, word(labelNumber(id, 0, step))));
    const { provider } = chain;
    return {
      getTraitValue: await dearest((id) =>
        executionGas(provider, fixed.getTraitValue.populateTransaction(id, FIRST_KEY)),
      ),
      getTraitValues: await dearest((id) => executionGas(provider, fixed.getTraitValues.populateTransaction(id, KEYS))),
      firstWrite: await dearest(write(1)),
      laterWrite: await dearest(write(2)),
      shuffledValue: await shuffledValue(chain, standardCollection(standard, TOKENS, { fixed: true })),
    };
  });
}

function launchOn({ signer }: SigningConnection, collection: Collection): Promise<Launched> {
  return launch("", collection, signer, { temporary: true });
}

async function shuffledValue(chain: SigningConnection, collection: Collection): Promise<number> {
  const { signer, provider } = chain;
  const { address, record } = await launchOn(chain, { ...collection, tokens: [] });
  const renderer = record.renderer?.address ?? "";
  const traits = planTraits(collection.document.traits, [], {}, false, planDeckGroups);
  const { chunks, attaching } = deckJobs(await planWholeDeck(collection, traits, collection.tokens), address, renderer);
  const storing = storeJob(DECK_STEPS.store, [...new Map(chunks).values()], renderer);
  for (const job of [storing, ...attaching]) await gasOf(signer.sendTransaction(job.request(0, job.count)));

  // A dealer must be a contract. Any will do, so the renderer stands in.
  const deck = ITraitDeck__factory.connect(address, signer);
  await gasOf(deck.sealDeck(renderer, 0, TOKENS, true));
  await provider.send("hardhat_impersonateAccount", [renderer]);
  await provider.send("hardhat_setBalance", [renderer, toQuantity(10n ** 20n)]);
  const dealer = deck.connect(new JsonRpcSigner(provider, renderer));
  await gasOf(dealer.deal(holder(0), SHUFFLED_SAMPLE));
  await gasOf(dealer.revealDeck(holder(1)));

  const { getTraitValue } = collectionAt(address, signer);
  let total = 0;
  for (const id of range(SHUFFLED_SAMPLE))
    total += await executionGas(provider, getTraitValue.populateTransaction(id, FIRST_KEY));
  return total / SHUFFLED_SAMPLE;
}
