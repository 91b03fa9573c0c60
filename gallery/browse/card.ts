import type { ListedToken } from "../../src/server/api-schemas.js";
import { el, flash, icon, isGiven, showArt, type Child } from "../shared/dom.js";
import { grouped, nameOf, valueText } from "../shared/format.js";
import { linkTo, query } from "./route.js";

const MOST_VALUES = 4;

/** A place in the grid, which is blank until `fillCard` gives it a token. */
export interface Card {
  cell: HTMLLIElement;
  link: HTMLAnchorElement;
  image: HTMLImageElement;
  badges: HTMLElement;
  title: HTMLElement;
  line: HTMLElement;
  token?: ListedToken;
}

export function emptyCard(): Card {
  const image = el("img", { alt: "", loading: "lazy", decoding: "async", referrerpolicy: "no-referrer" });
  const badges = el("span", { class: "badges" });
  const title = el("span", { class: "title" });
  const line = el("span", { class: "line" });
  const link = el("a", { class: "card" }, el("span", { class: "art" }, image, badges), title, line);
  return { cell: el("li", {}, link), link, image, badges, title, line };
}

export function fillCard(card: Card, token: ListedToken | undefined): void {
  const { link, image, badges, title, line, token: before } = card;
  if (token === undefined || token === before) return;
  card.token = token;
  const isSame = before?.id === token.id;
  if (isSame && before.stack !== token.stack) flash(link);
  // A browser shows the old picture until the new one has loaded, which is right only for the same token.
  if (!isSame) image.removeAttribute("src");
  if (!isSame) delete image.dataset.source;

  const { stack, stackSize = 1 } = token;
  const isStack = stack !== null && stackSize > 1;
  const kept = [...query()].filter(([name]) => !isStack || name !== "stacks");
  link.href = linkTo([...kept, isStack ? ["stack", stack] : ["token", token.id]]);
  link.dataset.id = token.id;
  showArt(image, token.id, stack);
  const badge = (...content: Child[]): HTMLElement => el("span", { class: "badge" }, ...content);
  badges.replaceChildren(
    ...[
      isStack && badge(icon("stack"), `${grouped(stackSize)} alike`),
      token.supply !== "1" && badge(token.supply === "0" ? "No copies" : `×${grouped(BigInt(token.supply))}`),
      token.frozen && badge(icon("lock"), "Frozen"),
    ].filter(isGiven),
  );
  title.textContent = nameOf(token);
  line.replaceChildren(...summaryOf(token).map((text) => el("span", {}, text)));
}

/** The first few values, or the one by which the grid is sorted. */
function summaryOf({ metadata }: ListedToken): string[] {
  const attributes = Array.isArray(metadata.attributes) ? metadata.attributes : [];
  const sortedBy = /^-?trait\.(.*)/s.exec(query().get("sort") ?? "")?.[1];
  const first = attributes.filter(({ trait_type }) => trait_type !== undefined && trait_type === sortedBy);
  const others = attributes.filter((attribute) => !first.includes(attribute) && attribute.value !== false);
  return [...first, ...others]
    .filter(({ value }) => !String(metadata.name).startsWith(`${value} `))
    .slice(0, MOST_VALUES)
    .map(({ trait_type: name = "", value, display_type: display }) => {
      if (typeof value === "boolean") return value ? name : `Not ${name}`;
      // A renderer of the user's own may give a null.
      const text = String(value ?? "");
      return /^-?[\d.]+$/.test(text) ? `${name} ${valueText(display, text)}` : text;
    });
}
