// Each control is made once and then updated, so a change on chain takes neither the focus nor what is being typed.

import { arrange, byId, el, icon, withShare } from "./dom.js";
import { grouped, isoDay, percent, valueText } from "./format.js";
import { edit, put, query } from "./route.js";

const OPEN_AT_FIRST = 3;
/** A longer list gets a box to search it. */
const SHORT_LIST = 10;
const BARS = 24;
const DAY = 86_400;

const sections = new Map();

/** `all` is the answer of /tokens with counts and no filter, and `counts` are those under the present filters. */
export function showFilters(all, counts) {
  const chosen = query();
  const used = all.counts.filter(({ distinct }) => distinct > 0);
  const elements = used.map((facet, index) => {
    const { name } = facet;
    const active = ["trait", "min", "max"].flatMap((kind) => chosen.getAll(`${kind}.${name}`)).length;
    if (!sections.has(name)) sections.set(name, sectionOf(facet, index < OPEN_AT_FIRST || active > 0));
    const { element, note, update } = sections.get(name);
    note.textContent = active > 0 ? active : isRange(facet) ? "" : grouped(facet.distinct);
    note.classList.toggle("active", active > 0);
    update(facet, counts.find((other) => other.name === name)?.values ?? [], all.total, chosen);
    return element;
  });
  arrange(byId("filters"), elements);
  byId("browse").classList.toggle("plain", used.length === 0);
}

const isRange = (facet) => facet.min !== undefined;

function sectionOf(facet, open) {
  const { body, update } = isRange(facet) ? rangeOf(facet) : checklistOf(facet);
  const note = el("span", { class: "note" });
  const summary = el("summary", {}, el("span", { class: "label" }, facet.name), note, icon("down"));
  return { element: el("details", { open, "data-trait": facet.name }, summary, body), note, update };
}

function checklistOf({ name, type }) {
  const key = `trait.${name}`;
  const rows = new Map();
  const list = el("div", { class: "values", role: "group", "aria-label": name });
  const finder = el("input", {
    type: "search",
    placeholder: "Find a value",
    "aria-label": `Find in ${name}`,
    oninput: narrow,
  });
  const more = el("p", { class: "more" });

  function narrow() {
    const wanted = finder.value.trim().toLowerCase();
    for (const [value, row] of rows) row.hidden = !value.toLowerCase().includes(wanted);
  }

  function rowOf(value) {
    const onchange = ({ target }) =>
      edit((next) => (target.checked ? next.append(key, value) : next.delete(key, value)));
    const parts = [el("span", { class: "label" }, valueText(type, value) || "(empty)"), el("span", { class: "count" })];
    const share = el("span", { class: "share", title: "Share of the whole collection" });
    return el("label", { class: "value" }, el("input", { type: "checkbox", onchange }), parts, share);
  }

  function update({ values, distinct }, present, total, chosen) {
    const counts = new Map(present.map(({ value, count }) => [value, count]));
    const isComplete = present.length < values.length || distinct === values.length;
    const elements = values.map(({ value, count }) => {
      const row = rows.get(value) ?? rowOf(value);
      rows.set(value, row);
      const [box, , countLabel, share] = row.children;
      box.checked = chosen.has(key, value);
      countLabel.textContent = counts.has(value) || isComplete ? grouped(counts.get(value) ?? 0) : "";
      share.textContent = percent(count, total);
      row.classList.toggle("none", !counts.has(value));
      return withShare(row, count / total);
    });
    // While someone is in the list, rows keep their places even if their counts change.
    const isInUse = list.contains(document.activeElement) && elements.every((row) => row.parentNode === list);
    if (!isInUse) arrange(list, elements);
    finder.hidden = values.length <= SHORT_LIST;
    more.textContent =
      distinct > values.length ? `Search above for the other ${grouped(distinct - values.length)}.` : "";
    narrow();
  }
  return { body: el("div", { class: "body" }, finder, list, more), update };
}

function rangeOf({ name, type }) {
  const isDate = type === "date";
  const inputs = ["min", "max"].map((kind) => {
    // A range of days includes all of its last one.
    const seconds = (day) => String(Date.parse(day) / 1000 + (kind === "max" ? DAY - 1 : 0));
    const onchange = ({ target: { value } }) => put(`${kind}.${name}`, isDate && value !== "" ? seconds(value) : value);
    const label = `${name} ${kind === "min" ? "from" : "to"}`;
    return el("input", { type: isDate ? "date" : "number", step: "any", "aria-label": label, onchange });
  });
  const bars = el("div", { class: "histogram", "aria-hidden": "true" });

  function update(facet, present, total, chosen) {
    const [low, high] = ["min", "max"].map((kind, index) => {
      const [input, value] = [inputs[index], chosen.get(`${kind}.${name}`)];
      input.placeholder = facet[kind];
      if (document.activeElement !== input) input.value = value === null ? "" : isDate ? isoDay(value) || value : value;
      return value === null ? [-Infinity, Infinity][index] : Number(value);
    });
    // With only the commonest values, the shape would be wrong.
    bars.hidden = facet.distinct > facet.values.length;
    bars.replaceChildren(...histogram(facet, present, low, high));
  }
  const range = el("div", { class: `range ${type}` }, inputs[0], el("span", {}, "to"), inputs[1]);
  return { body: el("div", { class: "body" }, bars, range), update };
}

function histogram({ min, max, values }, present, low, high) {
  const span = max - min;
  const isWhole = values.every(({ value }) => !value.includes("."));
  const length = isWhole ? Math.min(span + 1, BARS) : BARS;
  const bins = Array.from({ length }, () => ({ count: 0, isChosen: false }));
  for (const { value, count } of present) {
    const bin = bins[Math.min(Math.floor(((value - min) / (span + Number(isWhole) || 1)) * length), length - 1)];
    if (bin === undefined) continue;
    bin.count += count;
    bin.isChosen ||= low <= value && value <= high;
  }
  const tallest = Math.max(1, ...bins.map(({ count }) => count));
  return bins.map(({ count, isChosen }) => withShare(el("span", { class: isChosen && "chosen" }), count / tallest));
}
