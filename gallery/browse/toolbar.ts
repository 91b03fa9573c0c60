import type { FacetCounts } from "../../src/server/api-schemas.js";
import { byId, el, icon } from "../shared/dom.js";
import { shortened, valueText } from "../shared/format.js";
import { edit, go, linkTo, put, query } from "./route.js";

const TYPING_PAUSE_MS = 150;

const search = byId("search", HTMLInputElement);
const sort = byId("sort", HTMLSelectElement);
const [stacks, chips, filtersButton] = [byId("stacks"), byId("chips"), byId("show-filters")];

/** Shows the address's query in the search box, the sort order and the chips. `facets` are the counts of /tokens. */
export function showToolbar(facets: FacetCounts[]): void {
  const chosen = query();
  if (document.activeElement !== search) search.value = chosen.get("q") ?? "";
  stacks.setAttribute("aria-pressed", String(chosen.get("stacks") === "true"));

  const orders = [
    ["", "Lowest id"],
    ["-id", "Highest id"],
    ["rarity", "Rarest first"],
    ...facets
      .filter(({ min }) => min !== undefined)
      .flatMap(({ name, type }) => [
        [`-trait.${name}`, `${name}: ${type === "date" ? "newest" : "highest"}`],
        [`trait.${name}`, `${name}: ${type === "date" ? "oldest" : "lowest"}`],
      ]),
  ];
  renew(sort, orders, () => orders.map(([value, label]) => el("option", { value }, label)));
  sort.value = chosen.get("sort") ?? "";
  if (sort.selectedIndex === -1) sort.selectedIndex = 0;

  const filters = [...chosen].filter(([name]) => name !== "sort" && name !== "stacks");
  const clear = el("a", { class: "clear", href: linkTo([...chosen].filter(([name]) => name === "sort")) }, "Clear all");
  renew(chips, [chosen.toString(), facets.length], () =>
    filters.length === 0 ? [] : [...filters.map((filter) => chipOf(filter, facets)), clear],
  );
}

/** Replaces the children only if `state` has changed, since that closes a list and drops the focus. */
function renew(element: HTMLElement, state: unknown, children: () => HTMLElement[]): void {
  if (element.dataset.state === JSON.stringify(state)) return;
  element.dataset.state = JSON.stringify(state);
  element.replaceChildren(...children());
}

function chipOf([key, value]: [string, string], facets: FacetCounts[]): HTMLElement {
  const [, kind, name] = /^(trait|min|max)\.(.*)$/s.exec(key) ?? [];
  const type = facets.find((facet) => facet.name === name)?.type;
  const label = {
    trait: name,
    min: `${name} from`,
    max: `${name} up to`,
    q: "Search",
    owner: "Held by",
    stack: "Stack",
  }[kind ?? key];
  const text = kind ? valueText(type, value) : key === "q" ? value : shortened(value);
  function onclick(): void {
    edit((next) => next.delete(key, value));
    chips.querySelector("button")?.focus();
  }
  const attributes = { type: "button", class: "chip", "aria-label": `Remove the filter ${label} ${text}`, onclick };
  return el("button", attributes, el("span", {}, label), el("b", {}, text), icon("close"));
}

let typing: number | undefined;
search.addEventListener("input", () => {
  clearTimeout(typing);
  // One search is one step back, however many letters it took.
  typing = window.setTimeout(() => put("q", search.value.trim(), { replace: query().has("q") }), TYPING_PAUSE_MS);
});
sort.addEventListener("change", () => put("sort", sort.value));
stacks.addEventListener("click", () => put("stacks", query().get("stacks") === "true" ? "" : "true"));
filtersButton.addEventListener("click", () => {
  const isOpen = byId("browse").classList.toggle("filtering");
  filtersButton.setAttribute("aria-expanded", String(isOpen));
  if (isOpen) scrollTo(0, Math.min(scrollY, byId("browse").offsetTop));
});
document.addEventListener("keydown", (event) => {
  const isInField = event.target instanceof Element && event.target.matches("input, select");
  if (isInField || event.ctrlKey || event.metaKey) return;
  const isBrowsing = !byId("browse").hidden;
  if (event.key === "Escape" && !isBrowsing) go(linkTo(query()));
  if (event.key !== "/" || !isBrowsing) return;
  event.preventDefault();
  search.focus();
});
