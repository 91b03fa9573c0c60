import type { Change, CollectionSummary, Health } from "../../src/server/api-schemas.js";
import { chainName } from "./chains.js";
import { byId, el, showArt } from "./dom.js";
import { counted, grouped, shortened } from "./format.js";
import "./theme.js";

const STANDARDS = { erc721: "ERC-721", erc721a: "ERC-721A", erc1155: "ERC-1155" };
const TOAST_MS = 3500;
const EDITS = 'The folder has edits that are not on chain, so marketplaces do not show them. "nft launch" sends them.';

let hasEdits = false;
/** Null until the server has first been heard of. */
let lastHealth: Health | undefined | null = null;

/** Shows the answer of /collection. */
export function showCollection({
  name,
  description = "",
  tokens,
  holders,
  standard,
  chainId,
  frozen,
  unlaunchedEdits,
  sale,
}: CollectionSummary): void {
  hasEdits = unlaunchedEdits === true;
  if (lastHealth !== null) showHealth(lastHealth);
  byId("mint").hidden = sale === undefined;
  byId("name").textContent = name;
  byId("about").textContent = byId("about").title = description;
  byId("logo").hidden = tokens === 0;
  if (tokens > 0) showArt(byId("logo", HTMLImageElement), "collection");
  const figures = {
    Tokens: grouped(tokens),
    Holders: grouped(holders),
    Standard: STANDARDS[standard],
    Chain: chainName(chainId),
    ...(frozen && { Metadata: "Frozen" }),
  };
  byId("figures").replaceChildren(
    ...Object.entries(figures).map(([term, value]) => el("div", {}, el("dt", {}, term), el("dd", {}, value))),
  );
}

/** Shows the answer of /healthz, or with none that the server is out of reach. */
export function showHealth(health?: Health): void {
  lastHealth = health;
  const status = byId("status");
  const [state, label] =
    health === undefined
      ? ["offline", "Offline"]
      : health.status === "ok"
        ? hasEdits
          ? ["degraded", "Edits not on chain"]
          : ["live", "Live"]
        : ["degraded", health.node === "down" ? "Node down" : "Behind"];
  status.dataset.state = state;
  if (status.textContent !== label) status.textContent = label;
  status.title = health
    ? [`Block ${grouped(health.block)}.`, ...health.problems, ...(hasEdits ? [EDITS] : [])].join(" ")
    : "The server does not answer.";
}

let hiding: number | undefined;

export function announce({ ids }: Change): void {
  const toast = byId("toast");
  const what =
    ids === null
      ? "The collection"
      : ids.length === 1
        ? `Token ${shortened(ids[0] ?? "")}`
        : counted(ids.length, "token");
  toast.textContent = `${what} changed`;
  toast.classList.add("shown");
  clearTimeout(hiding);
  hiding = window.setTimeout(() => toast.classList.remove("shown"), TOAST_MS);
}
