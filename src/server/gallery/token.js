import { byId, el, flash, icon, showArt, withShare } from "./dom.js";
import { counted, grouped, nameOf, percent, shortened, textIn, valueText } from "./format.js";
import { linkTo, query } from "./route.js";

const page = byId("token");
const picture = () => el("img", { alt: "", referrerpolicy: "no-referrer" });
/** The token on the page. Its pictures are kept across a change, so that they do not blink. */
let current;

export function clearToken() {
  current = undefined;
  page.replaceChildren();
}

/** Shows the answer of /tokens/<id>/details. */
export function showToken(token, collection) {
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
    .filter(({ value }) => value !== null)
    .map((trait) => {
      const tile = tileOf(trait, collection.tokens);
      if (before && before.traits.find((old) => old.name === trait.name)?.value !== trait.value) flash(tile);
      return tile;
    });
  const focused = [...page.querySelectorAll("a, h2")].indexOf(document.activeElement);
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
  (before ? page.querySelectorAll("a, h2")[focused] : page.querySelector("h2"))?.focus({ preventScroll: true });
}

export function showTokenFailure(message) {
  current = undefined;
  page.replaceChildren(backLink(), el("p", { class: "notice", role: "alert" }, message));
}

const backLink = () => el("a", { class: "back", href: linkTo(query()) }, icon("back"), "All tokens");

function tileOf({ name, traitType, type, value, displayType = "", max, count, ...rules }, total) {
  const sign = displayType.startsWith("boost") && value > 0 ? "+" : "";
  const shown = `${sign}${valueText(type, value)}${displayType === "boost_percentage" ? "%" : ""}`;
  return el(
    "a",
    { class: "trait", "data-trait": name, href: linkTo([[`trait.${traitType}`, value]]) },
    el("span", { class: "heading" }, el("span", { class: "label" }, traitType), ruleOf(rules)),
    el("span", { class: "shown" }, el("b", {}, shown), max !== undefined && el("small", {}, ` of ${max}`)),
    max !== undefined && withShare(el("span", { class: "meter" }), value / max),
    el("span", { class: "rarity" }, count === 1 ? "Only this one" : `${percent(count, total)} have this`),
  );
}

function ruleOf({ mutability, changesLeft, holderCanUpdate }) {
  const rule = (kind, symbol, label, title) => el("span", { class: `rule ${kind}`, title }, icon(symbol), label);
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

function recordOf({ id, owner, supply, holders, holderCount, blueprint, data }, collection) {
  const account = (address) => el("a", { class: "code", href: linkTo({ owner: address }) }, address);
  const code = (text) => el("span", { class: "code" }, text);
  const quiet = (text) => el("span", { class: "quiet" }, text);
  const bytes = (hex, empty) => {
    if (hex === null) return quiet("Could not be read from the node");
    return empty.test(hex) ? quiet("None") : el("span", { class: "code", title: hex }, textIn(hex) ?? hex);
  };
  const shares = holders.map(({ address, amount }) =>
    el("li", {}, account(address), quiet(`×${grouped(BigInt(amount))}`)),
  );
  const others = holderCount > holders.length && quiet(`and ${grouped(holderCount - holders.length)} more`);
  const link = (route, label) => el("a", { href: route }, label);
  return [
    owner === null ? ["Holders", el("ul", {}, shares), others] : ["Owner", account(owner)],
    collection.standard === "erc1155" && ["Supply", grouped(BigInt(supply))],
    ["Token id", code(id)],
    ["Contract", code(collection.address)],
    ["Blueprint", bytes(blueprint, /^0x$/)],
    ["Data", bytes(data, /^0x0+$/)],
    ["JSON", link(`tokens/${id}`, "Marketplace form"), quiet(" · "), link(`imx/${id}`, "Flat form")],
  ]
    .filter(Boolean)
    .map(([term, ...content]) => el("div", { "data-fact": term }, el("dt", {}, term), el("dd", {}, content)));
}
