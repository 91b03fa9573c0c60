import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PassThrough, Writable } from "node:stream";
import { expect } from "chai";
import { MaxUint256, toBeHex } from "ethers";
import { DynamicERC1155__factory } from "../../../src/bindings/factories/presets/DynamicERC1155__factory.js";
import { writeRecord } from "../../../src/chain/deployment-record.js";
import { launchCollection } from "../../../src/chain/launch/index.js";
import { writeFolder } from "../../../src/collection/folder.js";
import { faultOf } from "../../../src/rpc/node-errors.js";
import { NodeProvider } from "../../../src/rpc/provider.js";
import { relay, type RelayOptions, type RelayReport } from "../../../src/services/relay/index.js";
import { immutableSink } from "../../../src/services/relay/sinks/immutable.js";
import { jsonLinesSink } from "../../../src/services/relay/sinks/jsonl.js";
import { openSeaSink } from "../../../src/services/relay/sinks/opensea.js";
import { failureOf, listOf, recorder, sampleCollection, scratchDir } from "../../support/formats.js";
import { immutableView, startImmutable, type ImmutableApi } from "../../support/immutable-api.js";
import { newChain } from "../../support/launch.js";
import { startOpenSea, type OpenSeaApi } from "../../support/opensea-api.js";
import { eventually, launchForRelay, RELAY_TRAITS, type RelayRig } from "../../support/relay-rig.js";

interface Line {
  id: string;
  block: number;
  metadata: { name: string; attributes: { value: unknown }[] };
}

