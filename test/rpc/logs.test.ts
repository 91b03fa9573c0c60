import { expect } from "chai";
import { JsonRpcProvider, type Provider, toQuantity } from "ethers";
import { readLogs } from "../../src/rpc/logs.js";
import { openProvider } from "../../src/rpc/provider.js";
import { cleanUp, QUICK_RETRY, type Rig, setUp } from "../support/sender-rig.js";
import { tallyAbi, tallyJob } from "../support/tally.js";

const LAST = 100;
const BLOCKS_WITH_LOGS = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 50, LAST];

/** Status, code and words of services that allow 10 blocks, and whether the words name that limit. */
const REFUSALS: [number, number, (from: number) => string, boolean][] = [
  [400, -32600, () => "You can make eth_getLogs requests with up to a 10 block range.", true],
  [
    200,
    -32005,
    (from) =>
      `query returned more than 10000 results. Try with this block range [${toQuantity(from)}, ${toQuantity(from + 9)}].`,
    true,
  ],
  [200, -32602, () => "range 101 exceeds limit of 10", true],
  [413, -32614, () => "eth_getLogs is limited to a 10 range", true],
  [200, -32000, () => "exceed maximum block range 10", true],
  [200, -32000, () => "Max range: 10", true],
  [400, 35, () => "ranges over 10 blocks are not supported on freetier", true],
  [200, -32602, () => "Log response size exceeded.", false],
  [200, -32000, () => "block range is too wide", false],
  [500, -32020, () => "backend response too large", false],
  [200, -32000, () => "query exceeds max results 20000", false],
  [200, -32000, () => "logs matched by query exceeds limit of 10000", false],
  [200, -32005, () => "Block range limit exceeded", false],
  [200, -32002, () => "request timed out", false],
];

describe("readLogs", () => {
  let rig: Rig;
  let provider: Provider;

  before(async () => {
    rig = await setUp();
    provider = await openProvider(rig.proxy.url, { retry: QUICK_RETRY });
    for (const block of BLOCKS_WITH_LOGS) {
      const gap = block - 1 - (await provider.getBlockNumber());
      if (gap > 0) await rig.node.rpc("hardhat_mine", toQuantity(gap));
      await rig.node.rpc("eth_sendTransaction", {
        from: rig.address,
        ...tallyJob(rig.tally, 1).request(block, block + 1),
      });
    }
  });
  afterEach(() => Object.assign(rig.proxy.options, { before: undefined, after: undefined, maxLogRange: undefined }));
  after(cleanUp);

  /** Reads everything, checks that nothing is missing, repeated or out of place, and returns the pages' widths. */
  async function readAll(through = provider): Promise<number[]> {
    const filter = { address: rig.tally, topics: [tallyAbi.getEvent("Counted")!.topicHash] };
    const widths = [];
    let from = 0;
    for await (const { logs, toBlock } of readLogs(through, filter, 0, LAST)) {
      const expected = BLOCKS_WITH_LOGS.filter((block) => block >= from && block <= toBlock);
      expect(logs.map((log) => log.blockNumber)).to.deep.equal(expected);
      widths.push(toBlock + 1 - from);
      from = toBlock + 1;
    }
    expect(from).to.equal(LAST + 1);
    return widths;
  }

  it("takes one page where the node has no limit", async () => {
    expect(await readAll()).to.deep.equal([LAST + 1]);
  });

  for (const [status, code, words, namesLimit] of REFUSALS) {
    it(`adapts to "${words(0)}"`, async () => {
      let refused = 0;
      rig.proxy.options.before = ({ method, params }) => {
        const { fromBlock, toBlock } = (params[0] ?? {}) as Record<string, string>;
        if (method !== "eth_getLogs" || Number(toBlock) - Number(fromBlock) < 10) return undefined;
        refused++;
        return { status, error: { code, message: words(Number(fromBlock)) } };
      };
      expect((await readAll())[0]).to.equal(namesLimit ? 10 : 6);
      expect(refused).to.be.at.most(namesLimit ? 3 : 7);
    });
  }

  for (const [what, answer] of [
    ["a gateway's 504", { status: 504 }],
    ["no reply in time", "hang"],
  ] as const) {
    it(`halves a range after ${what}`, async () => {
      rig.proxy.options.before = ({ params }) => {
        const { fromBlock, toBlock } = Object(params[0]);
        return toBlock - fromBlock >= 60 ? answer : undefined;
      };
      const impatient = await openProvider(rig.proxy.url, { retry: { attempts: 2 }, timeoutMs: 1500 });
      expect(await readAll(impatient)).to.deep.equal([50, 50, 1]);
    });
  }

  it("does without batches where the node refuses them", async () => {
    const answers = [{ error: { code: -32600, message: "batch requests are not allowed" } }];
    const plain = await openProvider(rig.proxy.url, { retry: QUICK_RETRY });
    rig.proxy.options.before = () => answers.shift();
    await readAll(plain);
    rig.proxy.methods.length = 0;
    await readAll(plain);
    expect(rig.proxy.methods).to.deep.equal(["eth_getLogs", "eth_blockNumber"]);
  });

  it("widens its pages again after a dense stretch", async () => {
    rig.proxy.options.after = (_, answer) =>
      ((answer as { result?: unknown[] }).result?.length ?? 0) > 2 &&
      Array.isArray((answer as { result: unknown }).result)
        ? { error: { code: -32005, message: "query returned more than 2 results" } }
        : undefined;
    const widths = await readAll();
    expect(Math.min(...widths)).to.be.at.most(2);
    expect(Math.max(...widths)).to.be.at.least(16);
  });

  it("reads the body of an HTTP 400 that ethers' own provider got", async () => {
    rig.proxy.options.maxLogRange = 40;
    const own = new JsonRpcProvider(rig.proxy.url, 31337, { staticNetwork: true });
    expect(await readAll(own).finally(() => own.destroy())).to.deep.equal([40, 40, 21]);
  });

  it("waits for a node that does not have the last block yet", async () => {
    const answers = [{ result: toQuantity(LAST - 1) }];
    rig.proxy.options.before = () => answers.shift();
    rig.proxy.methods.length = 0;
    await readAll();
    expect(rig.proxy.methods).to.deep.equal(["eth_blockNumber", "eth_getLogs", "eth_blockNumber", "eth_getLogs"]);
  });

  it("fails where even one block is refused, or for another reason than the range", async () => {
    let message = "response too large";
    rig.proxy.options.before = ({ method }) =>
      method === "eth_getLogs" ? { error: { code: -1, message } } : undefined;
    await expect(readAll()).to.be.rejectedWith("refuses the logs of block 0 (response too large)");
    message = "your plan has ended";
    await expect(readAll()).to.be.rejectedWith(message);
  });
});
