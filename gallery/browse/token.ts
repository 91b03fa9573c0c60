import type { CollectionSummary, Details, TraitDetails } from "../../src/server/api-schemas.js";
import { byId, el, flash, icon, isGiven, showArt, withShare, type Child } from "../shared/dom.js";
import { counted, grouped, nameOf, percent, shortened, textIn, valueText } from "../shared/format.js";
import { linkTo, query } from "./route.js";

type SetTrait = TraitDetails & { value: string };

const page = byId("token");
const picture = (): HTMLImageElement => el("img", { alt: "", referrerpolicy: "no-referrer" });
/** The token on the page. Its pictures are kept across a change, so that they do not blink. */
let current: { token: Details; text: string; image: HTMLImageElement; glow: HTMLImageElement } | undefined;

export function clearToken(): void {
  current = undefined;
  page.replaceChildren();
}

/** Shows the answer of /tokens/<id>/details. */
export function showToken(token: Details, collection: CollectionSummary): void {
  const before = current?.token;
  const text = JSON.stringify([token, collection, query().toString()]);
  if (current?.text === text) return;
  const { image = picture(), glow = picture() } = current ?? {};
  current = { token, text, image, glow };
  const name = nameOf(token);
  image.alt = name;
  glow.classList.add("glow");

  const { description } = token.metadata;
  const kicker = `${collection.name} · #${shortened(token.id)}`;
  const tiles = token.traits
    .filter((trait): trait is SetTrait => trait.value !== null)
    .map((trait) => {
      const tile = tileOf(trait, collection);
      if (before && before.traits.find((old) => old.name === trait.name)?.value !== trait.value) flash(tile);
      return tile;
    });
  const focused = focusable().findIndex((element) => element === document.activeElement);
  page.replaceChildren(
    backLink(),
    el("figure", {}, showArt(glow, token.id, token.stack), showArt(image, token.id, token.stack)),
    el(
      "div",
      { class: "facts" },
      el(
        "p",
        { class: "kicker" },
        kicker,
        token.frozen && el("span", { class: "rule locked" }, icon("lock"), "Frozen"),
      ),
      el("h2", { tabindex: -1 }, name),
      typeof description === "string" && el("p", { class: "description" }, description),
      token.stack === null &&
        el("p", { class: "description" }, "Some of this token's art or text could not be read from the chain."),
      tiles.length > 0 && [el("h3", {}, "Traits"), el("div", { class: "traits" }, tiles)],
      el("h3", {}, "On chain"),
      el("dl", { class: "record" }, recordOf(token, collection)),
    ),
  );
  document.title = `${name} · ${collection.name}`;
  (before ? focusable()[focused] : page.querySelector("h2"))?.focus({ preventScroll: true });
}

export function showTokenFailure(message: string): void {
  current = undefined;
  page.replaceChildren(backLink(), el("p", { class: "notice", role: "alert" }, message));
}

const focusable = (): HTMLElement[] => [...page.querySelectorAll<HTMLElement>("a, h2")];

const backLink = (): HTMLElement => el("a", { class: "back", href: linkTo(query()) }, icon("back"), "All tokens");

function tileOf(trait: SetTrait, { tokens, standard }: CollectionSummary): HTMLElement {
  const { name, traitType, type, value, displayType = "", max, count = 0 } = trait;
  // An ERC-1155 counts items, of which each may have many copies.
  const [only, have] = standard === "erc1155" ? ["No other item has this", "of items"] : ["Only this one", "have this"];
  const sign = displayType.startsWith("boost") && Number(value) > 0 ? "+" : "";
  const shown = `${sign}${valueText(type, value)}${displayType === "boost_percentage" ? "%" : ""}`;
  return el(
    "a",
    { class: "trait", "data-trait": name, href: linkTo([[`trait.${traitType}`, value]]) },
    el("span", { class: "heading" }, el("span", { class: "label" }, traitType), ruleOf(trait)),
    el("span", { class: "shown" }, el("b", {}, shown), max !== undefined && el("small", {}, ` of ${max}`)),
    max !== undefined && withShare(el("span", { class: "meter" }), Number(value) / Number(max)),
    el("span", { class: "rarity" }, count === 1 ? only : `${percent(count, tokens)} ${have}`),
  );
}

function ruleOf({ mutability, changesLeft = null, holderCanUpdate }: TraitDetails): Child {
  const rule = (kind: string, symbol: string, label: string, title: string): HTMLElement =>
    el("span", { class: `rule ${kind}`, title }, icon(symbol), label);
  if (mutability === "frozen") return rule("locked", "lock", "Frozen", "Frozen for good");
  if (mutability === "fixed") return rule("locked", "lock", "Fixed", "This value can never change");
  if (mutability === "limited") {
    const [label, title] =
      changesLeft === null
        ? ["Limited", "a limited number of times"]
        : [`${changesLeft} left`, counted(changesLeft, "more time")];
    return rule("", "clock", label, `Can change ${title}`);
  }
  return holderCanUpdate && rule("", "pen", "Holder", "The holder may change this");
}

function recordOf(token: Details, collection: CollectionSummary): HTMLElement[] {
  const { id, owner, supply, cap, holders, holderCount, blueprint, data } = token;
  const account = (address: string): HTMLElement =>
    el("a", { class: "code", href: linkTo({ owner: address }) }, address);
  const code = (text: string): HTMLElement => el("span", { class: "code" }, text);
  const quiet = (text: string): HTMLElement => el("span", { class: "quiet" }, text);
  const bytes = (hex: string | null): HTMLElement => {
    if (hex === null) return quiet("Could not be read from the node");
    return el("span", { class: "code", title: hex }, textIn(hex) ?? hex);
  };
  const shares = holders.map(({ address, amount }) =>
    el("li", {}, account(address), quiet(`×${grouped(BigInt(amount))}`)),
  );
  const others = holderCount > holders.length && quiet(`and ${grouped(holderCount - holders.length)} more`);
  const held = holderCount === 0 ? quiet("Nobody has a copy") : el("ul", {}, shares);
  const link = (route: string, label: string): HTMLElement => el("a", { href: route }, label);
  const facts: ([term: string, ...content: Child[]] | false)[] = [
    owner === null ? ["Holders", held, others] : ["Owner", account(owner)],
    collection.standard === "erc1155" && ["Supply", grouped(BigInt(supply))],
    cap !== undefined && ["Cap", grouped(BigInt(cap))],
    ["Token id", code(id)],
    ["Contract", code(collection.address)],
    blueprint !== "0x" && ["Blueprint", bytes(blueprint)],
    !/^0x0+$/.test(data ?? "") && ["Data", bytes(data)],
    ["JSON", link(`tokens/${id}`, "Marketplace form"), quiet(" · "), link(`imx/${id}`, "Flat form")],
  ];
  return facts
    .filter(isGiven)
    .map(([term, ...content]) => el("div", { "data-fact": term }, el("dt", {}, term), el("dd", {}, content)));
}
