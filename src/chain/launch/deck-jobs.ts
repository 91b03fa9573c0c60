import type { Job } from "../../rpc/sender/job.js";
import type { DeckPage } from "../../traits/deck.js";
import { deckAbi } from "../deck.js";
import { CodeStore } from "../presentation/code-store.js";
import type { DeckPlan } from "./deck-plan.js";

export const DECK_STEPS = { store: "Storing the deck", attach: "Attaching the deck" };

/** The pages that `renderer` has to store, by address, and the jobs that then attach them to the token at `to`. */
export function deckJobs(
  { toAttach }: DeckPlan,
  to: string,
  renderer: string,
): { chunks: [pointer: string, data: Uint8Array][]; attaching: Job[] } {
  const store = new CodeStore(renderer);
  const attaching = toAttach.map(({ group, pages }): Job => {
    const pointers = pages.map(({ data }) => store.add(data));
    return {
      label: DECK_STEPS.attach,
      count: pages.length,
      request: (start, end) => {
        const [first, last] = [pages[start], pages[end - 1]] as [DeckPage, DeckPage];
        const run = pointers.slice(start, end);
        return {
          to,
          data: deckAbi.encodeFunctionData("attachDeck", [group.index, first.firstId, last.lastId, run, renderer]),
        };
      },
      placeOf: (index) => `the rows of tokens ${pages[index]?.firstId} to ${pages[index]?.lastId}`,
    };
  });
  return { chunks: [...store.chunks], attaching };
}
