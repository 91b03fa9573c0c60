import { el, flash, icon, showArt } from "./dom.js";
import { grouped, nameOf, valueText } from "./format.js";
import { linkTo, query } from "./route.js";

const MOST_VALUES = 4;

/** A place in the grid, which is blank until `fillCard` gives it a token. */
export function emptyCard() {
  const image = el("img", { alt: "", loading: "lazy", decoding: "async", referrerpolicy: "no-referrer" });
  const art = el("span", { class: "art" }, image, el("span", { class: "badges" }));
  return el("li", {}, el("a", { class: "card" }, art, el("span", { class: "title" }), el("span", { class: "line" })));
}

export function fillCard(cell, token) {
  const before = cell.token;
  if (token === undefined || token === before) return;
  cell.token = token;
  const card = cell.firstChild;
  const [art, title, line] = card.children;
  const isSame = before?.id === token.id;
  if (isSame && before.stack !== token.stack) flash(card);
  // A browser shows the old picture until the new one has loaded, which is right only for the same token.
  if (!isSame) art.firstChild.removeAttribute("src");
  if (!isSame) delete art.firstChild.dataset.source;

  const isStack = token.stackSize > 1;
  const kept = [...query()].filter(([name]) => !isStack || name !== "stacks");
  card.href = linkTo([...kept, isStack ? ["stack", token.stack] : ["token", token.id]]);
  card.dataset.id = token.id;
  showArt(art.firstChild, token.id, token.stack);
  const badge = (...content) => el("span", { class: "badge" }, ...content);
  art.lastChild.replaceChildren(
    ...[
      isStack && badge(icon("stack"), `${grouped(token.stackSize)} alike`),
      token.supply !== "1" && badge(`×${grouped(BigInt(token.supply))}`),
      token.frozen && badge(icon("lock"), "Frozen"),
    ].filter(Boolean),
  );
  title.textContent = nameOf(token);
  line.replaceChildren(...summaryOf(token).map((text) => el("span", {}, text)));
}

/** The first few values, or the one by which the grid is sorted. */
function summaryOf({ metadata }) {
  const attributes = Array.isArray(metadata.attributes) ? metadata.attributes : [];
  const sortedBy = /^-?trait\.(.*)/s.exec(query().get("sort") ?? "")?.[1];
  const first = attributes.filter(({ trait_type }) => trait_type !== undefined && trait_type === sortedBy);
  const others = attributes.filter((attribute) => !first.includes(attribute) && attribute.value !== false);
  return [...first, ...others]
    .filter(({ value }) => !String(metadata.name).startsWith(`${value} `))
    .slice(0, MOST_VALUES)
    .map(({ trait_type: name = "", value, display_type: display }) => {
      if (typeof value === "boolean") return value ? name : `Not ${name}`;
      return /^-?[\d.]+$/.test(value) ? `${name} ${valueText(display, value)}` : value;
    });
}
