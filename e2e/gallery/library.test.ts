import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "chai";
import { openCollection } from "../../src/index.js";
import { bundlePage } from "../../test/support/bundle.js";
import { HOLDER } from "../../test/support/formats.js";
import { launchedOnNode } from "../../test/support/operating.js";
import { startBrowser, visit } from "./browser.js";
import { injectWallet } from "./wallet.js";

const PAGE =
  '<!doctype html><meta charset="utf-8"><p id="hero"></p><button>Speak</button><script type="module" src="/main.js"></script>';
const scriptFor = (address: string, url: string) => `
  import { JsonRpcProvider } from "ethers";
  import { openCollectionAt } from "traitkit/browser";
  const heroes = await openCollectionAt("${address}", new JsonRpcProvider("${url}"));
  const show = (hero) => (document.querySelector("#hero").textContent = [hero.Class, hero.Level, hero.Motto].join(" "));
  document.querySelector("button").onclick = async () =>
    (await openCollectionAt(heroes.address, window.ethereum)).set(7n, { Motto: "Épée" });
  let hero;
  for await (const page of heroes.follow({ pollMs: 100 })) {
    hero ??= await heroes.traits(7n);
    for (const event of page.events ?? []) if (event.type === "trait") hero[event.trait] = event.value;
    show(hero);
  }`;

describe("traitkit/browser in Chromium", () => {
  const rig = launchedOnNode();

  it("reads a token, sees a change arrive, and writes through the holder's wallet", async () => {
    const heroes = await openCollection(rig.dir, rig.node.wallet());
    await heroes.mint(HOLDER, 7n, { Class: "Ranger", Level: 3 });
    const script = await bundlePage(scriptFor(rig.address, rig.node.url));
    const server = createServer(({ url }, response) => {
      const [type, body] = url === "/main.js" ? ["text/javascript", script] : ["text/html", PAGE];
      response.setHeader("content-type", type).end(body);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const browser = await startBrowser();
    try {
      const tab = await visit(browser, "about:blank");
      await injectWallet(tab.page, rig.node, HOLDER, []);
      await tab.page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      await tab.shows("#hero", "Ranger 3");
      await heroes.adjust(7n, "Level", 2);
      await tab.shows("#hero", "Ranger 5");
      await tab.page.click("button");
      await tab.shows("#hero", "Ranger 5 Épée");
      expect(tab.troubles).to.deep.equal([]);
      expect(tab.requests.filter((url) => !url.startsWith("http://127.0.0.1:"))).to.deep.equal([]);
    } finally {
      await browser.close();
      server.close();
    }
  });
});
