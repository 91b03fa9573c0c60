/** Keeps what was used last, up to a total weight. Callers who ask for one key at the same time share the work. */
export class BoundedCache<Value> {
  /** The least recently used first. */
  readonly #kept = new Map<string, Value>();
  readonly #making = new Map<string, Promise<Value>>();
  #weight = 0;

  constructor(
    private readonly mostWeight: number,
    private readonly weightOf: (value: Value) => number,
  ) {}

  async get(key: string, make: () => Promise<Value>): Promise<Value> {
    const kept = this.#kept.get(key);
    if (kept !== undefined) {
      this.#kept.delete(key);
      this.#kept.set(key, kept);
      return kept;
    }
    let making = this.#making.get(key);
    if (making === undefined) {
      making = make()
        .then((value) => this.#keep(key, value))
        .finally(() => this.#making.delete(key));
      this.#making.set(key, making);
    }
    return making;
  }

  #keep(key: string, value: Value): Value {
    this.#kept.set(key, value);
    this.#weight += this.weightOf(value);
    for (const [oldKey, old] of this.#kept) {
      if (this.#weight <= this.mostWeight) break;
      this.#kept.delete(oldKey);
      this.#weight -= this.weightOf(old);
    }
    return value;
  }
}
