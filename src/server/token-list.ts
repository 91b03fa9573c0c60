import type { JsonObject } from "../common/json.js";
import { MOST_VALUES, type CollectionSummary, type FacetCounts, type Page, type TokenSummary } from "./api-schemas.js";
import { jsonOf, type TokenJsonCache, type TokenJson } from "./token-json-cache.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import { parseQuery } from "./token-query.js";
import type { Search, ValueCounts } from "./token-search.js";
import { compareCells, type Facet } from "./collection-view.js";

/** The body of `/tokens`. */
export async function listingOf(
  parameters: URLSearchParams,
  { view }: Mirror,
  search: Search,
  jsonCache: TokenJsonCache,
): Promise<Page<JsonObject>> {
  const query = parseQuery(parameters, view.facets);
  const { offset, limit } = query;
  const key = JSON.stringify([...parameters].filter(([name]) => !["offset", "limit", "counts"].includes(name)));
  const { entries, sizes, valueCounts } = await search.select(query, key);
  const page = entries.slice(offset, offset + limit);
  const texts = await jsonCache.ofAll(page);
  return {
    total: entries.length,
    offset,
    limit,
    tokens: page.map((entry, index) => ({
      ...itemOf(entry, texts[index] as TokenJson),
      stackSize: sizes?.[offset + index],
    })),
    counts: query.counts ? view.facets.map((facet) => countsOf(facet, valueCounts?.[facet.index])) : undefined,
  };
}

/** What a list and a token's details both say of it. */
export function itemOf({ view, state, token }: Entry, body: TokenJson): TokenSummary<JsonObject> {
  return {
    id: token.id.toString(),
    stack: body.incomplete ? null : body.digest,
    owner: token.owner ?? null,
    supply: (token.amount ?? 1n).toString(),
    frozen: state.frozen || view.chain.frozen,
    metadata: jsonOf(body),
  };
}

function countsOf({ name, type }: Facet, counts: ValueCounts = new Map()): FacetCounts {
  const counted = [...counts.values()].sort((a, b) => compareCells(a.cell, b.cell));
  const numbers = type === "text" ? [] : counted.filter(({ cell }) => cell.number !== undefined);
  const [min, max] = [numbers[0]?.cell.text, numbers.at(-1)?.cell.text];
  const values = counted
    .sort((a, b) => b.count - a.count)
    .slice(0, MOST_VALUES)
    .map(({ cell, count }) => ({ value: cell.text, count }));
  return { name, type, distinct: counts.size, min, max, values };
}

/** The body of `/collection`. */
export async function summaryOf({ view, record, entries }: Mirror): Promise<CollectionSummary> {
  const holders = new Set<string>();
  for (const entry of entries) for (const account of entry.holders.keys()) holders.add(account);
  return {
    name: record.name,
    symbol: record.symbol,
    description: view.head.config.description,
    standard: record.standard,
    chainId: record.chainId,
    address: record.token.address,
    frozen: view.chain.frozen,
    tokens: entries.length,
    holders: holders.size,
    ...(view.chain.deck && { sale: view.chain.deck.sale, revealed: view.chain.deck.revealed }),
    unlaunchedEdits: (await view.hasUnlaunchedEdits()) || undefined,
  };
}
