import { expect } from "chai";
import { JsonRpcProvider, type Provider, toQuantity } from "ethers";
import { cursorAt, follow } from "../../src/chain/follow.js";
import { readLiveCollection } from "../../src/chain/live-collection.js";
import { auditCollection } from "../../src/chain/operate/audit.js";
import { readLogs } from "../../src/rpc/logs.js";
import { openProvider } from "../../src/rpc/provider.js";
import { HOLDER } from "../support/formats.js";
import { type Balancer, type BalancerOptions, startBalancer } from "../support/load-balancer.js";
import { startNode, type TestNode } from "../support/node.js";
import { launchForRelay, type RelayRig } from "../support/relay-rig.js";
import { QUICK_RETRY } from "../support/sender-rig.js";

describe("reading behind a load balancer", () => {
  let node: TestNode;
  let rig: RelayRig;
  let balancer: Balancer;
  /** The blocks in which tokens 1 and 2 moved long ago, and 3 and 4 just now. */
  const moved: number[] = [];

  before(async () => {
    node = await startNode();
    rig = await launchForRelay(node.wallet(), 4);
    for (const [id, gap] of [0, 200, 0, 2].entries()) {
      await rig.contract.transferFrom(node.wallet(), HOLDER, id + 1);
      moved.push(await node.provider.getBlockNumber());
      if (gap > 0) await node.rpc("hardhat_mine", toQuantity(gap));
    }
  });
  afterEach(() => balancer.close());
  after(() => node.close());

  /** The late node gets the first requests for logs, and nothing else. */
  async function open(options: BalancerOptions) {
    let asked = 0;
    balancer = await startBalancer(node.url, {
      isLate: (method) => method === "eth_getLogs" && asked++ < 4,
      ...options,
    });
    return openProvider(balancer.url, { retry: QUICK_RETRY });
  }

  async function followed(provider: Provider): Promise<number[]> {
    const blocks = [];
    for await (const page of follow(provider, rig.address, { cursor: cursorAt(moved[0]!), pollMs: 2 })) {
      if (page.type !== "events") throw new Error(`A page of type ${page.type}.`);
      blocks.push(...page.events.filter(({ type }) => type === "transfer").map(({ block }) => block));
      if (page.caughtUp) break;
    }
    expect(balancer.lacked.logs).to.be.above(0);
    return blocks;
  }

  for (const style of ["proxyd", "geth"] as const) {
    it(`follows every event though a ${style} node is far behind`, async () => {
      expect(await followed(await open({ style, stuckAt: moved[0] }))).to.deep.equal(moved);
    });
  }

  it("follows every new event though the gateway splits batches", async () => {
    expect(await followed(await open({ style: "geth", stuckAt: moved[2], splitsBatches: true }))).to.deep.equal(moved);
  });

  it("does not believe that a long range is empty when the node lacks only its last block", async () => {
    const provider = await open({ style: "proxyd", stuckAt: moved[2]! - 2, splitsBatches: true });
    const { value } = await readLogs(provider, { address: rig.address }, moved[0]!, moved[2]! - 1).next();
    expect(value.logs.map((log) => log.blockNumber)).to.deep.equal(moved.slice(0, 2));
  });

  it("does not believe that a range is empty when a quick chain has run hundreds of blocks past it", async () => {
    const provider = await open({ style: "proxyd", stuckAt: moved[0]! - 1, splitsBatches: true });
    const { value } = await readLogs(provider, { address: rig.address }, moved[0]!, moved[1]!).next();
    expect(value.logs.map((log) => log.blockNumber)).to.deep.equal(moved.slice(0, 2));
  });

  it("does not believe that a block has no logs when its bloom shows some", async () => {
    const provider = await open({ style: "proxyd", stuckAt: moved[2], splitsBatches: true });
    const { value } = await follow(provider, rig.address, { cursor: cursorAt(moved[3]!) }).next();
    expect(value.events).to.have.length(1);
    expect(balancer.lacked.logs).to.be.above(1);
  });

  it("follows every event through ethers' own provider", async () => {
    await open({ style: "geth", stuckAt: moved[0] });
    const own = new JsonRpcProvider(balancer.url, 31337, { staticNetwork: true, cacheTimeout: -1 });
    expect(await followed(own).finally(() => own.destroy())).to.deep.equal(moved);
  });

  it("exports the newest holders and values, and audits them", async () => {
    await rig.setLevel(4, 7);
    let asked = 0;
    const isLate = (method: string) => /eth_getLogs|eth_call/.test(method) && asked++ % 3 < 2;
    const provider = await open({ style: "proxyd", stuckAt: moved[0], isLate });
    const live = await readLiveCollection(rig.collection, rig.record, provider);
    expect(live.tokens.map(({ owner }) => owner)).to.deep.equal(Array(4).fill(HOLDER));
    expect(live).to.deep.equal(await readLiveCollection(rig.collection, rig.record, node.provider));

    const audit = (through: Provider) => auditCollection(rig.collection, rig.record, through, { sample: 4 });
    expect(await audit(provider)).to.deep.equal(await audit(node.provider));
    expect(balancer.lacked.state).to.be.above(0);
  });
});
