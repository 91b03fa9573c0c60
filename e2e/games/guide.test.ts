import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join, resolve } from "node:path";
import { expect } from "chai";
import { build } from "esbuild";
import { Contract, ContractFactory } from "ethers";
import { openCollection } from "../../src/index.js";
import { compilerSettings } from "../../src/plugin/index.js";
import { startNode } from "../../test/support/node.js";
import { startBrowser } from "../gallery/browser.js";
import { shellCommandsOf } from "../manual/commands.js";
import { readPage } from "../manual/pages.js";
import { compile } from "../release/solc.js";

async function urlOf(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

it("the guide for games leads from a sheet to a crafted potion on a page, and a second season", async function () {
  this.timeout(600_000);
  const guide = readPage("docs/games.md");
  expect(guide.blocks[0].text.trim()).to.equal(readFileSync("examples/forge/items.csv", "utf8").trim());
  // Inside the repository, so that the example finds ethers as a reader's project would.
  mkdirSync("cache", { recursive: true });
  const home = mkdtempSync(resolve("cache", "games-"));
  const [forge, dir] = [join(home, "forge"), join(home, "collections/forge")];
  cpSync("examples/forge", forge, { recursive: true });
  const edit = (path: string, from: string | RegExp, to: string) =>
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

  const node = await startNode();
  const [admin, serverKey, player] = [0, 1, 2].map((index) => node.wallet(index));
  const variables = { $GAME_SERVER: serverKey.address, $CRAFTING: "" };
  const commands = shellCommandsOf(guide);
  async function runNext(count: number) {
    for (const { verb, args } of commands.splice(0, count)) {
      const given = args.map((arg) => variables[arg] ?? (/^(forge|collections)\b/.test(arg) ? join(home, arg) : arg));
      const child = spawn("hardhat", ["nft", verb, ...given], { env: { ...process.env, LOCALHOST_RPC_URL: node.url } });
      let printed = "";
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
      expect((await once(child, "close"))[0], printed).to.equal(0);
    }
  }

  const servers: Server[] = [];
  const browser = await startBrowser();
  try {
    await runNext(5);
    const items = await openCollection(dir, admin);
    await items.mint(player.address, 5n, 1);
    edit(join(forge, "server.ts"), '"traitkit"', '"../../../src/index.js"');
    servers.push(await (await import(join(forge, "server.ts"))).questServer(dir, serverKey));
    const game = await urlOf(servers[0]);
    const quest = async () => (await fetch(`${game}/quests/${player.address}`, { method: "POST" })).text();
    expect(await quest()).to.equal('{"xp":50}');

    const { outputFiles } = await build({
      ...{ entryPoints: [join(forge, "inventory.ts")], bundle: true, format: "esm", write: false },
      alias: { "traitkit/browser": resolve("src/browser.ts") },
    });
    servers.push(
      createServer(({ url }, response) => {
        const isScript = url === "/inventory.js";
        response.setHeader("content-type", isScript ? "text/javascript" : "text/html");
        response.end(isScript ? outputFiles[0].text : readFileSync(join(forge, "inventory.html")));
      }),
    );
    const page = await browser.newPage();
    const crash = new Promise<Error>((found) => page.on("pageerror", found));
    await page.exposeFunction("askNode", ({ method, params = [] }) => node.rpc(method, ...params));
    await page.addInitScript("window.ethereum = { request: (call) => window.askNode(call) }");
    await page.goto(`${await urlOf(servers[1])}/?items=${items.address}&player=${player.address}`);
    async function expectInventory(...rows: string[]) {
      expect((await Promise.race([page.getByText(rows[0]).waitFor(), crash]))?.stack).to.equal(undefined);
      expect(await page.locator("li").allTextContents()).to.deep.equal(rows);
    }
    await expectInventory("1 × Sageleaf (power 2)", "1 × Spring water (power 1)", "1 × Wren the alchemist (50 XP)");

    edit(join(forge, "ForgeTraitsLib.sol"), /"[./]+\/contracts\//, '"traitkit/contracts/');
    const sources = ["Crafting.sol", "ForgeTraitsLib.sol"].map((name) => [
      name,
      readFileSync(join(forge, name), "utf8"),
    ]);
    const outputSelection = { "Crafting.sol": { Crafting: ["abi", "evm.bytecode.object"] } };
    const { contracts } = await compile(resolve("."), Object.fromEntries(sources), {
      evmVersion: compilerSettings.evmVersion,
      outputSelection,
    });
    const { abi, evm } = contracts["Crafting.sol"].Crafting;
    const deployed = await new ContractFactory(abi, evm.bytecode.object, admin).deploy(items.address);
    variables.$CRAFTING = await deployed.getAddress();
    await runNext(1);
    await new Contract(items.address, ["function setApprovalForAll(address, bool)"], player).setApprovalForAll(
      deployed,
      true,
    );
    const crafting = new Contract(variables.$CRAFTING, abi, player);
    expect(await crafting.brew.staticCall(3, 1).catch((error) => error.revert?.name)).to.equal("NoSuchRecipe");
    await crafting.brew(1, 3);
    await expectInventory("1 × Healing potion (power 8)", "1 × Wren the alchemist (50 XP)");
    expect(await items.traits(1n)).to.deep.equal({ Kind: "Herb", Power: 2 });

    await items.set(5n, { XP: 1000 });
    expect(await quest()).to.equal("token 5: XP is 1000, and adding 50 would take it above its maximum of 1000.");
    edit(join(dir, "traits.json"), '"maxValue": 1000', '"maxValue": 4000');
    await runNext(2);
    expect(await quest()).to.equal('{"xp":1050}');
    await page.getByText("(1050 XP)").waitFor();
    await runNext(commands.length);
  } finally {
    await browser.close();
    for (const server of servers) server.close().closeAllConnections();
    await node.close();
    rmSync(home, { recursive: true });
  }
});
