import type { Warning } from "../collection/warnings.js";
import { counted, listed, quote } from "../common/text.js";

const TALLIES = {
  trimmed: (count) => `Trimmed the spaces around ${counted(count, "name or value", "names or values")}`,
  empty: (count) => `Skipped ${counted(count, "empty value")}`,
  dropped: (count) => `Dropped ${counted(count, "placeholder value")}`,
  shortRow: (count) => `Read the missing cells at the end of ${counted(count, "short row")} as empty`,
  displayType: (count) => `Left out ${counted(count, "display_type")} that marketplaces do not know`,
  noMetadata: (count) => `The API gave no metadata, and so no traits, for ${counted(count, "token")}`,
} satisfies Record<string, (count: number) => string>;

/** What a reading did that the user would not otherwise see. */
export class Notes {
  readonly #messages = new Map<string, string>();
  readonly #doubts = new Map<string, string>();
  readonly #tallies = new Map<keyof typeof TALLIES, { count: number; place: string }>();

  /** Says something, once for each `topic`. */
  add(message: string, topic = message): void {
    if (!this.#messages.has(topic)) this.#messages.set(topic, message);
  }

  /** Warns of a reading, once for each `topic`. */
  doubt(message: string, topic = message): void {
    if (!this.#doubts.has(topic)) this.#doubts.set(topic, message);
  }

  doubts(): Warning[] {
    return [...this.#doubts.values()].map((message) => ({ code: "doubtful-reading", message }));
  }

  /** Says something about some names, if there are any. */
  list(message: string, names: readonly string[]): void {
    if (names.length > 0) this.add(`${message}: ${listed(names.map(quote))}.`);
  }

  /** Counts something that happens often, and remembers where it first did. */
  count(what: keyof typeof TALLIES, place: string): void {
    const tally = this.#tallies.get(what);
    if (tally === undefined) this.#tallies.set(what, { count: 1, place });
    else tally.count++;
  }

  all(): string[] {
    const tallies = [...this.#tallies].map(
      ([what, { count, place }]) => `${TALLIES[what](count)} (first at ${place}).`,
    );
    return [...this.#messages.values(), ...tallies];
  }
}
