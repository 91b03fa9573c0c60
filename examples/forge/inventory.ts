import { openCollectionAt, type WalletProvider } from "traitkit/browser";
import type { ForgeTraits } from "./ForgeTraits.js";

declare const ethereum: WalletProvider;

const query = new URLSearchParams(location.search);
const items = await openCollectionAt<ForgeTraits>(query.get("items") ?? "", ethereum);

async function draw(): Promise<void> {
  const balances = await items.balancesOf(query.get("player") ?? "", { firstId: 1n, lastId: 5n });
  const held = [...balances].filter(([, copies]) => copies > 0n);
  const rows = held.map(async ([id, copies]) => {
    const [{ name }, { Power, XP }] = await Promise.all([items.json(id), items.traits(id)]);
    const textContent = `${copies} × ${name} (${XP === undefined ? `power ${Power}` : `${XP} XP`})`;
    return Object.assign(document.createElement("li"), { textContent });
  });
  document.querySelector("ul")?.replaceChildren(...(await Promise.all(rows)));
}

// The first drawing comes after the following has begun, so that no change falls between the two.
let isDrawn = false;
for await (const page of items.follow()) {
  if (page.type === "down" || (isDrawn && page.type === "events" && page.events.length === 0)) continue;
  await draw();
  isDrawn = true;
}
