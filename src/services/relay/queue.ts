/**
 * The tokens that one sink is owed, oldest first. A token is in line once, however often it changes, and stays owed
 * until the sink has accepted what was read after its last change.
 */
export class Queue {
  /** Taken out for a batch, and not settled. They are the head of the line. */
  readonly #inHand = new Set<bigint>();
  readonly #waiting: Set<bigint>;
  /** Why each token was refused when it was last tried. */
  readonly refused = new Map<bigint, string>();

  constructor(ids: Iterable<bigint> = []) {
    this.#waiting = new Set(ids);
  }

  get isEmpty(): boolean {
    return this.#inHand.size + this.#waiting.size === 0;
  }

  mark(ids: Iterable<bigint>): void {
    for (const id of ids) this.#waiting.add(id);
  }

  /** The next batch, which is yet to be read. A token that is marked from now on comes again. */
  take(count: number): bigint[] {
    for (const id of this.#waiting) {
      if (this.#inHand.size >= count) break;
      this.#inHand.add(id);
    }
    const batch = [...this.#inHand].slice(0, count);
    for (const id of batch) this.#waiting.delete(id);
    return batch;
  }

  /** Ends a token's turn: it was delivered, is gone, or was refused for `reason`. */
  settle(id: bigint, reason?: string): void {
    this.#inHand.delete(id);
    if (reason === undefined) this.refused.delete(id);
    else this.refused.set(id, reason);
  }

  /** Sends what is unsettled of a batch to the back of the line. */
  postpone(batch: readonly bigint[]): void {
    this.mark(batch.filter((id) => this.#inHand.delete(id)));
  }

  /** All that a later run would have to push. */
  owed(): Set<bigint> {
    return new Set([...this.#inHand, ...this.#waiting, ...this.refused.keys()]);
  }
}
