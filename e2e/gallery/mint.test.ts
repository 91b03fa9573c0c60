import { once } from "node:events";
import { appendFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, join } from "node:path";
import { expect } from "chai";
import { parseEther } from "ethers";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { termsOf } from "../../src/collection/drop/phases.js";
import { mediaTypeOf } from "../../src/export/media.js";
import { serve } from "../../src/server/index.js";
import { launchEggs, type EggOptions, type Eggs } from "../../test/support/egg-drop.js";
import { scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../../test/support/node.js";
import { startBrowser, visit } from "./browser.js";
import { injectWallet } from "./wallet.js";

const PHONE = { viewport: { width: 375, height: 740 }, colorScheme: "dark" } as const;

describe("the mint page in Chromium", () => {
  let browser: Browser;
  let node: TestNode;
  let eggs: Eggs;
  let tab: Awaited<ReturnType<typeof visit>>;
  let stop: () => unknown;

  before(async () => (browser = await startBrowser()));
  beforeEach(async () => (node = await startNode()));
  afterEach(async () => {
    await tab.page.close();
    await stop();
    await node.close();
    expect(tab.troubles).to.deep.equal([]);
  });
  after(() => browser.close());

  const hosts = {
    async served() {
      const server = await serve({ ...eggs, provider: node.provider }, { host: "127.0.0.1", port: 0, pollMs: 200 });
      stop = server.close;
      return `${server.url}/mint`;
    },
    /** Under a path, as on an IPFS gateway. */
    async static() {
      const out = join(scratchDir(), "site");
      await nft("export", { dir: eggs.dir, format: "site", out }, await runtimeOn(node.url));
      const server = createServer(({ url = "" }, response) => {
        const name = url.endsWith("/") ? "index.html" : basename(url);
        readFile(join(out, url.startsWith("/ipfs/site/") ? name : "none")).then(
          (bytes) => response.setHeader("content-type", mediaTypeOf(name)!).end(bytes),
          () => response.writeHead(404).end(),
        );
      }).listen(0, "127.0.0.1");
      await once(server, "listening");
      stop = () => server.close();
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}/ipfs/site/`;
    },
  };

  async function open(
    host: keyof typeof hosts,
    options: EggOptions & { names?: string[]; screen?: BrowserContextOptions } = {},
  ) {
    eggs = await launchEggs(node, options);
    const url = await hosts[host]();
    tab = await visit(browser, url, options.screen);
    await tab.shows("#hint", "install a wallet");
    const wallet = await injectWallet(tab.page, node, eggs.accounts[1]!.address, options.names);
    await tab.page.reload();
    return { ...tab, url, wallet };
  }
  const press = (name: string) => tab.page.getByRole("button", { name, disabled: false }).click();
  /** With SCREENSHOTS set to a folder, leaves a picture there for a person to look at. */
  const shoot = (name: string) =>
    process.env.SCREENSHOTS &&
    tab.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

  for (const [host, screen] of [
    ["served", {}],
    ["static", PHONE],
  ] as const) {
    it(`${host}: connects, switches chain, buys by keyboard, and sees the reveal arrive`, async () => {
      const { page, shows, picture, requests, url, wallet } = await open(host, { screen });
      await shows("#facts", "24 of 24");
      await shows("#countdown", /Ends in (23:5|1d)/);
      await picture("#cover img");
      wallet.chainId = "0x1";
      await press("Connect wallet");
      await press("Switch to Local");
      await shows("#facts", "You can buy2");
      await page.getByRole("button", { name: "One more" }).press("Enter");
      await shows("#go[aria-disabled=false]", "Buy 2 for 0.02 ETH");
      await page.keyboard.press("Tab");
      await page.keyboard.press("Enter");
      await shows("#outcome:not([data-tone=busy])", /./);
      expect(await page.locator("#outcome").textContent()).to.equal("You bought 2 tokens.");
      await shows("#hint", "has bought its limit of 2 tokens");
      await shows('[data-id="2"]', "Egg #2");
      await picture('[data-id="1"] img');
      expect(await node.provider.getBalance(eggs.sale)).to.equal(parseEther("0.02"));
      await shoot(`${host}-before`);

      await eggs.sale.close();
      await shows("#hint", "The reveal comes next");
      await eggs.reveal();
      for (const id of [1, 2]) {
        const row = await eggs.rowOf(id);
        await shows(`[data-id="${id}"]`, new RegExp(`Bird #${id}.*Row${row}$`));
        const source = new URL(await picture(`[data-id="${id}"] img`), url);
        expect(await (await fetch(source)).text()).to.include(`>${row}</text>`);
      }
      await shows("#hint", "The tokens are revealed.");
      await shoot(`${host}-after`);
      expect(await page.evaluate("document.documentElement.scrollWidth <= innerWidth")).to.equal(true);
      expect(requests.filter((request) => !request.startsWith(new URL(url).origin))).to.deep.equal([]);
      if (host === "static") return;
      await page.getByRole("link", { name: "Gallery" }).click();
      await shows('.card[data-id="2"]', "Bird #2");
      await page.getByRole("link", { name: "Mint", exact: true }).click();
      await shows("#stage", "Sale closed");
    });
  }

  it("says why a purchase fails, and follows the wallet and the folder", async () => {
    const { shows, wallet } = await open("served", { size: 6, names: [], screen: { colorScheme: "dark" } });
    const [, friend, other, stranger] = eggs.accounts.map(({ address }) => address);
    async function fails(words: string, inWallet: () => unknown) {
      wallet.before = ({ method }) => method === "eth_sendTransaction" && inWallet();
      await press("Buy 1");
      await shows("#outcome[data-tone=bad]", words);
    }
    await press("Connect wallet");
    await fails("You rejected the request", () => Promise.reject({ code: 4001, message: "User denied" }));
    await shoot("failure");
    await fails("on another network", () => ((wallet.chainId = "0x1"), Promise.reject({ code: -32602 })));
    wallet.before = ({ method }) => method.startsWith("wallet_") && Promise.reject({ code: 4902 });
    await press("Switch to");
    await shows("#outcome", "Add the network with chain id 31337");
    await wallet.change({ chainId: "0x7a69" });
    await fails("the sale is paused", () => eggs.sale.setPaused(true));
    await shows("#stage", "Paused");
    await eggs.sale.setPaused(false);
    const [first, second] = (await eggs.sale.phases()).map(termsOf);
    await fails("The price has changed", () =>
      eggs.sale.setPhases([{ ...first!, price: parseEther("0.015") }, second!]),
    );
    await shows("#go", "0.015 ETH");
    await node.rpc("hardhat_setBalance", friend, "0x1");
    await fails("does not have enough funds", () => undefined);

    await wallet.change({ account: stranger });
    await shows("#hint", "is not on the allowlist");
    await wallet.change({ account: other });
    await shows("#facts", "You can buy5");
    await eggs.sale.setPhases([{ ...first!, allowlist: `0x${"11".repeat(32)}` }, second!]);
    await shows("#hint", "is not the one on chain");
    appendFileSync(join(eggs.dir, "friends.csv"), `${stranger},3\n`);
    await nft("launch", { dir: eggs.dir }, await runtimeOn(node.url));
    await wallet.change({ account: stranger });
    await shows("#facts", "You can buy3");

    await eggs.goPublic();
    await shows("#go", "0.02 ETH");
    await fails("every token is sold", () => eggs.buy(4, 6));
    await shows("#stage", "Sold out");
  });

  it("keeps text as text, offers each wallet, and finds tokens among many with no logs", async () => {
    const markup = '<img src=x onerror="alert(1)">';
    const config = { description: markup, templates: { name: `${markup} {id}` } };
    const { page, shows, wallet } = await open("static", {
      size: 600,
      reveal: "none",
      config,
      names: ["Pocket", markup],
    });
    const [, me, other] = eggs.accounts;
    await eggs.goPublic();
    for (const [account, quantity] of [
      [1, 3],
      [2, 540],
      [1, 1],
    ] as const)
      await eggs.buy(account, quantity);
    await eggs.token.connect(me).burn(2);
    await eggs.token.connect(other).transferFrom(other!, me!, 300);
    await press("Connect wallet");
    await press(markup);
    await shows("#about", markup);
    await shows('[data-id="300"] h3', `${markup} 300`);
    const ids = () =>
      page.locator("#tokens li").evaluateAll((cards) => cards.map((card) => card.getAttribute("data-id")));
    expect(await ids()).to.deep.equal(["544", "300", "3", "1"]);
    const hasNoTarget = ({ method, params }: (typeof wallet.calls)[number]) =>
      method === "eth_call" && !("to" in (params![0] as object));
    expect(wallet.calls.filter(hasNoTarget).length).to.be.within(3, 12);
    expect(await page.locator("img[onerror], img[src^=https]").count()).to.equal(0);

    wallet.before = (call) => hasNoTarget(call) && Promise.reject({ code: -32602, message: "to is required" });
    await eggs.token.connect(me).transferFrom(me!, other!, 300);
    await shows("#mine-note", "You have 3 tokens");
    expect(await ids()).to.deep.equal(["544", "3", "1"]);
  });
});
