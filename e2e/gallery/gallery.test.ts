import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "chai";
import { toUtf8Bytes } from "ethers";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { heroesFolder, PNG, served, until, type Served } from "../../test/server/rig.js";
import { folderOf } from "../../test/support/folder.js";
import { HOLDER, listOf } from "../../test/support/formats.js";
import { newChain } from "../../test/support/launch.js";
import { startBrowser, visit } from "./browser.js";

describe("the gallery in Chromium", () => {
  let browser: Browser;
  let chain: Awaited<ReturnType<typeof newChain>>;
  let heroes: Served;
  let tab: Awaited<ReturnType<typeof visit>>;
  const servers: Served[] = [];
  const start = async (dir: string) => servers[servers.push(await served(dir, chain.signer, { pollMs: 200 })) - 1]!;
  const open = async (url: string, options?: BrowserContextOptions) => (tab = await visit(browser, url, options));

  before(async () => {
    [browser, chain] = await Promise.all([startBrowser(), newChain()]);
    heroes = await start(await heroesFolder());
  });
  afterEach(async () => {
    await tab.page.close();
    expect(tab.troubles).to.deep.equal([]);
  });
  after(async () => {
    await Promise.all([browser.close(), ...servers.map((server) => server.close())]);
    await chain.close();
  });

  it("opens from the bare command, asks no other host, and says so when the command ends", async () => {
    const args = ["node_modules/hardhat/dist/src/cli.js", "nft", "serve", "examples/heroes", "--port", "0", "--json"];
    const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "ignore"] });
    try {
      const { url, tokens } = JSON.parse(String(await once(child.stdout, "data")));
      expect([new URL(url).hostname, tokens]).to.deep.equal(["127.0.0.1", 48]);
      const { shows, picture, requests } = await open(url);
      await shows("#total", "48 tokens");
      await shows("#status", "Live");
      await picture('.card[data-id="1"] img');
      expect(requests.filter((request) => !request.startsWith(url))).to.deep.equal([]);

      child.kill("SIGTERM");
      expect(await once(child, "exit")).to.deep.equal([0, null]);
      await shows("#status", "Offline");
    } finally {
      child.kill("SIGKILL");
    }
  });

  it("filters by label and range, with counts, in an address that can be shared", async () => {
    const { page, shows } = await open(heroes.url);
    await shows('[data-trait="Class"] .value', "Mage1225%");
    await page.getByRole("checkbox", { name: "Mage" }).check();
    await shows("#total", "12 tokens");
    await page.getByLabel("Level from", { exact: true }).fill("30");
    await page.keyboard.press("Enter");
    const ids = await heroes.ids("trait.Class=Mage&min.Level=30");
    expect(ids.length).to.be.within(2, 11);
    await shows('[data-trait="Class"] .value', `Mage${ids.length}25%`);

    await page.reload();
    await shows("#total", `${ids.length} tokens`);
    expect(await page.locator(".card .title").allTextContents()).to.deep.equal(ids.map((id: string) => `Mage #${id}`));
    await page.getByRole("button", { name: "Remove the filter Level from 30" }).click();
    await shows("#total", "12 tokens");
    await page.getByRole("searchbox", { name: "Search" }).fill("nobody");
    await shows("#notice", "No tokens match.");
  });

  it("opens a token with its owner, blueprint and locks, and says when there is none", async () => {
    await heroes.erc721.mintFor(HOLDER, 1, toUtf8Bytes("{99}:{Mage,Fire,12,3.5}"));
    const { page, shows, card } = await open(`${heroes.url}/?sort=-id`);
    await card(99).click();
    await shows("h2", "Mage #99");
    await shows('[data-fact="Owner"]', HOLDER);
    await shows('[data-fact="Blueprint"]', "Mage,Fire,12,3.5");
    await shows('.trait[data-trait="Class"] .locked', "Fixed");
    await shows('.trait[data-trait="Element"]', "2 left");
    expect(await page.locator('.trait[data-trait="Level"] .locked').count()).to.equal(0);

    await heroes.erc721.freezeTokens([99]);
    await shows('.trait[data-trait="Level"] .locked', "Frozen");
    await heroes.erc721.connect(chain.accounts[1]).burn(99);
    await shows("#token", "Token 99 does not exist.");
    await page.goBack();
    await shows("#total", "48 tokens");
  });

  it("shows a change as it arrives, in the grid and on the token's page", async () => {
    const { shows, picture, card } = await open(heroes.url);
    const before = await picture('.card[data-id="2"] img');
    await shows("#status", "Live");
    await heroes.set(2, "Weapon", 5);
    await heroes.set(2, "Level", 77);
    await shows('.card[data-id="2"]', "Level 77");
    await shows("#toast", "Token 2 changed");
    expect(await picture('.card[data-id="2"] img')).to.not.equal(before);

    await card(2).click();
    await shows('.trait[data-trait="Level"]', "77 of 99");
    await heroes.set(2, "Level", 78);
    await shows('.trait[data-trait="Level"]', "78 of 99");
    await shows(".description", "A level 78 Ranger");
  });

  it("shows markup as text, an SVG as a picture that does nothing, and other hosts' art without a referrer", async () => {
    const asked: { url?: string; headers: IncomingHttpHeaders }[] = [];
    const host = createServer(
      ({ url, headers }, response) => (asked.push({ url, headers }), response.end(url === "/2.png" ? PNG : "")),
    );
    await once(host.listen(0, "127.0.0.1"), "listening").then(() => host.unref());
    const other = `http://127.0.0.1:${(host.address() as AddressInfo).port}`;
    const markup = `<img src="${other}/markup" onerror="alert(1)"></script><b>bold</b>`;
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200" onload="alert(2)">' +
      `<script>document.documentElement.id = "ran"</script><image href="${other}/svg" width="9" height="9"/></svg>`;
    const api = await start(
      await folderOf({
        config: { name: markup, description: markup },
        traits: { [markup]: listOf([markup]), Gold: { dataType: { type: "decimal", maxValue: 10n ** 20n } } },
        tokens: [
          { id: 1, name: markup, description: markup, image: "", image_data: svg, traits: { [markup]: markup } },
          { id: 2, image: `${other}/2.png`, traits: { Gold: 2n ** 53n + 1n } },
          { id: 3, image: `${other}/broken.png`, traits: {} },
        ],
      }),
    );
    const { page, shows, picture, card, troubles } = await open(api.url);
    for (const selector of ["#name", "#about", ".card .title", "summary", ".value"]) await shows(selector, markup);
    await shows('.card[data-id="2"]', "Gold 9007199254740993");
    expect(await picture('.card[data-id="2"] img')).to.not.include("placeholder");
    expect(await picture('.card[data-id="3"] img')).to.include("placeholder");
    await card(1).click();
    for (const selector of ["h2", ".description", ".trait b"]) await shows(selector, markup);
    const art = await picture("figure img");
    expect(await page.locator("b", { hasText: /^bold$/ }).count()).to.equal(0);
    expect(troubles).to.deep.equal([]);

    await page.goto(`${api.url}/${art}`);
    expect(await page.locator("svg").getAttribute("id")).to.equal(null);
    // Opened by itself, it is the policy that stops the SVG, which the browser reports.
    expect(troubles.splice(0).join()).to.include("Content Security Policy").and.not.include("A dialog");
    expect([...new Set(asked.map(({ url }) => url))]).to.have.members(["/2.png", "/broken.png"]);
    expect(asked.filter(({ headers }) => "referer" in headers)).to.deep.equal([]);
  });

  it("fits a phone, in the system's scheme or the other", async () => {
    const phone = {
      viewport: { width: 360, height: 740 },
      isMobile: true,
      hasTouch: true,
      colorScheme: "dark" as const,
    };
    const { page, shows, card } = await open(heroes.url, phone);
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    const isDark = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128);
    await page.getByRole("button", { name: "Filters" }).tap();
    await page.getByRole("checkbox", { name: "Knight" }).tap();
    await shows("#total", "12 tokens");
    expect([await width(), await isDark()]).to.deep.equal([360, true]);
    await card(1).tap();
    await page.getByRole("button", { name: "Switch between light and dark" }).tap();
    await page.reload();
    await shows("h2", "Knight #1");
    expect([await width(), await isDark()]).to.deep.equal([360, false]);
  });

  it("goes through 10,000 tokens by keyboard with few cards and requests, and stacks them", async () => {
    const tokens = Array.from({ length: 10_000 }, (_, id) => ({
      id,
      traits: { Kind: id % 10 === 0 ? "Gem" : "Stone" },
    }));
    const config = { standard: "erc721a", templates: { name: "{trait:Kind}" } };
    const api = await start(await folderOf({ config, traits: { Kind: listOf(["Gem", "Stone"]) }, tokens }));
    const { page, shows, card, requests } = await open(api.url);
    const focused = (id: number) => until(async () => (await card(id).and(page.locator(":focus")).count()) === 1);
    await shows("#total", "10,000 tokens");
    for (const key of ["Tab", "Enter", "ArrowRight"]) await page.keyboard.press(key);
    await focused(1);
    await page.keyboard.press("End");
    await focused(9999);
    expect(await page.locator(".card").count()).to.be.below(60);
    expect(requests.filter((url) => url.includes("offset=")).length).to.be.below(8);

    await page.keyboard.press("Enter");
    await shows('[data-fact="Token id"]', "9999");
    await page.keyboard.press("Escape");
    await focused(9999);
    expect((await card(9999).boundingBox())!.y).to.be.within(0, 700);

    await page.getByRole("button", { name: "Stack" }).press("Enter");
    await shows("#total", "2 stacks");
    await shows('.card[data-id="0"]', "1,000 alike");
    await card(0).press("Enter");
    await shows("#total", "1,000 tokens");
  });
});
