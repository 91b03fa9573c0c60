import { expect } from "chai";
import { toQuantity, zeroPadValue, toBeHex, id as topicOf, concat } from "ethers";
import { blockOf, cursorAt, follow, type FollowOptions, type Page, parseCursor } from "../../src/chain/follow.js";
import { openProvider } from "../../src/rpc/provider.js";
import { startNode, type TestNode } from "../support/node.js";
import { type RpcProxy, startProxy } from "../support/rpc-proxy.js";

const ADDRESS = `0x${"42".repeat(20)}`;
/** Emits MetadataUpdate with its call data as the id: CALLDATACOPY, then LOG1. */
const ANNOUNCER = concat(["0x365f5f377f", topicOf("MetadataUpdate(uint256)"), "0x365fa100"]);

describe("follow", () => {
  let node: TestNode;
  let proxy: RpcProxy;
  let first: number;
  let stop: AbortController;

  before(async () => {
    node = await startNode();
    await node.rpc("hardhat_setCode", ADDRESS, ANNOUNCER);
  });
  beforeEach(async () => {
    proxy = await startProxy(node.url);
    stop = new AbortController();
    await mine(1);
    first = (await node.provider.getBlockNumber()) + 1;
  });
  afterEach(async () => (stop.abort(), proxy.close()));
  after(() => node.close());

  const mine = (count: number) => node.rpc("hardhat_mine", toQuantity(count));
  const announce = (id: number) =>
    node.rpc<string>("eth_sendTransaction", {
      from: node.wallet().address,
      to: ADDRESS,
      data: zeroPadValue(toBeHex(id), 32),
    });
  async function snapshot() {
    const id = await node.rpc("evm_snapshot");
    return () => node.rpc("evm_revert", id);
  }
  const idsIn = (page: Page) =>
    "events" in page ? page.events.map((event) => Number((event as { tokens: { ids: bigint[] } }).tokens.ids[0])) : [];
  const brief = (page: Page) => [page.type, ...idsIn(page)].join(" ");

  async function open(options: Partial<FollowOptions> = {}) {
    const provider = await openProvider(proxy.url, { retry: { attempts: 1 } });
    const pages = follow(provider, ADDRESS, { cursor: cursorAt(first), pollMs: 2, signal: stop.signal, ...options });
    return async () => (await pages.next()).value as Page;
  }

  it("gives each event once with its place, and resumes from a cursor that went through JSON", async () => {
    const transactionHash = await announce(1);
    const page = await (await open())();
    expect(page).to.deep.include({
      caughtUp: true,
      events: [{ type: "metadata", tokens: { ids: [1n] }, block: first, transactionHash, logIndex: 0 }],
    });
    const next = await open({ cursor: parseCursor(JSON.parse(JSON.stringify(page.cursor))) });
    expect(brief(await next())).to.equal("events");
    await announce(2);
    expect(brief(await next())).to.equal("events 2");
  });

  it("holds an event back until it has its confirmations", async () => {
    await announce(1);
    await announce(2);
    await mine(1);
    const next = await open({ confirmations: 3 });
    expect(brief(await next())).to.equal("events 1");
    await mine(1);
    expect(brief(await next())).to.equal("events 2");
  });

  it("catches up in pages where the node limits them", async () => {
    proxy.options.maxLogRange = 2;
    for (const id of [1, 2, 3]) await announce(id);
    const next = await open();
    expect([await next(), await next()].map((page) => [brief(page), "caughtUp" in page && page.caughtUp])).to.eql([
      ["events 1 2", false],
      ["events 3", true],
    ]);
  });

  for (const [height, ids] of Object.entries({ greater: [7, 8, 9], "the same": [7, 8], lesser: [7] })) {
    it(`undoes events, newest first, after a change to a chain of ${height} height while it was stopped`, async () => {
      await announce(1);
      const revert = await snapshot();
      await announce(2);
      await announce(3);
      const { cursor } = await (await open())();
      await revert();
      for (const id of ids) await announce(id);
      const next = await open({ cursor });
      expect([brief(await next()), brief(await next())]).to.eql(["undone 3 2", `events ${ids.join(" ")}`]);
    });
  }

  it("takes a shorter chain for a lagging node at first, and for a reorganisation when it stays so", async () => {
    await announce(1);
    const revert = await snapshot();
    await announce(2);
    const { cursor } = await (await open())();

    let lagging = 3;
    const old = await node.rpc("eth_getBlockByNumber", toQuantity(first), false);
    proxy.options.before = ({ params }) => (params[0] === "latest" && lagging-- > 0 ? { result: old } : undefined);
    expect(brief(await (await open({ cursor }))())).to.equal("events");
    expect(lagging).to.be.below(0);

    await revert();
    expect(brief(await (await open({ cursor, lagMs: 10 }))())).to.equal("undone 2");
  });

  it("gives nothing from a fork that was dropped while its logs were read", async () => {
    const revert = await snapshot();
    await announce(1);
    proxy.options.after = async ({ method }) => {
      if (method !== "eth_getLogs") return undefined;
      proxy.options.after = undefined;
      await revert();
      await announce(2);
    };
    expect(brief(await (await open())())).to.equal("events 2");
  });

  it("starts over after a reorganisation deeper than it remembers", async () => {
    await announce(1);
    const revert = await snapshot();
    for (const id of [2, 3, 4]) await announce(id);
    const next = await open({ depth: 2 });
    const { cursor } = await next();
    expect([cursor.blocks.length, blockOf(cursor)]).to.eql([3, first + 3]);
    await revert();
    for (const id of [5, 6, 7]) await announce(id);
    expect([brief(await next()), brief(await next())]).to.eql(["reset", "events 1 5 6 7"]);
  });

  it("tells of a node that is down, and goes on when it is back", async () => {
    const next = await open();
    await next();
    proxy.options.before = () => ({ status: 503 });
    await announce(1);
    expect([brief(await next()), brief(await next())]).to.eql(["down", "down"]);
    proxy.options.before = undefined;
    expect(brief(await next())).to.equal("events 1");
  });

  it("ends on a signal while a request hangs", async () => {
    const next = await open();
    proxy.options.before = () => (stop.abort(), "hang");
    expect(await next()).to.equal(undefined);
  });

  it("refuses a stored cursor that is damaged or newer", () => {
    expect(() => parseCursor({ format: 1, firstBlock: 3 })).to.throw("blocks");
    expect(() => parseCursor({ format: 2 })).to.throw("Upgrade Traitkit");
  });
});
