import { merged } from "../shared/api.js";
import { chainName } from "../shared/chains.js";
import { byId, el } from "../shared/dom.js";
import { withStorage } from "../shared/theme.js";
import { explain } from "./failures.js";
import { say, showOffer, type Step } from "./offer-view.js";
import { servedTokens, walletTokens } from "./own-tokens.js";
import { buy, switchChain } from "./purchase.js";
import { picturesAt, readDrop } from "./site.js";
import { pictureOf, showTokens } from "./token-cards.js";
import { readVisit, type Visit } from "./visit.js";
import { ask, discoverWallets, wallets, watch, type Wallet } from "./wallet.js";

const POLL_MS = 2000;
const TOKENS_A_PAGE = 20;
const WALLET_KEY = "traitkit-wallet";

let visit: Visit;
let wallet: Wallet | undefined;
let step: Step = { kind: "none" };
let isBusy = false;
let tokensShown = TOKENS_A_PAGE;

function show(): void {
  step = showOffer(visit, wallets().length > 0);
  // Not `disabled`, which would take the keyboard's focus away.
  byId("go").ariaDisabled = String(isBusy || step.kind === "none");
}

function tell(text: string, tone: "busy" | "good" | "bad" | "unread"): void {
  byId("outcome").dataset.tone = tone;
  say("outcome", text);
}

const refresh = merged(async () => {
  const asked = wallet;
  if (asked === undefined) return show();
  const isUnread = byId("outcome").dataset.tone === "unread";
  try {
    const next = await readVisit(asked.provider, visit);
    if (asked !== wallet) return;
    const isAnother = next.account !== visit.account || next.chainId !== visit.chainId;
    if (isAnother) showTokens();
    if (isUnread || (isAnother && !isBusy)) tell("", "busy");
    visit = next;
    void refreshTokens();
  } catch (error) {
    if (isUnread || byId("outcome").textContent === "")
      tell(`The sale cannot be read just now. ${explain(error)}`, "unread");
  }
  show();
});

const refreshTokens = merged(async () => {
  const { drop, sale, account } = visit;
  if (wallet === undefined || sale === undefined || account === undefined) return;
  const reading = drop.isServed
    ? servedTokens(account, tokensShown)
    : walletTokens(wallet.provider, drop, sale, account, tokensShown);
  const own = await reading.catch(() => undefined);
  if (account !== visit.account || visit.sale === undefined) return;
  if (own !== undefined) return showTokens(own, sale.isHidden);
  byId("mine").hidden = false;
  say("mine-note", "Your tokens cannot be read just now. The page keeps trying.");
});

function use(chosen: Wallet): void {
  wallet = chosen;
  watch(chosen.provider, () => void refresh());
}

/** The wallet of the last visit, or the only one, can read the chain before the visitor connects. */
function useLikelyWallet(): void {
  if (visit.account !== undefined) return;
  const all = wallets();
  let likely = all.length === 1 ? all[0] : undefined;
  withStorage((storage) => (likely ??= all.find(({ id }) => id === storage.getItem(WALLET_KEY))));
  if (likely !== undefined && likely.provider !== wallet?.provider) use(likely);
}

/** Runs one request to the wallet at a time, and tells how it went. */
async function attempt(work: () => Promise<string> | Promise<void>): Promise<void> {
  if (isBusy) return;
  isBusy = true;
  tell("", "busy");
  show();
  await work().then(
    (done) => tell(done ?? "", "good"),
    (error: unknown) => tell(explain(error), "bad"),
  );
  await refresh();
  isBusy = false;
  show();
}

function connect(chosen: Wallet): void {
  byId("wallets").replaceChildren();
  byId("go").focus();
  void attempt(async () => {
    await ask(chosen.provider, "eth_requestAccounts");
    withStorage((storage) => storage.setItem(WALLET_KEY, chosen.id));
    use(chosen);
  });
}

function chooseWallet(): void {
  const [first, ...others] = wallets();
  if (first !== undefined && others.length === 0) return connect(first);
  const buttons = wallets().map((one) =>
    el(
      "button",
      { type: "button", class: "button", onclick: () => connect(one) },
      one.icon && el("img", { src: one.icon, alt: "" }),
      one.name,
    ),
  );
  byId("wallets").replaceChildren(...buttons);
  buttons[0]?.focus();
}

function takeStep(): void {
  const [taken, provider] = [step, wallet?.provider];
  if (taken.kind === "connect") return chooseWallet();
  if (provider === undefined) return;
  if (taken.kind === "switch") void attempt(() => switchChain(provider, visit.drop.chainId));
  if (taken.kind === "buy")
    void attempt(() => buy(provider, visit, taken.price, taken.quantity, (text) => tell(text, "busy")));
}

function start(drop: Visit["drop"]): void {
  visit = { drop };
  document.title = `Mint ${drop.name}`;
  say("name", drop.name);
  say("about", drop.description ?? "");
  say("contracts", `Network: ${chainName(drop.chainId)}\nCollection: ${drop.token}\nSale: ${drop.sale}`);
  const covers = picturesAt(drop, drop.cover);
  byId("cover").append(pictureOf(covers) ?? "");
  if (covers[0] !== undefined) byId("favicon", HTMLLinkElement).href = covers[0];
  byId("gallery").hidden = !drop.isServed;
  byId("page").hidden = false;

  const quantity = byId("quantity", HTMLInputElement);
  byId("fewer").onclick = () => (quantity.stepDown(), show());
  byId("more").onclick = () => (quantity.stepUp(), show());
  quantity.oninput = show;
  byId("order").onsubmit = (event) => (event.preventDefault(), takeStep());
  byId("show-more").onclick = () => ((tokensShown += TOKENS_A_PAGE), void refreshTokens());

  function poll(): void {
    useLikelyWallet();
    if (!document.hidden) void refresh();
  }
  discoverWallets(poll);
  document.addEventListener("visibilitychange", poll);
  setInterval(poll, POLL_MS);
  setInterval(show, 1000);
  show();
  poll();
}

readDrop().then(start, (error: unknown) => {
  byId("fault").hidden = false;
  say("fault", explain(error));
});
