// Shows the sale, and what the visitor can do next.
import { phaseAt, phaseName, stageOf, STOPPED, type Stage } from "../../src/chain/drop/offer.js";
import { coinText } from "../../src/chain/drop/sale-errors.js";
import type { Phase } from "../../src/collection/drop/phases.js";
import { chainName, coinOf } from "../shared/chains.js";
import { byId, el, withShare } from "../shared/dom.js";
import { grouped, shortened } from "../shared/format.js";
import { nowOf } from "./chain.js";
import { sentence } from "./failures.js";
import { offerOf, type Visit } from "./visit.js";

/** What the main button does. */
export type Step = { kind: "connect" | "switch" | "none" } | { kind: "buy"; price: bigint; quantity: number };

const TITLES: Partial<Record<Stage, string>> = {
  preparing: "Opening soon",
  paused: "Paused",
  ended: "Sale ended",
  closed: "Sale closed",
  "sold out": "Sold out",
};
const NO_WALLET = "To buy, install a wallet in this browser, or open this page in your wallet's own app.";

/** A text that stays the same is not touched, so a screen reader does not repeat it and a selection lasts. */
export function say(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const dateOf = (time: number | string): string =>
  new Date(typeof time === "number" ? time * 1000 : time).toLocaleString(undefined, {
    dateStyle: "medium",
    timeStyle: "short",
  });

function spanOf(seconds: number): string {
  const [days, rest] = [Math.floor(seconds / 86_400), new Date(seconds * 1000).toISOString().slice(-13, -5)];
  return days > 0 ? `${grouped(days)}d ${rest}` : rest;
}

function fill(id: string, children: HTMLElement[]): void {
  const signature = (nodes: Iterable<Element>): string => [...nodes].map((node) => node.textContent).join("\n");
  if (signature(byId(id).children) !== signature(children)) byId(id).replaceChildren(...children);
}

/** `hasWallet`: the browser has one at all. */
export function showOffer(visit: Visit, hasWallet: boolean): Step {
  const { drop, sale, account } = visit;
  const phases: readonly Phase[] =
    sale?.phases ?? drop.phases.map((phase) => ({ ...phase, price: BigInt(phase.price) }));
  const terms = { paused: false, closed: false, reserveLeft: 0, left: drop.size, ...sale, phases, now: nowOf(sale) };
  const [stage, offer] = [stageOf(terms), offerOf(visit)];
  const isOver = ["ended", "closed", "sold out"].includes(stage);
  const index = isOver ? -1 : phaseAt(terms);
  const phase = phases[index];
  const coins = (wei: bigint): string => (wei === 0n ? "Free" : `${coinText(wei)} ${coinOf(drop.chainId)}`);

  say("stage", TITLES[stage] ?? phaseName(drop.phases, index));
  const [verb, moment] = phase && terms.now < phase.start ? ["Starts", phase.start] : ["Ends", phase?.end];
  say("countdown", moment === undefined ? "" : `${verb} in ${spanOf(moment - terms.now)}`);
  withShare(byId("meter"), sale ? 1 - sale.left / sale.size : 0).hidden = sale === undefined;
  const facts = {
    ...(phase && { Price: coins(phase.price) }),
    ...(sale === undefined && { Tokens: grouped(drop.size) }),
    ...(sale && {
      [isOver ? "Minted" : "Left"]: `${grouped(isOver ? sale.size - sale.left : sale.left)} of ${grouped(sale.size)}`,
    }),
    ...(offer && !isOver ? { "You can buy": grouped(offer.quantity) } : { Network: chainName(drop.chainId) }),
  };
  fill(
    "facts",
    Object.entries(facts).map(([term, value]) => el("div", {}, el("dt", {}, term), el("dd", {}, value))),
  );
  fill(
    "phases",
    phases.map(({ price, perWallet, isPublic, start, end }, at) =>
      el(
        "li",
        {},
        el("div", { class: "row" }, el("strong", {}, phaseName(drop.phases, at)), el("span", {}, coins(price))),
        el(
          "p",
          { class: "quiet" },
          `${isPublic ? "Anyone" : "Allowlist"}, ${grouped(perWallet)} each · ${dateOf(start)} to ${dateOf(end)}`,
        ),
      ),
    ),
  );
  [...byId("phases").children].forEach((item, at) => (item.ariaCurrent = at === index ? "step" : null));
  byId("account").hidden = account === undefined;
  byId("account").dataset.state = sale ? "live" : "degraded";
  say("account", shortened(account ?? ""));

  const reveal = sale?.isHidden ? "The reveal comes next, and will show here." : "The tokens are revealed.";
  const stopped = (STOPPED as Partial<Record<Stage, string>>)[stage];
  const reason = (offer?.reason ?? stopped)?.replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, dateOf);
  const hint = isOver && sale ? reveal : reason ? sentence(reason) : "";
  const show = (step: Step, label: string, text = hint): Step => {
    say("go", label);
    say("hint", text);
    byId("order").hidden = label === "";
    byId("stepper").hidden = step.kind !== "buy";
    return step;
  };
  if (!hasWallet) return show({ kind: "none" }, "", NO_WALLET);
  if (account === undefined) return show({ kind: "connect" }, "Connect wallet");
  if (visit.chainId !== drop.chainId) {
    const chain = chainName(drop.chainId);
    return show(
      { kind: "switch" },
      `Switch to ${chain}`,
      `Your wallet is on another network. This sale is on ${chain}.`,
    );
  }
  if (offer?.phase === undefined || offer.quantity === 0) return show({ kind: "none" }, isOver ? "" : "Buy");
  const { price } = offer.phase;
  const quantity = chosenQuantity(offer.quantity);
  const label = price === 0n ? `Mint ${quantity} for free` : `Buy ${quantity} for ${coins(price * BigInt(quantity))}`;
  return show({ kind: "buy", price, quantity }, label);
}

/** An empty field is left empty, since the visitor is typing. */
function chosenQuantity(most: number): number {
  const input = byId("quantity", HTMLInputElement);
  const quantity = Math.min(Math.max(Math.floor(input.valueAsNumber) || 1, 1), most);
  input.max = String(most);
  if (input.value !== "" && input.valueAsNumber !== quantity) input.valueAsNumber = quantity;
  return quantity;
}
