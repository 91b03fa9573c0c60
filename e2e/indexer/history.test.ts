import { expect } from "chai";
import { ZeroHash } from "ethers";
import { traitKey } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import { listOf } from "../../test/support/formats.js";
import { startProxy, type RpcProxy } from "../../test/support/rpc-proxy.js";
import { expectTablesEqualChain } from "./compare.js";
import { newDatabase, startIndexer, type Indexer } from "./process.js";
import { DOCUMENTS, newWorld, type World } from "./world.js";

const LEVEL = traitKey("Level");
const word = (value: number) => wordToHex(BigInt(value));
const set = (id: number, value: number) => ({ name: "setTrait", args: [id, LEVEL, word(value)] });
const range = (id: number, ...values: number[]) => ({ name: "setTraitRange", args: [LEVEL, id, values.map(word)] });

describe("the indexer on PGlite, for one of our contracts", function () {
  this.timeout(300_000);
  let world: World;
  let proxy: RpcProxy;
  let indexer: Indexer;

  before(async () => {
    world = await newWorld("erc721", 60);
    proxy = await startProxy(world.node.url, { profile: {} });
    indexer = await startIndexer({
      RPC_URL: `${proxy.url}/v2/secret-key`,
      CONTRACT: world.address,
      ...newDatabase(""),
    });
    await indexer.reach(await world.head());
  });

  after(async () => {
    await indexer.stop();
    await proxy.close();
    await world.node.close();
  });

  async function get(path: string) {
    await indexer.reach(await world.head());
    const response = await fetch(indexer.url + path);
    return { status: response.status, ...JSON.parse(await response.text()) };
  }

  /** A token's levels since its mint, as `old>new source`, and the transactions that they belong to. */
  async function levelsOf(id: number) {
    const changes: Record<string, unknown>[] = (await get(`/tokens/${id}/history?trait=Level`)).changes.slice(1);
    const steps = changes.map(({ oldValue, newValue, source }) => `${oldValue}>${newValue} ${source}`);
    return { steps, hashes: changes.map(({ transaction }) => transaction) };
  }

  it("tells an unset trait from zero and false", async () => {
    const { one, five } = await indexer.graphql(`{
      one: token(id: "1") { attributes(orderBy: "name") { items { name value number } } }
      five: token(id: "5") { attributes { totalCount } } }`);
    expect(one.attributes.items).to.deep.equal([
      { name: "Awake", value: "true", number: null },
      { name: "Class", value: "Ranger", number: null },
      { name: "Level", value: "0", number: 0 },
    ]);
    expect(five.attributes.totalCount).to.equal(0);
  });

  it("gives a change's block, transaction and typed values, and nothing for a write of the same value", async () => {
    const [made] = await world.mine(set(2, 12), set(2, 12));
    const block = (await world.node.provider.getBlock(await world.head()))!;
    const { changes, exists } = await get("/tokens/2/history?trait=Level");
    expect(exists).to.equal(true);
    expect(changes.slice(1)).to.deep.equal([
      {
        ...{ block: block.number, logIndex: 0, timestamp: block.timestamp, transaction: made!.hash, source: "event" },
        ...{ key: LEVEL, name: "Level", oldWord: word(1), newWord: word(12), oldValue: 1, newValue: 12 },
      },
    ]);
  });

  it("records every value of a block that an event states", async () => {
    await world.mine(set(3, 20), set(3, 21), range(3, 22));
    expect((await levelsOf(3)).steps).to.deep.equal(["2>20 event", "20>21 event", "21>22 read"]);
  });

  it("invents no value for a range that a later write of the same block overwrote", async () => {
    const sent = (await world.mine(range(6, 30, 30, 30), set(6, 31), set(6, 32), range(7, 33))).map(({ hash }) => hash);
    expect(await levelsOf(6)).to.deep.equal({ steps: ["5>31 event", "31>32 event"], hashes: [sent[1], sent[2]] });
    expect(await levelsOf(7)).to.deep.equal({ steps: ["6>33 read"], hashes: [sent[3]] });
    expect(await levelsOf(8)).to.deep.equal({ steps: ["7>30 read"], hashes: [sent[0]] });
  });

  it("keeps two lives of an id apart within a block", async () => {
    const again = { name: "mintWithTraits", args: [world.accounts[1], 9, 1, [LEVEL], [word(41)]] };
    await world.mine(range(9, 40), { name: "burn", args: [9] }, again);
    expect((await levelsOf(9)).steps).to.deep.equal(["8>null burn", "null>41 event"]);
  });

  it("keeps the history of a burned token, with its ERC-1948 data", async () => {
    await world.mine({ name: "writeData", args: [10, word(7)] }, { name: "burn", args: [10] });
    const { exists, changes } = await get("/tokens/10/history?trait=0x");
    expect(exists).to.equal(false);
    expect(changes).to.have.length(2);
    expect(changes[0]).to.include({ oldWord: null, newWord: word(7), source: "event" });
    expect(changes[1]).to.include({ oldWord: word(7), newWord: null, source: "burn" });
  });

  it("pages a history, also through the middle of a log", async () => {
    await world.mine({ name: "burn", args: [11] });
    const whole = await get("/tokens/11/history");
    const paged = [];
    for (let page = await get("/tokens/11/history?limit=2"); ;) {
      paged.push(...page.changes);
      if (page.next === null) break;
      page = await get(`/tokens/11/history?limit=2&after=${page.next}`);
    }
    expect(whole.changes).to.have.length(6);
    expect(paged).to.deep.equal(whole.changes);
  });

  it("refuses a bad request with the reason", async () => {
    expect(await get("/tokens/999/history")).to.deep.equal({ status: 404, error: "Token 999 has not been seen." });
    expect(await get("/graphql")).to.include({ status: 405 });
    for (const [path, reason] of [
      ["0x1/history", "not a token id"],
      [`${2n ** 256n}/history`, "not a token id"],
      ["1/history?limit=1001", "from 1 to 1000"],
      ["1/history?after=1'", "earlier page"],
      ["1/history?trait=Levl", 'no trait "Levl"'],
    ]) {
      const { status, error } = await get(`/tokens/${path}`);
      expect([status, error.includes(reason)], path).to.deep.equal([400, true]);
    }
  });

  it("reads a range with one call, and clears many values at once", async () => {
    const curse = (value: string) => ({ name: "setTraitRangeUniform", args: [traitKey("Curse"), 20, 60, value] });
    const cursed = async () =>
      (await indexer.graphql('{ attributes(where: { name: "Curse" }) { totalCount } }')).attributes;
    proxy.methods.length = 0;
    await world.mine(range(0, ...Array<number>(100).fill(50)), curse(word(1)));
    await indexer.reach(await world.head());
    expect(proxy.methods.filter((method) => method === "eth_call")).to.have.length(1);
    expect(await cursed()).to.deep.equal({ totalCount: 41 });
    await world.mine(curse(ZeroHash));
    await expectTablesEqualChain(indexer, world);
    expect(await cursed()).to.deep.equal({ totalCount: 0 });
  });

  it("decodes a label that was written before the document had it, however long", async () => {
    const label = Array.from({ length: 100 }, (_, index) => traitKey(String(index))).join();
    const key = traitKey("Class");
    await world.mine({ name: "addLabels", args: [key, 4, []] }, { name: "setTrait", args: [12, key, word(4)] });
    const latest = async () => (await get("/tokens/12/history?trait=Class")).changes.at(-1);
    expect(await latest()).to.include({ newWord: word(4), newValue: null });

    await world.publish({ ...DOCUMENTS[0], Class: listOf(["Ranger", "O'Brien", 'Dark\t"Mage"\\', label]) });
    expect(await latest()).to.include({ newWord: word(4), newValue: label });
    await expectTablesEqualChain(indexer, world);
  });

  it("carries on when a block leaves the chain just as it is being read", async () => {
    const rewind = await world.mark();
    const { promise: replaced, resolve } = Promise.withResolvers<true>();
    proxy.options.before = async ({ method }) => {
      if (method !== "eth_call") return;
      proxy.options.before = undefined;
      await rewind();
      await world.mine(range(13, 61));
      await world.mine(set(14, 62));
      resolve(true);
    };
    await world.mine(range(13, 60, 60, 60)).catch(() => "The block may be gone before its receipt is read.");
    await replaced;
    await expectTablesEqualChain(indexer, world);
    expect(indexer.output()).to.contain("left the chain while it was being indexed");
    expect((await levelsOf(13)).steps.at(-1)).to.equal("50>61 read");
  });

  it("waits out a failing node without taking that for an answer, and logs no part of its key", async () => {
    const faults = { eth_call: 2, eth_getBlockByNumber: 3 } as Record<string, number>;
    proxy.options.before = ({ method }) =>
      faults[method]!-- > 0 ? { error: { code: -32603, message: "internal error" } } : undefined;
    await world.mine(range(15, 70));
    await expectTablesEqualChain(indexer, world);
    expect(indexer.output()).to.contain("internal error").and.not.contain("secret-key");
  });

  it("listens on loopback", () => {
    expect(indexer.output()).to.match(/Created HTTP server .*hostname=127\.0\.0\.1/);
  });
});
