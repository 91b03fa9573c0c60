import { inspect } from "node:util";
import { expect } from "chai";
import { openProvider, type ProviderOptions } from "../../src/rpc/provider.js";
import { type Answer, startProxy } from "../support/rpc-proxy.js";
import { cleanUp, isSend, QUICK_RETRY, refusal, type Rig, setUp } from "../support/sender-rig.js";
import { tallyJob } from "../support/tally.js";

describe("openProvider", () => {
  let rig: Rig;
  const open = (options: ProviderOptions = {}) => openProvider(rig.proxy.url, { retry: QUICK_RETRY, ...options });
  beforeEach(async () => (rig = await setUp()));
  afterEach(cleanUp);

  it("caches nothing", async () => {
    const provider = await open();
    const before = await provider.getBlockNumber();
    await rig.node.rpc("evm_mine");
    expect(await provider.getBlockNumber()).to.equal(before + 1);
  });

  it("outlasts rate limits, server errors, and replies that are lost, late or no JSON", async () => {
    const provider = await open({ timeoutMs: 300 });
    const answers: Answer[] = [
      { status: 429 },
      { status: 503 },
      { status: 500, ...refusal("no backend") },
      { status: 200 },
      refusal("project ID request rate exceeded"),
      refusal("header not found"),
      "drop",
      "hang",
    ];
    rig.proxy.options.before = () => answers.shift();
    expect(await provider.getBlockNumber()).to.equal(1);
    expect(answers).to.deep.equal([]);
  });

  for (const [status, code, message] of [
    [400, -32019, "block is out of range"],
    [200, -32602, "BlockOutOfRangeError: block height is 0 but requested was 1"],
    [200, -32002, "request timed out"],
  ] as const) {
    it(`tries again after "${message}"`, async () => {
      const provider = await open();
      const answers = [{ status, error: { code, message } }];
      rig.proxy.options.before = () => answers.shift();
      expect(await provider.getCode(rig.tally, 1)).to.equal(await rig.node.provider.getCode(rig.tally));
    });
  }

  it("does not take null for a call that passed", async () => {
    const provider = await open({ retry: { ...QUICK_RETRY, attempts: 3 } });
    const call = () => provider.send("eth_call", [tallyJob(rig.tally, 9, { ordered: true }).request(5, 6), "0x1"]);
    const answers = [{ result: null }, { result: null }];
    rig.proxy.options.before = () => answers.shift();
    expect(await call().catch((error) => error)).to.include({ code: "CALL_EXCEPTION" });
    rig.proxy.options.before = () => ({ result: null });
    await expect(call()).to.be.rejectedWith("gave an empty answer to eth_call");
  });

  it("believes in no code, nonce or balance only from a node that has the block", async () => {
    const provider = await open();
    const deployer = rig.node.wallet(1).address;
    const read = (from = provider) =>
      Promise.all([from.getCode(rig.tally, 1), from.getTransactionCount(deployer, 1), from.getBalance(deployer, 1)]);
    let blocksMissed = 4;
    rig.proxy.options.before = ({ method, params }) => {
      if (method === "eth_getBlockByNumber") return blocksMissed-- > 0 ? { result: null } : undefined;
      return params[1] === "0x1" ? { result: method === "eth_getCode" ? "0x" : "0x0" } : undefined;
    };
    expect(await read()).to.deep.equal(await read(rig.node.provider));

    rig.proxy.options.before = ({ params }) => (typeof params[1] === "object" ? refusal("invalid params") : undefined);
    expect(await provider.getCode(deployer, 1)).to.equal("0x");
  });

  it("keeps to one block while the nodes that lag catch up with it, however fast new ones come", async () => {
    const provider = await open();
    provider.readFrom(await provider.getBlockNumber());
    const refused = new Set<string>();
    // Each request that names a block meets a late node first.
    rig.proxy.options.before = async ({ method, params }) => {
      await rig.node.rpc("evm_mine");
      const request = JSON.stringify([method, params]);
      return params.length > 0 && !refused.has(request) && refused.add(request)
        ? refusal("header not found")
        : undefined;
    };
    expect(await provider.getCode(`0x${"1".repeat(40)}`)).to.equal("0x");
    expect(refused.size).to.equal(3);
  });

  it("pauses as long as Retry-After asks", async () => {
    const delays: number[] = [];
    const answers = [{ status: 429, headers: { "retry-after": "0.05" } }];
    rig.proxy.options.before = () => answers.shift();
    await open({ retry: { ...QUICK_RETRY, onRetry: (_, delayMs) => delays.push(delayMs) } });
    expect(delays).to.deep.equal([50]);
  });

  it("asks only once when the answer is a revert or an unknown method, whatever the HTTP status", async () => {
    const provider = await open();
    rig.proxy.options.after = (_, answer) => ({ ...(answer as object), status: 500 });
    const call = tallyJob(rig.tally, 9, { ordered: true }).request(5, 6);
    expect(await provider.call(call).catch((error) => error)).to.include({ code: "CALL_EXCEPTION" });
    await expect(provider.send("eth_unheardOf", [])).to.be.rejectedWith("eth_unheardOf is not supported");
    expect(rig.proxy.methods).to.deep.equal(["eth_chainId", "eth_call", "eth_unheardOf"]);
  });

  it("reports a transaction as sent when only its reply was lost", async () => {
    const answers: Answer[] = ["drop"];
    rig.proxy.options.after = (request) => (isSend(request) ? answers.shift() : undefined);
    const sent = await rig.node.wallet(0, await open()).sendTransaction({ to: rig.address });
    expect(await sent.wait()).to.include({ status: 1 });
    expect([answers.length, await rig.nonce()]).to.deep.equal([0, 1]);
  });

  it("never repeats a transaction for which the node picks the nonce", async () => {
    const provider = await open();
    rig.proxy.options.after = () => "drop";
    await expect(provider.send("eth_sendTransaction", [{ from: rig.address, to: rig.address }])).to.be.rejected;
    expect(await rig.nonce()).to.equal(1);
  });

  it("keeps the URL and the headers out of every error", async () => {
    const [key, password, token] = ["k3y-of-the-api", "pa55word-of-mine", "t0ken-in-a-header"];
    const closed = await startProxy(rig.node.url);
    await closed.close();
    const options = { headers: { "x-token": token }, retry: { ...QUICK_RETRY, attempts: 2 } };
    const secret = (url: string) => `${url.replace("//", `//me:${password}@`)}/v2/${key}`;
    const provider = await openProvider(secret(rig.proxy.url), options);

    const errors = [await openProvider(secret(closed.url), options).catch((error) => error)];
    errors.push(await openProvider(`wss://${key}`).catch((error) => error));
    for (const answer of [
      refusal(`${key} and ${token} are revoked`),
      { status: 401 },
      { status: 502 },
      "drop" as const,
    ]) {
      rig.proxy.options.before = () => answer;
      errors.push(await provider.getBlockNumber().catch((error) => error));
    }
    expect(errors.map((error) => (error.shortMessage ?? error.message).split(". ")[0])).to.deep.equal([
      "The node does not answer (connection refused)",
      "The node needs a URL that starts with http:// or https://.",
      "The node refused eth_blockNumber: *** and *** are revoked",
      "The node refused eth_blockNumber: HTTP 401; check its URL and API key",
      "The node is busy or failing (HTTP 502)",
      "The node does not answer (connection dropped)",
    ]);
    expect(inspect(errors, { depth: null })).to.not.match(new RegExp(`${key}|${password}|${token}|127\\.0`));
  });
});
