import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect } from "chai";
import { MaxUint256 } from "ethers";
import hre from "hardhat";
import { snapshot } from "../../test/support/formats.js";
import { immutableView, startImmutable, type ImmutableApi } from "../../test/support/immutable-api.js";
import { startNode, type TestNode } from "../../test/support/node.js";
import { startOpenSea, type OpenSeaApi } from "../../test/support/opensea-api.js";
import { eventually, launchForRelay, type RelayRig } from "../../test/support/relay-rig.js";
import { startProxy, type RpcProxy } from "../../test/support/rpc-proxy.js";

const TOKENS = 270;
const SEPOLIA = 11155111;
const { root } = hre.config.paths;

describe("nft relay, as a process that is killed among services that fail", function () {
  this.timeout(600_000);
  let node: TestNode;
  let proxy: RpcProxy;
  let rig: RelayRig;
  let immutable: ImmutableApi;
  let opensea: OpenSeaApi;
  const runs: { child: ChildProcess; stdout: string; stderr: string; ended: Promise<unknown[]> }[] = [];

  before(async () => {
    node = await startNode({ chainId: SEPOLIA });
    // Nothing in the text differs by id, so tokens of one class and level form a stack.
    rig = await launchForRelay(node.wallet(), TOKENS, { templates: { name: "{trait:Class}" } });
    proxy = await startProxy(node.url, { public: true, maxLogRange: 3, drop: 0.01, rateLimit: 0.01 });
    immutable = await startImmutable(rig.address, { limit: 120, windowMs: 400 });
    const read = (id: bigint) => rig.json(id).catch(() => undefined);
    opensea = await startOpenSea(rig.address, { limit: 150, windowMs: 1000, read });
  });

  after(async () => {
    for (const { child } of runs) child.kill("SIGKILL");
    await Promise.all(runs.map(({ ended }) => ended));
    immutable.close();
    opensea.close();
    await proxy.close();
    await node.close();
  });

  function start(...flags: string[]) {
    const services = Object.entries({ immutable, opensea }).flatMap(([name, { endpoint }]) => {
      return [`--${name}-url`, endpoint.url, `--${name}-chain`, endpoint.chain];
    });
    const args = ["nft", "relay", rig.dir, "--network", "sepolia", "--to", "immutable,opensea,jsonl,near", "--stacks"];
    const keys = { IMMUTABLE_API_KEY: immutable.endpoint.apiKey, OPENSEA_API_KEY: opensea.endpoint.apiKey };
    const cli = join(root, "node_modules/hardhat/dist/src/cli.js");
    const child = spawn(process.execPath, [cli, ...args, ...services, ...flags], {
      cwd: root,
      env: { ...process.env, ...keys, SEPOLIA_RPC_URL: proxy.url },
    });
    const run = { child, stdout: "", stderr: "", ended: once(child, "close") };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => (run[name] += text));
    }
    runs.push(run);
    return run;
  }

  /** On this chain a change counts once another block follows it. */
  const confirm = () => node.rpc("evm_mine");
  const levelAt = (id: number) => immutable.metadataOf(id)?.attributes?.[1]?.value;
  const shownEverywhere = async (id: number) => {
    const json = await rig.json(id);
    await eventually(() => {
      expect(immutable.metadataOf(id)).to.deep.equal(immutableView(json));
      expect(opensea.shown.get(BigInt(id))).to.deep.equal(json);
    });
  };
  const kill = (run: (typeof runs)[number]) => (run.child.kill("SIGKILL"), "drop" as const);
  async function reorganise(fork: string, blocks: number) {
    await node.rpc("evm_revert", fork);
    for (let block = 0; block < blocks; block++) await confirm();
  }

  it("leaves every service with the chain's final state for every token", async () => {
    await confirm();

    // Killed when Immutable has taken a request, and the relay has not heard of it.
    const first = start();
    immutable.hooks.after = () => (immutable.count(202) === 1 ? kill(first) : undefined);
    expect(await first.ended, first.stderr).to.deep.equal([null, "SIGKILL"]);
    immutable.hooks.after = undefined;

    // Killed in the midst of OpenSea's backlog, after rate limits, with a request that never arrived.
    await rig.setLevels(1, 30, 2);
    await rig.contract.burn(7);
    await confirm();
    const second = start();
    const seen = opensea.requests.length;
    opensea.hooks.before = () => {
      const count = opensea.requests.length - seen;
      if (count === 5 || count === 9) return { status: count === 5 ? 429 : 599, headers: { "retry-after": "1" } };
      return count === 100 ? kill(second) : undefined;
    };
    expect(await second.ended, second.stderr).to.deep.equal([null, "SIGKILL"]);
    opensea.hooks.before = undefined;

    // Killed after it has pushed changes that are then reorganised away while it is down.
    const third = start();
    await shownEverywhere(TOKENS);
    let fork = await node.rpc<string>("evm_snapshot");
    await rig.setLevel(40, 666);
    await rig.contract.burn(41);
    await confirm();
    await shownEverywhere(40);
    kill(third);
    await third.ended;
    await reorganise(fork, 5);

    // A second relay is turned away, and the first goes on through a reorganisation of its own.
    const fourth = start();
    await shownEverywhere(40);
    const rival = start("--once");
    expect(await rival.ended).to.deep.equal([1, null]);
    expect(rival.stderr).to.include(`Another run (process ${fourth.child.pid})`);
    fork = await node.rpc<string>("evm_snapshot");
    await rig.setLevels(50, 55, 667);
    await confirm();
    await shownEverywhere(55);
    await reorganise(fork, 4);
    await shownEverywhere(55);

    // Immutable is out, which does not hold up OpenSea.
    let refusedTries = 0;
    immutable.hooks.before = () => (refusedTries++ % 2 === 0 ? { status: 503 } : "drop");
    await rig.setLevel(60, 3);
    await confirm();
    const changed = await rig.json(60);
    await eventually(() => expect([opensea.shown.get(60n), refusedTries > 2]).to.deep.equal([changed, true]));
    expect(levelAt(60)).to.equal(1);
    immutable.hooks.before = undefined;
    await shownEverywhere(60);

    // The node is out while the collection changes.
    let droppedCalls = 0;
    proxy.options.before = () => (droppedCalls++, "drop");
    await rig.contract.mint(rig.record.admin, 2n ** 200n);
    await rig.setLevels(1, 30, 4);
    await confirm();
    await eventually(() => expect(droppedCalls).to.be.above(3));
    proxy.options.before = undefined;
    await shownEverywhere(30);
    fourth.child.kill("SIGTERM");
    expect(await fourth.ended, fourth.stderr).to.deep.equal([0, null]);

    // No refresh of everything ends this: it would mend whatever had been lost above.
    await rig.contract.refresh(TOKENS, MaxUint256);
    await confirm();
    const last = start("--once");
    expect(await last.ended, last.stderr).to.deep.equal([0, null]);

    // A kill may cut a run's last line short.
    const lines = runs.flatMap(({ stdout }) => stdout.split("\n").slice(0, -1));
    const isEvent = (line: string) => line.startsWith("EVENT_JSON:");
    const printed = lines.filter((line) => !isEvent(line)).map((line) => JSON.parse(line));
    const newest = new Map(printed.map(({ id, metadata }) => [id, metadata]));
    const announced = (text: string[]) =>
      text.filter(isEvent).flatMap((line) => JSON.parse(line.slice("EVENT_JSON:".length)).data[0].token_ids);
    const alive = [...rig.ids.filter((id) => id !== 7).map(BigInt), 2n ** 200n];
    for (const id of alive) {
      const json = await rig.json(id);
      expect(immutable.metadataOf(id), `Immutable's ${id}`).to.deep.equal(immutableView(json));
      expect(opensea.shown.get(id), `OpenSea's ${id}`).to.deep.equal(json);
      expect(newest.get(`${id}`), `the last line for ${id}`).to.deep.equal(json);
    }
    expect(announced(lines)).to.include.members(alive.map(String));
    expect(announced(fourth.stdout.split("\n"))).to.include.members(["40", "41", "50", "60", "30"]);

    // The run met what it was meant to, and broke no limit but the rate.
    expect(immutable.stackIds()).not.to.be.empty;
    expect([immutable.count(429), opensea.count(429), opensea.count(599), proxy.faults.drop]).not.to.include(0);
    expect(immutable.count(400)).to.equal(0);
    expect(fourth.stderr.match(/A reorganisation/g)).to.have.length(2);
    const files = snapshot(join(rig.dir, "deployments"));
    expect(files).to.have.keys(".gitignore", `${SEPOLIA}.json`, `${SEPOLIA}.relay`);
    const written = JSON.stringify([files, runs.map(({ stdout, stderr }) => stdout + stderr)]);
    expect(written).not.to.include(immutable.endpoint.apiKey).and.not.to.include(opensea.endpoint.apiKey);
  });
});
