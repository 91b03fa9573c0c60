import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { getCreate2Address, getCreateAddress, keccak256, toQuantity, ZeroHash } from "ethers";
import { openCollection } from "../../src/chain/client/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { DEPLOYER } from "../../src/rpc/deployer.js";
import { scratchDir } from "../../test/support/formats.js";
import { heroesFolder } from "../../test/support/user-launch.js";
import { cleanUp, type Rig, setUp, startCli } from "./rig.js";

/** Verifies as an explorer does: the submitted source and arguments must give the very code that created it. */
async function startExplorer({ node, account }: Rig) {
  const solc = createRequire(import.meta.url)("solc");
  const verified: string[] = [];
  /** Those that may have created a contract by CREATE2: the deployer, or a token on a chain without it. */
  const creators = [DEPLOYER.address];

  async function creationOf(address: string): Promise<string | undefined> {
    for (let number = await node.provider.getBlockNumber(); number > 0; number--) {
      const { prefetchedTransactions: sent } = (await node.provider.getBlock(number, true))!;
      const found = sent.find(({ to, nonce }) => to === null && getCreateAddress({ from: account, nonce }) === address);
      if (found !== undefined) return found.data;
    }
  }

  async function matches(form: URLSearchParams): Promise<boolean> {
    const [source, name] = form.get("contractname")!.split(":") as [string, string];
    const input = JSON.parse(form.get("sourceCode")!);
    input.settings.outputSelection = { [source]: { [name]: ["evm.bytecode.object"] } };
    const { object } = JSON.parse(solc.compile(JSON.stringify(input))).contracts[source][name].evm.bytecode;
    const [address, creation] = [form.get("contractaddress")!, `0x${object}${form.get("constructorArguments")}`];
    const isSame =
      creators.some((creator) => getCreate2Address(creator, ZeroHash, keccak256(creation)) === address) ||
      creation === (await creationOf(address));
    creators.push(address);
    return isSame && `v${solc.version()}`.startsWith(`${form.get("compilerversion")}.`) && verified.push(name) > 0;
  }

  const server = createServer(async (request, response) => {
    const query = new URL(request.url!, "http://127.0.0.1").searchParams;
    const form = new URLSearchParams(await text(request));
    // The id of a submission is its verdict.
    const submit = async () => ((await matches(form)) ? "Pass - Verified" : "Fail - Unable to verify");
    const result = query.get("action") === "verifysourcecode" ? await submit() : (query.get("guid") ?? [{}]);
    response.setHeader("connection", "close").end(JSON.stringify({ status: "1", message: "OK", result }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, verified, close: () => server.close() };
}

describe("the scripts, on a chain with Sepolia's id", function () {
  this.timeout(600_000);
  let rig: Rig;
  const dir = scratchDir();
  const script = (name: string, env = {}, flags: string[] = []) =>
    startCli(["run", "--no-compile", `scripts/${name}.ts`, ...flags], rig.proxy.url, { COLLECTION: dir, ...env }).ended;

  before(async () => {
    rig = await setUp({ count: 0, interval: 0, faults: { public: false } });
    cpSync("examples/heroes", dir, { recursive: true, filter: (path) => !path.endsWith("deployments") });
  });
  after(cleanUp);

  it("name a key that is missing", async () => {
    const { code, stderr } = await script("deploy", { SEPOLIA_PRIVATE_KEY: "" });
    expect([code, stderr.split(". ")[0]]).to.deep.equal([1, "Error: SEPOLIA_PRIVATE_KEY is not set"]);
  });

  it("deploy, mint from a blueprint and update", async () => {
    for (const name of ["deploy", "mint-for", "update-traits"]) expect(await script(name)).to.include({ code: 0 });
    const heroes = await openCollection(dir, rig.node.provider);
    expect(await heroes.traits(1000)).to.deep.equal({ Class: "Mage", Element: "Storm", Level: 5, Speed: 12.5 });
    expect(await heroes.traits(7)).to.include({ Weapon: "Sling", Level: 21 });
  });

  async function verified(folder: string): Promise<string[]> {
    const explorer = await startExplorer(rig);
    const flags = ["--config", "e2e/resilience/explorer.config.ts"];
    const env = { EXPLORER_URL: explorer.url, COLLECTION: folder };
    const { code, stderr } = await script("verify", env, flags).finally(explorer.close);
    expect(code, stderr).to.equal(0);
    return explorer.verified;
  }

  it("verify every contract with the record's constructor arguments", async () => {
    expect(await verified(dir)).to.deep.equal([
      "DynamicERC721",
      "TraitRegistrar",
      "TraitRenderer",
      "LayerPainter",
      "BlueprintDecoder",
    ]);
  });

  it("verify a clone's implementation, and the shared contracts", async () => {
    await rig.node.rpc("hardhat_setCode", DEPLOYER.address, DEPLOYER.code);
    // A chain's first implementation comes with the registrar.
    await rig.node.rpc("evm_setBlockGasLimit", toQuantity(16_000_000));
    await rig.node.rpc("evm_mine");
    const folder = await heroesFolder(1);
    await launchCollection(folder, rig.node.wallet(1), { clone: true, acceptWarnings: true, confirmations: 1 });
    expect(await verified(folder)).to.deep.equal(["DynamicERC721", "TraitRegistrar", "TraitRenderer"]);
  });
});
