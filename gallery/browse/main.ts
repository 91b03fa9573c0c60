import type { Change, CollectionSummary, FacetCounts, Page } from "../../src/server/api-schemas.js";
import { get, listen, merged, messageOf, statusOf } from "../shared/api.js";
import { byId } from "../shared/dom.js";
import { showFilters } from "./filters.js";
import { focusCard, focusToken, refreshGrid, showQuery } from "./grid.js";
import { announce, showCollection, showHealth } from "../shared/masthead.js";
import { parameters, query, startRouting } from "./route.js";
import { clearToken, showToken, showTokenFailure } from "./token.js";
import { showToolbar } from "./toolbar.js";

const COUNTS_ONLY = [
  ["limit", "0"],
  ["counts", "true"],
];

/** The id on the token page, or null on the grid. */
let openId: string | null = null;
/** Where the grid was left for a token page. */
let left = { query: "", scroll: 0 };
/** What holds until the collection changes: the answers of /collection and of /tokens with no filter. */
let collection: Promise<CollectionSummary> | undefined;
let everything: Promise<Page> | undefined;
let facets: FacetCounts[] = [];

/** Fetches and shows all but the grid, which looks after its own pages. */
const update = merged(async () => {
  const id = openId;
  try {
    const summary = await (collection ??= get("collection"));
    showCollection(summary);
    if (id !== null) {
      const token = await get(`tokens/${encodeURIComponent(id)}/details`);
      if (id === openId) showToken(token, summary);
      return;
    }
    document.title = summary.name;
    const all = await (everything ??= get("tokens", COUNTS_ONLY));
    facets = all.counts ?? [];
    const filters = [...query()].filter(([name]) => name !== "sort" && name !== "stacks");
    // The grid says what is wrong with a query. The filters must still be there, to put it right.
    const { counts = [] } =
      filters.length === 0 ? all : await get("tokens", [...filters, ...COUNTS_ONLY]).catch(() => all);
    showFilters(all, counts);
    showToolbar(facets);
  } catch (error) {
    collection = everything = undefined;
    const isShown = byId("token").querySelector("figure") !== null;
    if (id !== null && id === openId && (statusOf(error) === 404 || !isShown)) showTokenFailure(messageOf(error));
  }
});

function onRoute(): void {
  const [wasOpen, id] = [openId, parameters().get("token") || null];
  if (wasOpen === null && id !== null) left = { query: query().toString(), scroll: scrollY };
  openId = id;
  byId("browse").hidden = byId("skip").hidden = id !== null;
  byId("token").hidden = id === null;
  if (id !== wasOpen) clearToken();

  if (id === null) {
    if (wasOpen !== null) scrollTo(0, left.query === query().toString() ? left.scroll : 0);
    showQuery(query());
    showToolbar(facets);
    if (wasOpen !== null) focusToken(wasOpen);
  } else if (id !== wasOpen) scrollTo(0, 0);
  void update();
}

function onChange(change?: Change): void {
  collection = everything = undefined;
  if (change !== undefined) announce(change);
  refreshGrid();
  void update();
}

byId("skip").addEventListener("click", () => focusCard(0));
startRouting(onRoute);
listen(onChange, showHealth);
