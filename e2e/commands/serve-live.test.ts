import { expect } from "chai";
import { toBeHex, toUtf8Bytes } from "ethers";
import { writeFolder } from "../../src/collection/folder.js";
import { openProvider } from "../../src/rpc/provider.js";
import { traitKey } from "../../src/traits/trait.js";
import { MAX_WORD, wordToHex } from "../../src/traits/word.js";
import { editFolder, folderOf, heroesOfOwnRenderer } from "../../test/support/folder.js";
import { HOLDER, listOf, putFiles, scratchDir } from "../../test/support/formats.js";
import { jsonIn, newChain } from "../../test/support/launch.js";
import { startNode } from "../../test/support/node.js";
import { startProxy } from "../../test/support/rpc-proxy.js";
import { heroesFolder, served, until, valueOf, type Served } from "../../test/server/rig.js";

const traits = {
  Class: listOf(["Ranger", "Mage"]),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 99 } },
};
const tokens = [1, 2, 3].map((id) => ({ id, description: `Text ${id}`, traits: { Class: "Ranger", Level: id } }));

describe("the server, as the chain changes", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  let api: Served;
  const start = async (config = {}) => (api = await served(await folderOf({ config, traits, tokens }), chain.signer));
  const level = async (id: number) => valueOf(await api.json(`/tokens/${id}`), "Level");

  before(async () => (chain = await newChain()));
  afterEach(() => api.close());
  after(() => chain.close());

  it("shows the chain's value over the folder's, under a new ETag, and tells listeners", async () => {
    await start();
    const etag = (await api.request("/tokens/1")).headers.get("etag")!;
    expect(await api.ids("min.Level=40")).to.deep.equal([]);
    const events = (await api.request("/events")).body!.pipeThrough(new TextDecoderStream());
    await api.set(1, "Level", 42);
    let text = "";
    for await (const chunk of events) if (/event: change\n.*\n/.test((text += chunk))) break;

    expect(text).to.include('"ids":["1"]');
    const reply = await api.request("/tokens/1", { headers: { "if-none-match": etag } });
    expect(valueOf((await reply.json()) as never, "Level")).to.equal(42);
    expect(await api.ids("min.Level=40")).to.deep.equal(["1"]);
  });

  it("follows mints outside the folder, burns, transfers, data and a refresh of every id", async () => {
    await start();
    await api.erc721.mintFor(HOLDER, 1, toUtf8Bytes("{77}:{gift}"));
    await api.erc721.burn(2);
    await api.erc721.burn(3);
    await api.erc721.mint(HOLDER, 3);
    await api.erc721.writeData(1, toBeHex(7, 32));
    await api.erc721.transferFrom(chain.signer, HOLDER, 1);
    await api.erc721.refresh(0, MAX_WORD);
    await api.synced();

    expect(await api.ids(`owner=${HOLDER}`)).to.deep.equal(["1", "3", "77"]);
    expect((await api.request("/tokens/2")).status).to.equal(404);
    for (const id of [1, 3, 77])
      expect(await api.json(`/tokens/${id}`)).to.deep.equal(jsonIn(await api.erc721.tokenURI(id)));
    expect((await api.json("/tokens/77/details")).blueprint).to.equal("0x67696674");
    expect((await api.json("/tokens/1/details")).data).to.equal(toBeHex(7, 32));
  });

  it("takes back what a reorganisation undoes", async () => {
    await start();
    const snapshot = await chain.provider.send("evm_snapshot", []);
    await api.set(1, "Level", 42);
    await api.erc721.transferFrom(chain.signer, HOLDER, 2);
    await api.erc721.burn(3);
    await api.erc721.mint(HOLDER, 9);
    await api.synced();
    expect(await api.ids(`owner=${HOLDER}`)).to.deep.equal(["2", "9"]);

    await chain.provider.send("evm_revert", [snapshot]);
    await api.set(2, "Level", 7);
    await api.synced();
    expect([await level(1), await level(2), await level(3)]).to.deep.equal([1, 7, 3]);
    expect(await api.ids(`owner=${chain.accounts[0]!.address}`)).to.deep.equal(["1", "2", "3"]);
    expect((await api.request("/tokens/9")).status).to.equal(404);
  });

  it("knows the holders of long ago, and starts over after a reorganisation deeper than it remembers", async () => {
    await start();
    await api.close();
    const snapshot = await chain.provider.send("evm_snapshot", []);
    await api.erc721.transferFrom(chain.signer, HOLDER, 2);
    await chain.provider.send("hardhat_mine", ["0x100"]);
    api = await served(api.dir, chain.signer);
    expect(await api.ids(`owner=${HOLDER}`)).to.deep.equal(["2"]);

    await chain.provider.send("evm_revert", [snapshot]);
    await api.erc721.transferFrom(chain.signer, HOLDER, 3);
    await api.synced();
    expect(await api.ids(`owner=${HOLDER}`)).to.deep.equal(["3"]);
  });

  it("takes up new traits, labels, tokens and templates, but leaves a frozen token as it was", async () => {
    await start();
    await api.erc721.freezeTokens([1]);
    const frozen = await api.json("/tokens/1");
    const config = { templates: { name: "{trait:Mood} #{id}" } };
    const added = { id: 4, description: "New", traits: { Class: "Bard", Mood: "Calm" } };
    const grown = { ...traits, Class: listOf(["Ranger", "Mage", "Bard"]), Mood: listOf(["Calm"]) };
    await folderOf({ config, traits: grown, tokens: [...tokens, added] }, api.dir);
    await until(async () => (await api.json("/tokens/2")).name === " #2");
    await api.launch();
    await api.set(2, "Class", 3);
    await api.synced();

    expect(await api.json("/tokens/1")).to.deep.equal(frozen);
    expect(await api.json("/tokens/4")).to.include({ name: "Calm #4", description: "New" });
    expect(await api.json("/tokens/2")).to.deep.equal(jsonIn(await api.erc721.tokenURI(2)));
    expect(await api.ids("trait.Class=Bard")).to.deep.equal(["2", "4"]);
    expect((await api.json("/traits")).traits).to.have.keys("Class", "Level", "Mood");
    expect((await api.json("/tokens/1/details")).traits[1].mutability).to.equal("frozen");
  });

  it("takes up a trait's new display name together with a template that uses it", async () => {
    const named = (displayName: string) => ({
      config: { templates: { name: `{trait:${displayName}}` } },
      traits: { ...traits, Class: { ...traits.Class, displayName } },
      tokens,
    });
    api = await served(await folderOf(named("Job")), chain.signer);
    await folderOf(named("Calling"), api.dir);
    await api.launch();
    await api.synced();
    expect(await api.json("/tokens/1")).to.deep.equal(jsonIn(await api.erc721.tokenURI(1)));
    expect(await api.ids("trait.Calling=Ranger")).to.have.length(3);
  });

  it("ignores the folder's edits once the collection is frozen", async () => {
    await start();
    await api.erc721.freezeTrait(traitKey("Class"));
    await api.synced();
    const { traits: locks } = await api.json("/tokens/1/details");
    expect([locks[0].mutability, locks[1].mutability]).to.deep.equal(["frozen", "dynamic"]);

    await api.erc721.freezeMetadata();
    await api.synced();
    await editFolder(api.dir, ({ config }) =>
      Object.assign(config, { description: "Edited", templates: { name: "X" } }),
    );
    await until(async () => (await api.json("/collection")).description === "Edited");
    expect((await api.json("/tokens/1")).name).to.equal("Hero #1");
    expect(await api.json("/contract")).to.not.have.property("description");
  });

  it("keeps the last good folder while an edit is broken", async () => {
    await start();
    putFiles(api.dir, { "tokens.jsonl": "{" });
    await until(() => api.notes.some((note) => note.includes("tokens.jsonl line 1")));
    expect((await api.json("/healthz")).problems.join()).to.include("folder has an error");
    expect((await api.json("/tokens/1")).description).to.equal("Text 1");
    await folderOf({ traits, tokens }, api.dir);
    await until(async () => (await api.json("/healthz")).status === "ok");
  });

  it("is what a hosted ERC-1155 links to, and knows its holders and supply", async () => {
    const config = { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/tokens/{id}.json" } };
    api = await served(
      await folderOf({ config, traits, tokens: [{ ...tokens[0], id: 16, amount: 10 }] }),
      chain.signer,
    );
    await api.erc1155.safeTransferFrom(chain.signer, HOLDER, 16, 7, "0x");
    await api.erc1155.burn(chain.signer, 16, 1);
    await api.erc1155.freezeTokens([16]);
    await api.synced();

    const { pathname } = new URL(await api.erc1155.uri(16));
    expect(pathname).to.equal(`/tokens/${wordToHex(16n).slice(2)}.json`);
    expect(await api.json(pathname)).to.deep.include({ name: "Hero #16", interop: { erc1155: true } });
    const holders = [
      { address: HOLDER, amount: "7" },
      { address: chain.accounts[0]!.address, amount: "2" },
    ];
    expect(await api.json("/tokens/16/details")).to.deep.include({ owner: null, supply: "9", holders, frozen: true });
  });

  it("gives the details of an ERC721A, which has no blueprints", async () => {
    await start({ standard: "erc721a" });
    expect(await api.json("/tokens/1/details")).to.include({ blueprint: "0x", data: wordToHex(0n) });
  });

  it("gives the picture that the chain draws from layers, before and after a change", async () => {
    const node = await startNode();
    try {
      api = await served(await heroesFolder(2), node.wallet());
      const before = await api.json("/tokens/2");
      expect(before).to.deep.equal(jsonIn(await api.erc721.tokenURI(2)));
      await api.set(2, "Weapon", 5);
      await until(async () => (await api.json("/tokens/2")).image !== before.image);
      expect(await api.json("/tokens/2")).to.deep.equal(jsonIn(await api.erc721.tokenURI(2)));
    } finally {
      await node.close();
    }
  });

  it("reads drawn art once and again after a change, and serves what it has while the node is down", async () => {
    const node = await startNode();
    const proxy = await startProxy(node.url);
    const provider = await openProvider(proxy.url, { timeoutMs: 2000, retry: { attempts: 1 } });
    const calls = () => proxy.methods.filter((method) => method === "eth_call").length;
    try {
      const [dir, heroes] = [scratchDir(), await heroesOfOwnRenderer()];
      await writeFolder(dir, { ...heroes, tokens: heroes.tokens.slice(0, 3) });
      api = await served(dir, node.wallet(), { provider, pollMs: 200 });
      const before = calls();
      const [first] = await Promise.all([api.json("/tokens/1"), api.json("/tokens/1")]);
      expect(first).to.deep.equal(jsonIn(await api.erc721.tokenURI(1)));
      expect((await api.json("/imx/1")).image_url).to.equal(first.image);
      expect(calls() - before).to.equal(1);

      proxy.options.before = () => "hang";
      await api.set(1, "Level", 60);
      await until(async () => (await api.json("/healthz")).node === "down");
      expect(await api.json("/healthz")).to.include({ status: "degraded", tokens: 3 });
      expect(await api.json("/tokens/1")).to.deep.equal(first);
      const unread = await api.request("/tokens/2");
      expect([unread.headers.get("traitkit-incomplete"), unread.headers.get("cache-control")]).to.deep.equal([
        "true",
        "no-store",
      ]);
      expect(await unread.json()).to.include({ name: "Ranger #2" });
      expect(await api.json("/tokens/2/details")).to.include({ stack: null, data: null });
      expect((await api.request("/tokens?stacks=true")).status).to.equal(503);

      proxy.options.before = undefined;
      await api.synced();
      await until(async () => (await api.json("/healthz")).status === "ok");
      for (const id of [1, 2])
        expect(await api.json(`/tokens/${id}`)).to.deep.equal(jsonIn(await api.erc721.tokenURI(id)));
      expect((await api.json("/tokens/1")).image).to.not.equal(first.image);
    } finally {
      await api.close();
      await proxy.close();
      await node.close();
    }
  });
});
