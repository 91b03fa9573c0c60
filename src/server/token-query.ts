import { parseAddress } from "../collection/config.js";
import { at, TraitkitError } from "../common/errors.js";
import { listed, quote } from "../common/text.js";
import { parseValue, valueText } from "../traits/codec.js";
import { numberCell, type Cell, type Facet } from "./collection-view.js";

export const LIMITS = { usual: 50, most: 250 } as const;

/** What a token must have for one facet: any of `values`, within `min` and `max`. */
export interface Condition {
  values?: Set<string>;
  min?: Cell;
  max?: Cell;
}

/** The parameters of `/tokens`. */
export interface Query {
  conditions: Map<Facet, Condition>;
  owner?: string;
  /** In lower case. */
  text?: string;
  stack?: string;
  stacks: boolean;
  counts: boolean;
  sort: { by: "id" | "rarity" | Facet; descending: boolean };
  offset: number;
  limit: number;
}

const NAMES = "trait.<name>, min.<name>, max.<name>, owner, q, stack, stacks, counts, sort, offset and limit";

/** Reads a query, and refuses any part that it does not understand: ignoring a filter would give a wrong answer. */
export function parseQuery(parameters: URLSearchParams, facets: readonly Facet[]): Query {
  const query: Query = {
    conditions: new Map(),
    stacks: false,
    counts: false,
    sort: { by: "id", descending: false },
    offset: 0,
    limit: LIMITS.usual,
  };
  const seen = new Set<string>();
  for (const [name, value] of parameters) {
    at(`the parameter ${quote(name)}`, () => {
      if (seen.has(name) && !name.startsWith("trait.")) throw new TraitkitError("it is given twice.");
      seen.add(name);
      readParameter(query, name, value, facets);
    });
  }
  return query;
}

function readParameter(query: Query, name: string, value: string, facets: readonly Facet[]): void {
  const [, kind, facetName = ""] = /^(trait|min|max)\.(.*)$/s.exec(name) ?? [];
  if (kind !== undefined) {
    const facet = findFacet(facets, facetName);
    const condition = query.conditions.get(facet) ?? {};
    query.conditions.set(facet, condition);
    if (kind === "trait") (condition.values ??= new Set()).add(exactValue(facet, value));
    else condition[kind as "min" | "max"] = bound(facet, value);
  } else if (name === "owner") query.owner = parseAddress(value);
  else if (name === "q") query.text = value.trim().toLowerCase() || undefined;
  else if (name === "stack") query.stack = matching(value, /^[0-9a-f]{32}$/, "the id of a stack");
  else if (name === "stacks" || name === "counts")
    query[name] = matching(value, /^(true|false)$/, "true or false") === "true";
  else if (name === "sort") query.sort = sortOf(value, facets);
  else if (name === "offset") query.offset = Number(matching(value, /^\d{1,15}$/, "a whole number"));
  else if (name === "limit") {
    query.limit = /^\d+$/.test(value) ? Number(value) : Infinity;
    if (query.limit > LIMITS.most) throw new TraitkitError(`${quote(value)} is not from 0 to ${LIMITS.most}.`);
  } else throw new TraitkitError(`there is no such parameter. There are ${NAMES}.`);
}

function matching(value: string, pattern: RegExp, expected: string): string {
  if (pattern.test(value)) return value;
  throw new TraitkitError(`${quote(value)} is not ${expected}.`);
}

function findFacet(facets: readonly Facet[], name: string): Facet {
  const facet = facets.find((candidate) => candidate.name === name);
  if (facet !== undefined) return facet;
  const known = listed(
    facets.map((other) => other.name),
    12,
  );
  throw new TraitkitError(`there is no trait ${quote(name)}. ${known ? `The traits are ${known}` : "There are none"}.`);
}

function spelled({ type, traits: [trait] }: Facet, text: string): string {
  return type === "text" || trait === undefined ? text : valueText(parseValue(trait, text));
}

function exactValue(facet: Facet, text: string): string {
  if (facet.type === "text") return text;
  // A number's valueMappings may give some words a label.
  if (facet.traits.some(({ mappings }) => [...mappings.values()].includes(text))) return text;
  if (facet.type !== "boolean") return bound(facet, text).text;
  return matching(spelled(facet, text), /^(true|false)$/, "true or false");
}

function bound(facet: Facet, text: string): Cell {
  if (facet.type !== "number" && facet.type !== "date")
    throw new TraitkitError(`${facet.name} is not a number or a date.`);
  const cell = numberCell(spelled(facet, text));
  if (cell.number !== undefined) return cell;
  throw new TraitkitError(`${quote(text)} is not ${facet.type === "date" ? "seconds or an ISO date" : "a number"}.`);
}

function sortOf(value: string, facets: readonly Facet[]): Query["sort"] {
  const descending = value.startsWith("-");
  const key = matching(value.slice(Number(descending)), /^(id$|rarity$|trait\.)/, "id, rarity or trait.<name>");
  return { by: key === "id" || key === "rarity" ? key : findFacet(facets, key.slice("trait.".length)), descending };
}
