// Each control is made once and then updated, so a change on chain takes neither the focus nor what is being typed.

import type { FacetCounts, Page } from "../../src/server/api-schemas.js";
import { arrange, byId, el, icon, withShare } from "../shared/dom.js";
import { grouped, isoDay, percent, valueText } from "../shared/format.js";
import { edit, put, query } from "./route.js";

const OPEN_AT_FIRST = 3;
/** A longer list gets a box to search it. */
const SHORT_LIST = 10;
const BARS = 24;
const DAY = 86_400;

type Counts = FacetCounts["values"];

/** What filters by one trait. `facet` and `total` are of the whole collection, and `present` under the filters. */
interface Control {
  element: HTMLElement;
  update(facet: FacetCounts, present: Counts, total: number, chosen: URLSearchParams): void;
}

type Section = Control & { note: HTMLElement };

/** One value of a checklist. */
interface Row {
  element: HTMLElement;
  box: HTMLInputElement;
  countLabel: HTMLElement;
  share: HTMLElement;
}

const sections = new Map<string, Section>();

/** `all` is the answer of /tokens with counts and no filter, and `counts` are those under the present filters. */
export function showFilters(all: Page, counts: FacetCounts[]): void {
  const chosen = query();
  const used = (all.counts ?? []).filter(({ distinct }) => distinct > 0);
  const elements = used.map((facet, index) => {
    const { name } = facet;
    const active = ["trait", "min", "max"].flatMap((kind) => chosen.getAll(`${kind}.${name}`)).length;
    const section = sections.get(name) ?? sectionOf(facet, index < OPEN_AT_FIRST || active > 0);
    sections.set(name, section);
    const { element, note, update } = section;
    note.textContent = active > 0 ? String(active) : isRange(facet) ? "" : grouped(facet.distinct);
    note.classList.toggle("active", active > 0);
    update(facet, counts.find((other) => other.name === name)?.values ?? [], all.total, chosen);
    return element;
  });
  arrange(byId("filters"), elements);
  byId("browse").classList.toggle("plain", used.length === 0);
}

const isRange = (facet: FacetCounts): boolean => facet.min !== undefined;

function sectionOf(facet: FacetCounts, open: boolean): Section {
  const { element: body, update } = isRange(facet) ? rangeOf(facet) : checklistOf(facet);
  const note = el("span", { class: "note" });
  const summary = el("summary", {}, el("span", { class: "label" }, facet.name), note, icon("down"));
  return { element: el("details", { open, "data-trait": facet.name }, summary, body), note, update };
}

function checklistOf({ name, type }: FacetCounts): Control {
  const key = `trait.${name}`;
  const rows = new Map<string, Row>();
  const list = el("div", { class: "values", role: "group", "aria-label": name });
  const finder = el("input", {
    type: "search",
    placeholder: "Find a value",
    "aria-label": `Find in ${name}`,
    oninput: narrow,
  });
  const more = el("p", { class: "more" });

  function narrow(): void {
    const wanted = finder.value.trim().toLowerCase();
    for (const [value, row] of rows) row.element.hidden = !value.toLowerCase().includes(wanted);
  }

  function rowOf(value: string): Row {
    const onchange = (): void => edit((next) => (box.checked ? next.append(key, value) : next.delete(key, value)));
    const box = el("input", { type: "checkbox", onchange });
    const label = el("span", { class: "label" }, valueText(type, value) || "(empty)");
    const countLabel = el("span", { class: "count" });
    const share = el("span", { class: "share", title: "Share of the whole collection" });
    return { element: el("label", { class: "value" }, box, label, countLabel, share), box, countLabel, share };
  }

  const update: Control["update"] = ({ values, distinct }, present, total, chosen) => {
    const counts = new Map(present.map(({ value, count }) => [value, count]));
    const isComplete = present.length < values.length || distinct === values.length;
    const elements = values.map(({ value, count }) => {
      const row = rows.get(value) ?? rowOf(value);
      rows.set(value, row);
      const { element, box, countLabel, share } = row;
      box.checked = chosen.has(key, value);
      countLabel.textContent = counts.has(value) || isComplete ? grouped(counts.get(value) ?? 0) : "";
      share.textContent = percent(count, total);
      element.classList.toggle("none", !counts.has(value));
      return withShare(element, count / total);
    });
    // While someone is in the list, rows keep their places even if their counts change.
    const isInUse = list.contains(document.activeElement) && elements.every((row) => row.parentNode === list);
    if (!isInUse) arrange(list, elements);
    finder.hidden = values.length <= SHORT_LIST;
    more.textContent =
      distinct > values.length ? `Search above for the other ${grouped(distinct - values.length)}.` : "";
    narrow();
  };
  return { element: el("div", { class: "body" }, finder, list, more), update };
}

function rangeOf({ name, type }: FacetCounts): Control {
  const isDate = type === "date";
  const inputs = { min: inputOf("min"), max: inputOf("max") };
  const bars = el("div", { class: "histogram", "aria-hidden": "true" });

  function inputOf(kind: "min" | "max"): HTMLInputElement {
    // A range of days includes all of its last one.
    const seconds = (day: string): string => String(Date.parse(day) / 1000 + (kind === "max" ? DAY - 1 : 0));
    const onchange = (): void =>
      put(`${kind}.${name}`, isDate && input.value !== "" ? seconds(input.value) : input.value);
    const label = `${name} ${kind === "min" ? "from" : "to"}`;
    const input = el("input", { type: isDate ? "date" : "number", step: "any", "aria-label": label, onchange });
    return input;
  }

  /** Shows one end of the range, and gives it if it is set. */
  function showBound(kind: "min" | "max", facet: FacetCounts, chosen: URLSearchParams): number | undefined {
    const [input, value] = [inputs[kind], chosen.get(`${kind}.${name}`)];
    input.placeholder = facet[kind] ?? "";
    if (document.activeElement !== input) input.value = value === null ? "" : isDate ? isoDay(value) || value : value;
    return value === null ? undefined : Number(value);
  }

  const update: Control["update"] = (facet, present, _total, chosen) => {
    const low = showBound("min", facet, chosen) ?? -Infinity;
    const high = showBound("max", facet, chosen) ?? Infinity;
    // With only the commonest values, the shape would be wrong.
    bars.hidden = facet.distinct > facet.values.length;
    bars.replaceChildren(...histogram(facet, present, low, high));
  };
  const range = el("div", { class: `range ${type}` }, inputs.min, el("span", {}, "to"), inputs.max);
  return { element: el("div", { class: "body" }, bars, range), update };
}

function histogram({ min, max, values }: FacetCounts, present: Counts, low: number, high: number): HTMLElement[] {
  const span = Number(max) - Number(min);
  const isWhole = values.every(({ value }) => !value.includes("."));
  const length = isWhole ? Math.min(span + 1, BARS) : BARS;
  const bins = Array.from({ length }, () => ({ count: 0, isChosen: false }));
  for (const { value, count } of present) {
    const number = Number(value);
    const bin =
      bins[Math.min(Math.floor(((number - Number(min)) / (span + Number(isWhole) || 1)) * length), length - 1)];
    if (bin === undefined) continue;
    bin.count += count;
    bin.isChosen ||= low <= number && number <= high;
  }
  const tallest = Math.max(1, ...bins.map(({ count }) => count));
  return bins.map(({ count, isChosen }) => withShare(el("span", { class: isChosen && "chosen" }), count / tallest));
}
