import { arrange, byId, el, flash } from "../shared/dom.js";
import { counted, valueText } from "../shared/format.js";
import { say } from "./offer-view.js";
import type { OwnToken, OwnTokens } from "./own-tokens.js";

let cards = new Map<string, { look: string; card: HTMLElement }>();

/** The first of these pictures that loads. With none it takes itself out, and its frame shows a question mark. */
export function pictureOf(urls: readonly string[]): HTMLImageElement | undefined {
  const rest = [...urls];
  const image = el("img", { alt: "" });
  const next = (): void => (rest.length === 0 ? image.remove() : image.setAttribute("src", rest.shift() ?? ""));
  image.onerror = next;
  // Small pictures are pixel art, which smoothing would blur.
  image.onload = () => image.classList.toggle("pixels", image.naturalWidth <= 128);
  next();
  return urls.length === 0 ? undefined : image;
}

/** With nothing, hides the section. */
export function showTokens(own?: OwnTokens, isHidden = false): void {
  const { total = 0, tokens = [] } = own ?? {};
  byId("mine").hidden = total === 0;
  byId("show-more").hidden = tokens.length >= total;
  const state = isHidden ? "Nobody knows which art a token gets until the reveal, after the sale." : "";
  say("mine-note", total === 0 ? "" : `You have ${counted(total, "token")}. ${state}`);
  cards = new Map(
    tokens.map((token) => {
      const [look, old] = [JSON.stringify(token), cards.get(token.id)];
      const card = old?.look === look ? old.card : cardOf(token);
      if (old !== undefined && old.card !== card) flash(card);
      return [token.id, { look, card }];
    }),
  );
  arrange(
    byId("tokens"),
    [...cards.values()].map(({ card }) => card),
  );
}

function cardOf({ id, metadata: { name, attributes }, pictures }: OwnToken): HTMLElement {
  const traits = (Array.isArray(attributes) ? attributes : []).map(({ trait_type = "", value, display_type }) => {
    const text = valueText(typeof value === "boolean" ? "boolean" : display_type, String(value));
    return el("div", {}, el("dt", {}, trait_type), el("dd", {}, text));
  });
  const art = el("div", { class: "art" }, pictureOf(pictures));
  return el("li", { "data-id": id }, art, el("h3", {}, name || `#${id}`), el("dl", {}, traits));
}
