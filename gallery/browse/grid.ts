// Only the rows in and near the window exist, and only their pages are fetched, whatever the collection's size.

import type { ListedToken } from "../../src/server/api-schemas.js";
import { get, merged, messageOf, statusOf } from "../shared/api.js";
import { emptyCard, fillCard, type Card } from "./card.js";
import { arrange, byId } from "../shared/dom.js";
import { counted, grouped } from "../shared/format.js";

const PAGE = 48;
const SPARE_ROWS = 2;
const CAPTION_HEIGHT = 58;
/** Browsers cannot lay out anything much taller. */
const MOST_PIXELS = 15_000_000;

/** The tokens of one query, as far as they have been fetched. */
interface List {
  parameters?: URLSearchParams;
  total: number;
  pages: Map<number, { tokens: ListedToken[]; generation: number }>;
}

const [grid, notice, totalLabel] = [byId("grid"), byId("notice"), byId("total")];
/** By their index in the list. */
const cards = new Map<number, Card>();
let layout = { columns: 1, width: 0, gap: 0, rowHeight: 1 };
/** What is shown, and what is wanted. They differ until a new query's first page has come. */
let shown: List = { total: 0, pages: new Map() };
let wanted = shown;
/** Counts changes to the collection. A page that was fetched before the last one is shown until it is replaced. */
let generation = 0;
let retry: number | undefined;

export function showQuery(parameters: URLSearchParams): void {
  if (wanted.parameters?.toString() !== parameters.toString()) wanted = { parameters, total: 0, pages: new Map() };
  measure();
}

export function refreshGrid(): void {
  generation++;
  void fetchPages();
}

/** Scrolls to the card at `index`, and gives it the focus as soon as it has a token. */
export function focusCard(index: number): void {
  const target = Math.min(Math.max(index, 0), reachable() - 1);
  const top = grid.getBoundingClientRect().top + Math.floor(target / layout.columns) * layout.rowHeight;
  const toolbar = byId("toolbar").offsetHeight + layout.gap;
  scrollBy(0, Math.min(top - toolbar, Math.max(top + layout.rowHeight - innerHeight, 0)));
  draw();
  const card = cards.get(target)?.link;
  // Until it has a link, a card cannot take the focus by itself.
  if (card !== undefined && !card.hasAttribute("href")) card.tabIndex = 0;
  card?.focus({ preventScroll: true });
}

export function focusToken(id: string): void {
  [...cards.values()].find(({ token }) => token?.id === id)?.link.focus({ preventScroll: true });
}

const reachable = (): number => Math.min(shown.total, Math.floor(MOST_PIXELS / layout.rowHeight) * layout.columns);

function measure(): void {
  const available = grid.clientWidth;
  if (available === 0) return;
  const [gap, least] = available < 560 ? [12, 140] : [16, 172];
  const columns = Math.max(1, Math.floor((available + gap) / (least + gap)));
  const width = (available - gap * (columns - 1)) / columns;
  layout = { columns, width, gap, rowHeight: Math.round(width) + CAPTION_HEIGHT + gap };
  grid.style.setProperty("--card-width", `${width}px`);
  grid.style.setProperty("--card-height", `${layout.rowHeight - gap}px`);
  draw();
  void fetchPages();
}

/** The indices from `first` up to but not including `end` are in or near the window. */
function windowed(): { first: number; end: number } {
  const { columns, rowHeight } = layout;
  const above = -grid.getBoundingClientRect().top;
  const first = Math.max(0, Math.floor(above / rowHeight) - SPARE_ROWS) * columns;
  const end = (Math.max(0, Math.ceil((above + innerHeight) / rowHeight)) + SPARE_ROWS) * columns;
  return { first, end: Math.min(end, reachable()) };
}

function draw(): void {
  if (grid.clientWidth === 0) return;
  const { columns, width, gap, rowHeight } = layout;
  grid.style.height = `${Math.ceil(reachable() / columns) * rowHeight}px`;
  const { first, end } = windowed();
  for (const index of cards.keys()) if (index < first || index >= end) cards.delete(index);
  const visible: HTMLElement[] = [];
  for (let index = first; index < end; index++) {
    const card = cards.get(index) ?? emptyCard();
    cards.set(index, card);
    const { cell } = card;
    cell.setAttribute("aria-posinset", String(index + 1));
    cell.setAttribute("aria-setsize", String(shown.total));
    cell.style.left = `${(index % columns) * (width + gap)}px`;
    cell.style.top = `${Math.floor(index / columns) * rowHeight}px`;
    fillCard(card, shown.pages.get(Math.floor(index / PAGE))?.tokens[index % PAGE]);
    visible.push(cell);
  }
  arrange(grid, visible);
}

/** The first page in the window that is missing or out of date. */
function duePage(): number | undefined {
  if (wanted !== shown) return 0;
  const { first, end } = windowed();
  const last = Math.floor(Math.max(end - 1, 0) / PAGE);
  for (let page = Math.min(Math.floor(first / PAGE), last); page <= last; page++) {
    if (shown.pages.get(page)?.generation !== generation) return page;
  }
  return undefined;
}

const fetchPages = merged(async () => {
  const { parameters } = wanted;
  if (grid.clientWidth === 0 || parameters === undefined) return;
  const [page, list, asOf] = [duePage(), wanted, generation];
  if (page === undefined) return;
  try {
    const range = Object.entries({ offset: String(page * PAGE), limit: String(PAGE) });
    const { total, tokens } = await get("tokens", [...parameters, ...range]);
    list.total = total;
    list.pages.set(page, { tokens, generation: asOf });
    if (list === wanted) present(list);
    // The server could not read all of them from the chain in time.
    if (tokens.some(({ stack }) => stack === null)) retryLater();
    void fetchPages();
  } catch (error) {
    if (list !== wanted) return;
    if (list !== shown) present(list);
    [notice.textContent, totalLabel.textContent] = [messageOf(error), ""];
    if (statusOf(error) !== 400) retryLater();
  }
});

function retryLater(): void {
  clearTimeout(retry);
  retry = window.setTimeout(refreshGrid, 3000);
}

function present(list: List): void {
  if (list !== shown) {
    cards.clear();
    scrollTo(0, Math.min(scrollY, byId("browse").offsetTop));
  }
  shown = list;
  draw();
  const { total, parameters } = list;
  const label = counted(total, parameters?.get("stacks") === "true" ? "stack" : "token");
  // A screen reader speaks whatever is written here, changed or not.
  if (totalLabel.textContent !== label) totalLabel.textContent = label;
  const beyond = reachable() < total ? `These are the first ${grouped(reachable())}. Filter to see the others.` : "";
  notice.textContent = total === 0 ? "No tokens match." : beyond;
}

grid.addEventListener("keydown", (event) => {
  const { columns } = layout;
  const steps: Record<string, number> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -columns,
    ArrowDown: columns,
    Home: -Infinity,
    End: Infinity,
  };
  const step = steps[event.key];
  const [index] = [...cards].find(([, { cell }]) => event.composedPath().includes(cell)) ?? [];
  if (step === undefined || index === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  focusCard(index + step);
});
addEventListener("scroll", () => (draw(), void fetchPages()), { passive: true });
addEventListener("resize", measure);
new ResizeObserver(() => requestAnimationFrame(measure)).observe(grid);
