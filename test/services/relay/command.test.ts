import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { writeFolder } from "../../../src/collection/folder.js";
import { sampleCollection, scratchDir, snapshot } from "../../support/formats.js";
import { startImmutable, type ImmutableApi } from "../../support/immutable-api.js";
import { nft } from "../../support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../../support/node.js";
import { launchForRelay, type RelayRig } from "../../support/relay-rig.js";

describe("nft relay", () => {
  let node: TestNode;
  let rig: RelayRig;
  let api: ImmutableApi;
  let runtime: typeof hre;
  let state: string;
  const environment = process.env.IMMUTABLE_API_KEY;

  before(async () => {
    node = await startNode();
    rig = await launchForRelay(node.wallet(), 3);
    runtime = await runtimeOn(node.url);
  });
  after(() => node.close());
  beforeEach(async () => {
    api = await startImmutable(rig.address);
    process.env.IMMUTABLE_API_KEY = api.endpoint.apiKey;
    state = join(scratchDir(), "progress");
  });
  afterEach(() => {
    if (environment === undefined) delete process.env.IMMUTABLE_API_KEY;
    else process.env.IMMUTABLE_API_KEY = environment;
    api.close();
  });

  const run = (args: object, on = runtime) => nft("relay", { dir: rig.dir, once: true, state, ...args }, on);
  const toImmutable = () => ({ to: "immutable", immutableUrl: api.url, immutableChain: api.endpoint.chain });

  it("prints nothing but JSON lines by default, and keeps its progress beside the record", async () => {
    const { stdout, stderr, failed } = await run({ state: undefined });
    const lines = stdout.split("\n").slice(0, -1);
    expect(lines.map((line) => JSON.parse(line).id)).to.deep.equal(["1", "2", "3"]);
    expect([failed, stderr.endsWith("JSON output: 3 tokens pushed.\n")]).to.deep.equal([false, true]);
    expect(snapshot(join(rig.dir, "deployments"))).to.have.keys(".gitignore", "31337.json", "31337.relay");
    expect((await run({ state: undefined })).stdout).to.equal("");
  });

  it("prints nothing but NEAR's events with --to near", async () => {
    expect((await run({ to: "near" })).stdout).to.match(/^EVENT_JSON:{.*"token_ids":\["1","2","3"\]}\]}\n$/);
  });

  it("reports a refused token and fails, with the key in no output and no file", async () => {
    api.hooks.before = ({ body, headers }) =>
      body.includes('"token_id":"2"') ? { status: 400, json: { message: headers["x-immutable-api-key"] } } : undefined;
    const { stdout, stderr, failed } = await run({ ...toImmutable(), json: true });
    const refused = [{ id: "2", reason: 'it answered 400 "<key>"' }];
    expect(JSON.parse(stdout).sinks).to.deep.equal({ immutable: { pushed: 2, waiting: 0, refused } });
    expect(failed).to.be.true;
    expect(stderr + readFileSync(state, "utf8")).not.to.include(api.endpoint.apiKey);
  });

  it("refuses flags that make no sense, before it sends or writes anything", async () => {
    for (const [args, message] of [
      [{ to: "rarible" }, '--to has "rarible". It takes immutable, opensea, jsonl, near.'],
      [{ json: true }, "--json and --to jsonl both need standard output"],
      [{ immutableUrl: api.url }, "--immutable-url has no effect without --to immutable."],
      [{ all: true, fromNow: true }, "Give one."],
      [{ confirmations: "0" }, '--confirmations "0" is not a whole number'],
      [{ to: "immutable" }, "not known to serve chain 31337. If it does, give --immutable-url and --immutable-chain."],
      [{ to: "opensea", openseaUrl: api.url }, "give --opensea-chain."],
    ] as const) {
      const { stderr, failed } = await run(args);
      expect(stderr).to.include(message);
      expect(failed).to.be.true;
    }
    process.env.IMMUTABLE_API_KEY = "";
    expect((await run(toImmutable())).stderr).to.include('Run "npx hardhat keystore set IMMUTABLE_API_KEY"');
    expect([api.requests, snapshot(join(state, ".."))]).to.deep.equal([[], {}]);
  });

  it("rehearses on the embedded chain, where it ends by itself, keeps nothing and tells no service", async () => {
    const dir = scratchDir();
    await writeFolder(dir, sampleCollection({ tokens: [{ id: 0, name: "a\u009b\u202eb", traits: {} }] }));
    const before = snapshot(dir);
    const { stdout } = await nft("relay", { dir });
    expect(stdout).to.include("a\\u009b\\u202eb");
    expect(JSON.parse(stdout).metadata.name).to.equal("a\u009b\u202eb");
    expect((await run({ dir, ...toImmutable() }, hre)).stderr).to.include("No service can see the embedded chain.");
    expect([snapshot(dir), api.requests]).to.deep.equal([before, []]);
  });
});
