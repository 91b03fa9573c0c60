import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { openCollectionAt } from "../../../src/browser.js";
import { bundlePage } from "../../support/bundle.js";
import { failureOf, HOLDER } from "../../support/formats.js";
import { launchedOnNode } from "../../support/operating.js";

describe("traitkit/browser", () => {
  it("takes at most 40 KB gzipped beyond ethers, with nothing of Node's and no bytecode", async () => {
    const code = await bundlePage('export * from "traitkit/browser";', { external: ["ethers"] });
    expect(gzipSync(code).length).to.be.within(10_000, 40_000);
    expect(code.match(/.{30}(\bBuffer\b|\bprocess\.|node:|[0-9a-f]{200}).{30}/g)).to.equal(null);
  });

  it("leaves out the ABIs that a page does not import", async () => {
    const code = await bundlePage('export { erc721Abi } from "traitkit/abis";');
    expect(code).to.include("ownerOf").and.include("adjustTrait").and.not.include("balanceOfBatch");
  });

  describe("openCollectionAt", () => {
    const rig = launchedOnNode();

    function walletOf(account: string) {
      const wallet = {
        ...{ account, chainId: "0x7a69", isConnected: false, declines: false, prompts: 0 },
        async request({ method, params = [] }: { method: string; params?: unknown[] }) {
          if (method === "eth_chainId") return wallet.chainId;
          if (method === "eth_requestAccounts") {
            wallet.prompts++;
            if (wallet.declines) throw { code: 4001, message: "User rejected the request." };
            wallet.isConnected = true;
          }
          if (/^eth_(requestA|a)ccounts$/.test(method)) return wallet.isConnected ? [wallet.account] : [];
          const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
          const headers = { "content-type": "application/json" };
          const { result, error } = JSON.parse(
            await (await fetch(rig.node.url, { method: "POST", headers, body })).text(),
          );
          if (error) throw error;
          return result;
        },
      };
      return wallet;
    }

    it("reads through a wallet unasked, and asks once for writes, which keep their order", async () => {
      const wallet = walletOf(rig.node.wallet().address);
      const heroes = await openCollectionAt(rig.address, wallet);
      expect(await heroes.traits(1)).to.deep.equal({ Class: "Knight", Element: "Fire", Level: 1 });
      expect(wallet.prompts).to.equal(0);
      const [, { value }] = await Promise.all([
        heroes.set(1, { Level: 7, Motto: "Épée" }),
        heroes.adjust(1, "Level", 2),
      ]);
      expect([value, wallet.prompts]).to.deep.equal([9, 1]);
      expect(await heroes.traits(1)).to.include({ Level: 9, Motto: "Épée" });
      expect(await heroes.compareAndSet(1, "Level", 8, 10)).to.equal(null);
    });

    it("writes from the account that is selected, and never on another chain", async () => {
      const wallet = Object.assign(walletOf(rig.node.wallet().address), { declines: true });
      const heroes = await openCollectionAt(rig.address, wallet);
      expect(await failureOf(heroes.set(1, { Level: 2 }))).to.include("the request to connect was declined");
      wallet.declines = false;
      await heroes.set(1, { Level: 2 });
      wallet.account = HOLDER;
      expect(await failureOf(heroes.set(1, { Level: 3 }))).to.include(`${HOLDER} may not write Level`);
      wallet.chainId = "0x1";
      expect(await failureOf(heroes.adjust(1, "Level", 1))).to.include(
        "the wallet is on chain 1, and the collection on",
      );
    });

    it("takes an ethers signer or provider, and says what else is wrong", async () => {
      await (await openCollectionAt(rig.address, rig.node.wallet())).set(2, { Luck: -1.5 });
      const read = await openCollectionAt(rig.address, rig.node.provider);
      expect((await read.traits(2)).Luck).to.equal(-1.5);
      expect(await failureOf(read.set(2, { Luck: 1 }))).to.include("Open it with a signer");
      expect(await failureOf(openCollectionAt(rig.address, undefined as never))).to.include("there is no provider");
      expect(await failureOf(openCollectionAt("heroes", rig.node.provider))).to.include("is not an address");
      expect(await failureOf(openCollectionAt(HOLDER, rig.node.provider))).to.include("there is no contract");
    });
  });
});
