import type { Spent } from "./job.js";

/** What a piece of work took, in all and step by step. */
export interface Bill extends Spent {
  steps: (Spent & { step: string })[];
}

/** Adds up what jobs take, by their labels. */
export class Tally {
  readonly #steps = new Map<string, Spent>();

  add(step: string, spent: Spent): void {
    if (spent.transactions > 0) this.#steps.set(step, sumOf([this.#steps.get(step) ?? sumOf([]), spent]));
  }

  get bill(): Bill {
    return {
      ...sumOf([...this.#steps.values()]),
      steps: [...this.#steps].map(([step, spent]) => ({ step, ...spent })),
    };
  }
}

function sumOf(parts: readonly Spent[]): Spent {
  return parts.reduce(
    (sum, part) => ({
      transactions: sum.transactions + part.transactions,
      gasUsed: sum.gasUsed + part.gasUsed,
      cost: sum.cost + part.cost,
    }),
    { transactions: 0, gasUsed: 0n, cost: 0n },
  );
}