describe("the relay", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  let heroes: RelayRig;
  let rig: RelayRig;
  let immutable: ImmutableApi;
  let opensea: OpenSeaApi;
  let statePath: string;
  let reporter: ReturnType<typeof recorder>;
  let lines: Line[];
  let clean: string;
  const running: (() => Promise<RelayReport>)[] = [];
  const rpc = (method: string, ...params: unknown[]) => chain.provider.send(method, params) as Promise<string>;

  before(async () => {
    chain = await newChain();
    heroes = await launchForRelay(chain.signer, 6);
  });
  after(() => chain.close());
  beforeEach(async () => {
    rig = heroes;
    clean = await rpc("evm_snapshot");
    [immutable, opensea] = [await startImmutable(rig.address), await startOpenSea(rig.address)];
    [statePath, reporter, lines] = [join(scratchDir(), "31337.relay"), recorder(), []];
  });
  afterEach(async () => {
    for (const stop of running.splice(0)) await stop();
    immutable.close();
    opensea.close();
    await rpc("evm_revert", clean);
  });

  function jsonl() {
    const stream = new PassThrough().setEncoding("utf8");
    stream.on("data", (text: string) =>
      lines.push(
        ...text
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line)),
      ),
    );
    return jsonLinesSink(stream, rig.record);
  }
  const services = () => [immutableSink(immutable.endpoint), openSeaSink(opensea.endpoint)];
  const run = (options: Partial<RelayOptions> = {}) => {
    const { dir, record } = rig;
    const quick = { pollMs: 20, firstDelayMs: 1, once: true };
    return relay({
      dir,
      record,
      provider: chain.provider,
      sinks: [jsonl()],
      statePath,
      reporter,
      ...quick,
      ...options,
    });
  };
  /** Follows until the function that it gives is called. */
  async function start(options: Partial<RelayOptions> = {}) {
    const controller = new AbortController();
    const notes = reporter.notes.length;
    const report = run({ once: false, signal: controller.signal, ...options });
    const stop = () => (controller.abort(), report);
    running.push(stop);
    await eventually(() => expect(reporter.notes.slice(notes).join()).to.include("is owed"));
    return stop;
  }
  /** The id and level of each line since the last call. */
  const taken = () => lines.splice(0).map(({ id, metadata }) => [+id, metadata.attributes[1]?.value]);
  const skipBacklog = (sinks = [jsonl()]) => run({ fromNow: true, sinks });
  /** The chain, but for the calls that `answer` takes. */
  const providerWith = (answer: (method: string, params: never[]) => Promise<object | undefined>) =>
    new NodeProvider(async (method, params) => {
      const own = (await answer(method, params as never[])) as { result: unknown } | undefined;
      return (
        own ??
        rpc(method, ...(params as [])).then(
          (result) => ({ result }),
          (error) => ({ error: faultOf(error)! }),
        )
      );
    }, 31337);

  it("pushes every token on a first run, as tokenURI shows it, and nothing on a second", async () => {
    const report = await run({ sinks: [jsonl(), ...services()] });
    const done = { pushed: 6, waiting: 0, refused: [] };
    const block = await chain.provider.getBlockNumber();
    expect(report).to.deep.equal({ block, sinks: { jsonl: done, immutable: done, opensea: done } });
    for (const id of rig.ids) {
      const metadata = await rig.json(id);
      expect(lines[id - 1]).to.deep.equal({
        format: 1,
        chainId: 31337,
        address: rig.address,
        block,
        id: `${id}`,
        metadata,
      });
      expect(immutable.metadataOf(id)).to.deep.equal(immutableView(metadata));
    }
    await run({ sinks: [jsonl(), ...services()] });
    expect([lines.length, immutable.requests.length, opensea.refreshed]).to.deep.equal([6, 1, rig.ids]);
    await run({ all: true });
    expect(lines).to.have.length(12);
  });

  it("merges a burst into one push of the last value", async () => {
    await skipBacklog();
    for (const level of [2, 3, 4]) await rig.setLevel(5, level);
    await run({ fromNow: true });
    expect(taken()).to.deep.equal([[5, 4]]);
  });

  it("takes a refresh of all uint256 for the tokens that exist", async () => {
    await rig.contract.mint(rig.record.admin, MaxUint256);
    await skipBacklog();
    await rig.contract.burn(2);
    await rig.contract.refresh(0, MaxUint256);
    await run();
    expect(lines.map(({ id }) => id)).to.deep.equal(["1", "3", "4", "5", "6", `${MaxUint256}`]);
  });

  it("pushes a mint only where it is needed, and a transfer nowhere", async () => {
    await skipBacklog(services());
    await rig.contract.mint(rig.record.admin, 50);
    await rig.contract.transferFrom(rig.record.admin, chain.accounts[1]!, 1);
    await run({ sinks: services() });
    expect([immutable.tokenIds(), opensea.refreshed]).to.deep.equal([[50], []]);
  });

  it("pushes no value before it is confirmed, not even with an older change of its token", async () => {
    await skipBacklog();
    await rig.setLevel(1, 2);
    await rig.setLevel(1, 3);
    await run({ confirmations: 2 });
    expect(taken()).to.deep.equal([[1, 2]]);
    await rpc("evm_mine");
    await run({ confirmations: 2 });
    expect(taken()).to.deep.equal([[1, 3]]);
  });

  it("pushes the old values again after a reorganisation, also of a token whose burn was undone", async () => {
    await skipBacklog();
    const fork = await rpc("evm_snapshot");
    await rig.setLevel(1, 9);
    await rig.contract.burn(2);
    await rig.contract.mint(rig.record.admin, 50);
    await run();
    expect(taken()).to.have.deep.members([
      [1, 9],
      [50, undefined],
    ]);
    await rpc("evm_revert", fork);
    for (const level of [4, 5, 6, 7]) await rig.setLevel(3, level);
    await run();
    expect(taken()).to.have.deep.members([
      [1, 1],
      [2, 1],
      [3, 7],
    ]);
  });

  it("pushes everything after a reorganisation deeper than it remembers", async () => {
    await skipBacklog();
    const state = JSON.parse(readFileSync(statePath, "utf8"));
    for (const block of state.cursor.blocks) block.hash = toBeHex(1, 32);
    writeFileSync(statePath, JSON.stringify(state));
    await run();
    expect(taken()).to.have.length(6);
    expect(reporter.notes.join()).to.include("further back than the relay remembers");
  });

  it("does not push what it read from a fork that it never followed", async () => {
    await skipBacklog();
    await rig.setLevel(1, 2);
    let fork: string | undefined = await rpc("evm_snapshot");
    await rpc("evm_mine");
    // The block that is about to be read is replaced, and replaced again once the read is over.
    let again: string | undefined;
    const provider = providerWith(async (method) => {
      if (method === "eth_call" && fork !== undefined) {
        await rpc("evm_revert", fork);
        [fork, again] = [undefined, await rpc("evm_snapshot")];
        await rig.setLevel(1, 666);
      } else if (method === "eth_getBlockByNumber" && again !== undefined) {
        await rpc("evm_revert", again);
        again = undefined;
        await rig.setLevel(2, 3);
      }
      return undefined;
    });
    await run({ provider, pollMs: 500, firstDelayMs: 100 });
    expect(taken().filter(([id]) => id === 1)).to.deep.equal([[1, 2]]);
  });

  it("has an event in its state file before it pushes the value", async () => {
    const stored: number[] = [];
    await start({ fromNow: true, sinks: [immutableSink(immutable.endpoint)] });
    immutable.hooks.before = () =>
      void stored.push(JSON.parse(readFileSync(statePath, "utf8")).cursor.blocks.at(-1).number);
    await rig.setLevel(1, 2);
    await eventually(() => expect(stored).to.have.length(1));
    expect(stored).to.deep.equal([await chain.provider.getBlockNumber()]);
  });

  it("pushes a token again that changed while its request was under way", async () => {
    immutable.hooks.before = async () => {
      if (immutable.requests.length > 1) return undefined;
      await rig.setLevel(1, 8);
      await eventually(() => expect(taken()).to.deep.include([1, 8]));
    };
    await start({ sinks: [immutableSink(immutable.endpoint), jsonl()] });
    await eventually(() => expect(immutable.tokenIds()).to.deep.equal([...rig.ids, 1]));
    expect(immutable.metadataOf(1)).to.deep.equal(immutableView(await rig.json(1)));
  });

  it("serves one service while another hangs and a third has a reader that takes nothing", async () => {
    opensea.hooks.before = () => "hang";
    const stuck = jsonLinesSink(new Writable({ write: () => undefined }), rig.record);
    const stop = await start({ sinks: [stuck, ...services()] });
    await rig.setLevel(2, 5);
    const expected = immutableView(await rig.json(2));
    await eventually(() => expect(immutable.metadataOf(2)).to.deep.equal(expected));
    const { sinks } = await stop();
    expect([sinks.opensea!.waiting, sinks.jsonl!.waiting]).to.deep.equal([6, 6]);
  });

  it("gives up on a service that is down or denies the key, and keeps its tokens for the next run", async () => {
    immutable.hooks.before = () => ({ status: 503 });
    const denied = openSeaSink({ ...opensea.endpoint, apiKey: "wrong" });
    const { sinks } = await run({ sinks: [immutableSink(immutable.endpoint), denied, jsonl()] });
    expect(sinks.immutable).to.include({ waiting: 6, error: "Immutable answered 503." });
    expect(sinks.opensea!.error).to.include("Check OPENSEA_API_KEY");
    expect([opensea.requests.length, lines.length]).to.deep.equal([1, 6]);
    immutable.hooks.before = undefined;
    await run({ sinks: services() });
    expect(immutable.tokenIds()).to.have.members(rig.ids);
    expect(opensea.refreshed).to.deep.equal(rig.ids);
  });

  it("keeps the changes for a service that a run leaves out", async () => {
    await skipBacklog(services());
    await rig.setLevel(4, 2);
    await run();
    await run({ sinks: services() });
    expect([immutable.tokenIds(), opensea.refreshed]).to.deep.equal([[4], [4]]);
  });

  it("waits out 429 and 599 for as long as they state a wait", async () => {
    opensea.hooks.before = () => {
      const { length } = opensea.requests;
      return length > 9 ? undefined : { status: length % 2 ? 429 : 599, headers: { "retry-after": "0" } };
    };
    immutable.close();
    immutable = await startImmutable(rig.address, { limit: 2, windowMs: 50 });
    await run({ sinks: services() });
    expect([immutable.tokenIds(), opensea.refreshed]).to.deep.equal([rig.ids, rig.ids]);
    expect(immutable.count(429)).to.equal(1);
  });

  it("reports a refused token once, pushes the rest, and tries it again later", async () => {
    immutable.unknown.add("2");
    const { sinks } = await run({ sinks: services() });
    const reason = 'it answered 404 "token 2 not found"';
    expect(sinks.immutable).to.deep.equal({ pushed: 5, waiting: 0, refused: [{ id: "2", reason }] });
    reporter = recorder();
    const before = immutable.count(404);
    await start({ sinks: services() });
    await eventually(() => expect(immutable.count(404)).to.be.above(before + 1));
    immutable.unknown.clear();
    await eventually(() => expect(immutable.tokenIds()).to.deep.equal([1, 3, 4, 5, 6, 2]));
    expect(reporter.notes.filter((note) => note === `Token 2 did not reach Immutable: ${reason}.`)).to.have.length(1);
  });

  it("gets the other tokens past one on which a service always fails", async () => {
    immutable.hooks.before = ({ body }) => (body.includes('"token_id":"1"') ? { status: 500 } : undefined);
    opensea.hooks.before = ({ url }) => (url.pathname.includes("/nfts/1/") ? { status: 500 } : undefined);
    const { sinks } = await run({ sinks: services() });
    expect(sinks.immutable).to.include({ pushed: 5, waiting: 1 });
    expect(sinks.opensea).to.include({ pushed: 5, waiting: 1 });
  });

  it("reports a token whose tokenURI gives no JSON, and pushes the rest", async () => {
    const { interface: abi } = rig.contract;
    const uri = (text: string) => abi.encodeFunctionResult("tokenURI", [text]);
    const answers = [
      { error: { code: 3, message: "execution reverted" } },
      { error: { code: -32000, message: "out of gas" } },
      { result: uri("data:application/json,{") },
      { result: uri("AAAA").replace("41414141", "ffffffff") },
    ];
    const calls = answers.map((_, index) => abi.encodeFunctionData("tokenURI", [index + 1]));
    const provider = providerWith(async (_, [call]) => answers[calls.indexOf(call?.["data"] ?? "")]);
    const { refused } = (await run({ provider })).sinks.jsonl!;
    expect(refused.map(({ reason }) => reason).join()).to.match(/reverts.*more gas.*invalid JSON.*not UTF-8/);
    expect(taken()).to.deep.equal([
      [5, 1],
      [6, 1],
    ]);
  });

  it("stops only the output whose reader has gone", async () => {
    const closed = new Writable({ write: (_chunk, _encoding, done) => done(new Error("EPIPE")) });
    const { sinks } = await run({ sinks: [jsonLinesSink(closed, rig.record), ...services()] });
    expect(sinks.jsonl).to.include({ waiting: 6, error: "The output cannot be written (EPIPE)." });
    expect(immutable.tokenIds()).to.deep.equal(rig.ids);
  });

  it("fails when the node stays down, with nothing lost", async () => {
    await skipBacklog();
    await rig.setLevel(1, 2);
    const provider = providerWith(async () => ({ error: { code: -32000, message: "gone" } }));
    expect(await failureOf(run({ provider }))).to.include("gone");
    await run();
    expect(taken()).to.deep.equal([[1, 2]]);
  });

  it("pushes what the chain renders, whatever the folder says by now", async () => {
    const dir = scratchDir();
    await writeFolder(dir, sampleCollection({ config: { templates: { name: "Other" } } }));
    await run({ dir });
    expect(lines[0]!.metadata.name).to.equal("Hero #1");
  });

  it("keeps a frozen token's on-chain JSON when the collection moves to hosted metadata", async () => {
    await skipBacklog();
    await rig.contract.freezeTokens([1]);
    const config = {
      templates: { name: "Moved #{id}" },
      metadata: { mode: "hosted", uri: "https://heroes.test/{id}" },
    };
    const dir = scratchDir();
    await writeFolder(dir, { ...rig.collection, config: sampleCollection({ config }).config });
    await writeRecord(dir, rig.record);
    await launchCollection(dir, chain.signer);
    await run({ dir });
    expect(lines.slice(0, 2).map(({ metadata }) => metadata.name)).to.deep.equal(["Hero #1", "Moved #2"]);
  });

  it("merges the folder's text with the chain's traits for a hosted ERC-1155, and notices a folder that is behind", async () => {
    const config = { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{id}" } };
    rig = await launchForRelay(chain.signer, 3, config);
    await rig.setLevel(1, 7);
    await DynamicERC1155__factory.connect(rig.address, chain.signer).burn(rig.record.admin, 3, 1);
    const traits = { ...RELAY_TRAITS, Class: listOf(["Ranger"]) };
    await writeFolder(rig.dir, sampleCollection({ config, traits, tokens: [{ id: 1, name: "Own", traits: {} }] }));
    await start();
    await eventually(() => expect(lines.map(({ metadata }) => metadata.name)).to.deep.equal(["Own"]));
    expect(reporter.notes.join()).to.include(
      "Token 2 did not reach JSON output: traits.json lacks its label for Class",
    );
    await writeFolder(rig.dir, rig.collection);
    await eventually(() => expect(lines).to.have.length(2));
    expect(taken()).to.deep.equal([
      [1, 7],
      [2, 1],
    ]);
  });

  describe("its state file", () => {
    it("keeps a second relay out, and leaves nothing else behind", async () => {
      writeFileSync(`${statePath}.123.tmp`, "{");
      const stop = await start();
      expect(await failureOf(run())).to.include(`Another run (process ${process.pid}) is using ${statePath}`);
      await stop();
      expect(readdirSync(dirname(statePath))).to.deep.equal(["31337.relay"]);
    });

    it("is refused and left as it is when it is newer, damaged or another collection's", async () => {
      await skipBacklog();
      const good = JSON.parse(readFileSync(statePath, "utf8"));
      for (const [text, message] of [
        [JSON.stringify({ ...good, format: 2 }), "format 2 is newer"],
        [JSON.stringify({ ...good, minted: [`0-${MaxUint256}`] }), "is not a range of minted ids"],
        [JSON.stringify({ ...good, address: rig.record.admin }), `is the progress of ${rig.record.admin}`],
        ["{", "it is not JSON"],
      ] as const) {
        writeFileSync(statePath, text);
        expect(await failureOf(run()))
          .to.include(statePath)
          .and.include(message);
        expect(readFileSync(statePath, "utf8")).to.equal(text);
      }
    });

    it("starts anew when the local chain has", async () => {
      await skipBacklog();
      await run({ record: { ...rig.record, genesisHash: "0x01" } });
      expect(lines).to.have.length(6);
    });
  });
});
