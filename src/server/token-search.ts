import { fillTemplate } from "../collection/template.js";
import { groupBy } from "../common/batches.js";
import type { TokenJsonCache } from "./token-json-cache.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import type { Condition, Query } from "./token-query.js";
import { Refusal } from "./http-replies.js";
import { compareCells, type Cell, type Facet, type View } from "./collection-view.js";

/** How many tokens have each value of a facet, by the value's text. */
export type ValueCounts = Map<string, { cell: Cell; count: number }>;

/** The tokens that a query asks for, in order. */
export interface Selection {
  /** With `stacks`, the first token of each. */
  entries: readonly Entry[];
  /** With `stacks`, how many of the tokens that match are in each. */
  sizes?: number[];
  /** The tokens that pass every filter except those by trait. */
  candidates: readonly Entry[];
  valueCounts?: ValueCounts[];
}

const REMEMBERED = 32;

/** Filters, sorts and counts. A selection is remembered until the collection changes, so paging through it is cheap. */
export class Search {
  readonly #mirror: Mirror;
  readonly #jsonCache: TokenJsonCache;
  #memory = { version: -1, selections: new Map<string, Selection>(), totals: undefined as ValueCounts[] | undefined };

  constructor(mirror: Mirror, jsonCache: TokenJsonCache) {
    this.#mirror = mirror;
    this.#jsonCache = jsonCache;
  }

  /** `key` tells queries apart, but not the pages of one. */
  async select(query: Query, key: string): Promise<Selection> {
    const { selections } = this.#current();
    const selection = selections.get(key) ?? (await this.#select(query));
    if (query.counts) selection.valueCounts ??= countValues(selection.candidates, query.conditions);
    if (!selections.has(key) && selections.size >= REMEMBERED) selections.clear();
    selections.set(key, selection);
    return selection;
  }

  /** The counts over the whole collection, by the facet's index. */
  totals(): ValueCounts[] {
    return (this.#current().totals ??= countValues(this.#mirror.entries, new Map()));
  }

  #current(): { selections: Map<string, Selection>; totals?: ValueCounts[] } {
    const { version } = this.#mirror;
    if (this.#memory.version !== version) this.#memory = { version, selections: new Map(), totals: undefined };
    return this.#memory;
  }

  async #select({ conditions, owner, text, stack, stacks, sort }: Query): Promise<Selection> {
    // The collection may change while JSON is being read, so all that depends on the view is taken first.
    const order =
      sort.by === "id" ? undefined : sort.by === "rarity" ? byRarity(this.#mirror, this.totals()) : byValue(sort.by);
    let candidates = this.#mirror.entries;
    if (owner !== undefined) candidates = candidates.filter(({ holders }) => holders.has(owner));
    if (text !== undefined) candidates = candidates.filter(mentioning(text, this.#mirror.view));
    if (stack !== undefined) {
      const digests = await this.#digestsOf(candidates);
      candidates = candidates.filter((_, index) => digests[index] === stack);
    }

    const rules = [...conditions];
    const matches = candidates.filter(({ cells }) => rules.every(([{ index }, rule]) => passes(cells[index], rule)));
    const entries = order?.(matches, sort.descending) ?? (sort.descending ? matches.reverse() : matches);
    if (!stacks) return { entries, candidates };

    const digests = await this.#digestsOf(entries);
    const groups = [...groupBy(entries.keys(), (index) => digests[index]).values()];
    const firsts = groups.flatMap(([index = 0]) => entries[index] ?? []);
    return { entries: firsts, sizes: groups.map((group) => group.length), candidates };
  }

  async #digestsOf(entries: readonly Entry[]): Promise<string[]> {
    const digests = await this.#jsonCache.digestsOf(entries);
    if (digests !== undefined) return digests;
    throw new Refusal(503, "Stacks need the JSON of every token, and not all of it has been read from the chain yet.");
  }
}

function passes(cells: readonly Cell[] = [], { values, min, max }: Condition): boolean {
  return cells.some(
    (cell) =>
      (values === undefined || values.has(cell.text)) &&
      (min === undefined || (cell.number !== undefined && compareCells(cell, min) >= 0)) &&
      (max === undefined || (cell.number !== undefined && compareCells(cell, max) <= 0)),
  );
}

/** A facet is counted under every condition but its own, so its counts tell what choosing another value would give. */
function countValues(entries: readonly Entry[], conditions: Query["conditions"]): ValueCounts[] {
  const valueCounts: ValueCounts[] = [];
  const rules = [...conditions];
  for (const { cells } of entries) {
    const [failed, another] = rules.filter(([{ index }, rule]) => !passes(cells[index], rule));
    if (another !== undefined) continue;
    cells.forEach((values, index) => {
      if (failed !== undefined && failed[0].index !== index) return;
      const counts = (valueCounts[index] ??= new Map());
      for (const cell of values) {
        const known = counts.get(cell.text);
        if (known === undefined) counts.set(cell.text, { cell, count: 1 });
        else known.count++;
      }
    });
  }
  return valueCounts;
}

function mentioning(text: string, view: View): (entry: Entry) => boolean {
  const template = view.templates.get("name");
  const has = (candidate: string): boolean => candidate.toLowerCase().includes(text);
  const nameOf = (token: Entry["token"]): string =>
    view.rows.dealing
      ? (view.render(token).name ?? "")
      : (token.text.name ??
        (template ? fillTemplate(template, token.id, ({ name }) => token.traits.get(name), false) : ""));
  return ({ token, cells }) =>
    token.id.toString() === text.replace(/^#/, "") ||
    has(nameOf(token)) ||
    view.facets.some(({ type, index }) => type === "text" && cells[index]?.some((cell) => has(cell.text)));
}

/** Tokens that tie stay in the order of their ids. */
type Order = (entries: Entry[], descending: boolean) => Entry[];

function byValue({ index }: Facet): Order {
  return (entries, descending) => {
    const compare = (a: Cell, b: Cell): number => (descending ? -1 : 1) * compareCells(a, b);
    const keyed = entries.map((entry) => ({ entry, cell: entry.cells[index]?.toSorted(compare)[0] }));
    // Tokens without the trait come last in either direction.
    keyed.sort((a, b) => (a.cell && b.cell ? compare(a.cell, b.cell) : Number(!a.cell) - Number(!b.cell)));
    return keyed.map(({ entry }) => entry);
  };
}

/** The rarest first, by the information in a token's labels and booleans. Nearly every number is rare, so none counts. */
function byRarity({ view, entries: all }: Mirror, totals: readonly ValueCounts[]): Order {
  const facets = view.facets.filter(({ type }) => type === "text" || type === "boolean");
  const scoreOf = ({ cells }: Entry): number => {
    let score = 0;
    for (const { index } of facets) {
      for (const { text } of cells[index] ?? []) score += Math.log(all.length / (totals[index]?.get(text)?.count ?? 1));
    }
    return score;
  };
  return (entries, descending) =>
    entries
      .map((entry) => ({ entry, score: scoreOf(entry) }))
      .sort((a, b) => (descending ? a.score - b.score : b.score - a.score))
      .map(({ entry }) => entry);
}
