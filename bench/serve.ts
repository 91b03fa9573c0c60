import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { serve } from "@hono/node-server";
import { id as hashOf, toBeHex } from "ethers";
import { Hono } from "hono";
import { collectionAt } from "../src/chain/contracts.js";
import { launchCollection } from "../src/chain/launch/index.js";
import { grouped, table } from "../src/common/text.js";
import { importCollection } from "../src/import/index.js";
import { saveImport } from "../src/import/save.js";
import { traitKey } from "../src/traits/trait.js";
import { meter } from "./usage.mjs";

export interface ServeMeasurement {
  tokens: number;
  /** From the start of the `hardhat` process until it serves, with the collection on a node in another process. */
  readySeconds: number;
  /** What the server and the node each used in that time. */
  readyCpuSeconds: number;
  readyNodeCpuSeconds: number;
  /** Of the server's process, over the whole run. */
  peakMb: number;
  /** For `/tokens/<id>` over all ids, and for a bare Hono route that gives one token's JSON as a constant. */
  requestsPerSecond: number;
  bareRequestsPerSecond: number;
  /** The same for each second of the server's CPU time, which other load on the machine disturbs less. */
  requestsPerCpuSecond: number;
  bareRequestsPerCpuSecond: number;
  /** A page of `/tokens` with a filter, a sort and counts, that was not asked for before. */
  queryMs: number;
  /** From a mined transaction until `/tokens/<id>` shows it: the slowest of several. */
  changeSeconds: number;
}

const SELF = fileURLToPath(import.meta.url);
const CLI = fileURLToPath(new URL("../node_modules/hardhat/dist/src/cli.js", import.meta.url));
/** Lets the parent ask a child what it has used. */
const METER = meter("process.on('message',()=>process.send(usage()))");
const [CONNECTIONS, ROUNDS, ROUND_MS, CHANGES] = [32, 4, 1000, 6];

/** Launches `tokens` tokens of 8 traits on a node in this process, and measures `nft serve` on them. */
export async function measureServe(tokens = 10_000): Promise<ServeMeasurement> {
  const { startNode } = await import("../test/support/node.js");
  const scratch = await mkdtemp(join(tmpdir(), "traitkit-bench-"));
  // With a testnet's id, the server polls at the pace that it keeps on a public chain.
  const node = await startNode({ chainId: 11155111 });
  const children: ChildProcess[] = [];
  async function start(script: string, args: string[], execArgv: string[] = []): Promise<[ChildProcess, URL]> {
    const env = { ...process.env, SEPOLIA_RPC_URL: node.url };
    const child = fork(script, args, { execArgv: [...execArgv, "--import", METER], env, silent: true });
    children.push(child);
    let log = "";
    child.stderr?.on("data", (chunk) => (log += chunk));
    for await (const chunk of child.stdout?.iterator({ destroyOnReturn: false }) ?? []) {
      const url = /http:\S+\d/.exec(String(chunk))?.[0];
      if (url !== undefined) return [child, new URL(url)];
      break;
    }
    throw new Error(`The server did not start. ${log}`);
  }

  try {
    const [source, dir] = [join(scratch, "tokens.csv"), join(scratch, "collection")];
    await writeFile(source, csvOf(tokens));
    await saveImport(dir, (await importCollection(source, { out: dir })).collection);
    const { address } = await launchCollection(dir, node.wallet());

    const [started, nodeBefore] = [performance.now(), process.cpuUsage()];
    const [server, url] = await start(CLI, ["nft", "serve", dir, "--network", "sepolia", "--port", "0", "--json"]);
    const [readySeconds, readyCpuSeconds] = [(performance.now() - started) / 1000, (await usageOf(server)).cpuSeconds];
    const { user, system } = process.cpuUsage(nodeBefore);
    const get = async (path: string): Promise<string> => (await fetch(new URL(path, url))).text();
    const bare = await start(SELF, ["--bare", await get("/tokens/1")], ["--import", import.meta.resolve("tsx")]);
    const [ours, theirs] = await compare([[server, url], bare], tokens);

    const asked = performance.now();
    for (let hat = 0; hat < 10; hat++) await get(`/tokens?trait.Hat=Hat ${hat}&sort=rarity&counts=true`);
    const queryMs = (performance.now() - asked) / 10;

    let changeSeconds = 0;
    const contract = collectionAt(address, node.wallet());
    for (let id = 1; id <= CHANGES; id++) {
      const before = await get(`/tokens/${id}`);
      const label = (BigInt(await contract.getTraitValue(id, traitKey("Hat"))) % 2n) + 1n;
      // Each change comes at another moment between two polls.
      await sleep(170 * (id - 1));
      await contract.setTrait(id, traitKey("Hat"), toBeHex(label, 32));
      const mined = performance.now();
      while ((await get(`/tokens/${id}`)) === before) {
        if (performance.now() - mined > 30_000) throw new Error(`The change to token ${id} never showed.`);
        await sleep(10);
      }
      changeSeconds = Math.max(changeSeconds, (performance.now() - mined) / 1000);
    }

    return {
      tokens,
      readySeconds,
      readyCpuSeconds,
      readyNodeCpuSeconds: (user + system) / 1e6,
      peakMb: (await usageOf(server)).peakMb,
      requestsPerSecond: ours.requests / ours.seconds,
      bareRequestsPerSecond: theirs.requests / theirs.seconds,
      requestsPerCpuSecond: ours.requests / ours.cpuSeconds,
      bareRequestsPerCpuSecond: theirs.requests / theirs.cpuSeconds,
      queryMs,
      changeSeconds,
    };
  } finally {
    for (const child of children) child.kill("SIGKILL");
    await node.close();
    await rm(scratch, { recursive: true });
  }
}

function csvOf(tokens: number): string {
  const traits = ["Background", "Body", "Clothes", "Eyes", "Mouth", "Hat", "Weapon", "Aura"];
  const rows = Array.from({ length: tokens }, (_, index) => {
    const random = Buffer.from(hashOf(String(index)).slice(2), "hex");
    const labels = traits.map((trait, column) => `${trait} ${random[column] % 50}`);
    return [index + 1, `https://heroes.example/${index + 1}.png`, ...labels];
  });
  return [["id", "image", ...traits], ...rows].join("\n");
}

async function usageOf(child: ChildProcess): Promise<{ cpuSeconds: number; peakMb: number }> {
  child.send("usage");
  const [{ userCPUTime, systemCPUTime, maxRSS }] = (await once(child, "message")) as [NodeJS.ResourceUsage];
  return { cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMb: maxRSS / 1024 };
}

/** Loads the servers by turns, so that both meet the same conditions. The first round asks for every token, and is not counted. */
async function compare(servers: [ChildProcess, URL][], tokens: number) {
  const totals = servers.map(() => ({ requests: 0, seconds: 0, cpuSeconds: 0 }));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, [child, url]] of servers.entries()) {
      const [{ cpuSeconds }, started] = [await usageOf(child), performance.now()];
      const requests = await load(url, tokens, round === 0 ? tokens : 0);
      if (round === 0) continue;
      totals[index].seconds += (performance.now() - started) / 1000;
      totals[index].cpuSeconds += (await usageOf(child)).cpuSeconds - cpuSeconds;
      totals[index].requests += requests;
    }
  }
  return totals;
}

/** On bare sockets: an HTTP client would cost more than either server, and hide the difference between them. */
async function load({ hostname, port }: URL, tokens: number, least: number): Promise<number> {
  const end = performance.now() + ROUND_MS;
  let [sent, answered] = [0, 0];
  const connection = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect(Number(port), hostname).setEncoding("latin1").on("error", reject).on("close", resolve);
      const ask = (): unknown =>
        socket.write(`GET /tokens/${(sent++ % tokens) + 1} HTTP/1.1\r\nHost: ${hostname}\r\n\r\n`);
      let reply = "";
      socket.on("connect", ask).on("data", (chunk) => {
        reply += chunk;
        if (!reply.startsWith("HTTP/1.1 200")) return socket.destroy(new Error(`The server answered ${reply}`));
        if (!reply.endsWith("}}")) return;
        [reply, answered] = ["", answered + 1];
        if (performance.now() < end || sent < least) ask();
        else socket.end();
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return answered;
}

function serveBare(json: string): void {
  const app = new Hono().get(
    "/tokens/:id",
    () => new Response(json, { headers: { "content-type": "application/json" } }),
  );
  serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, ({ port }) => console.log(`http://127.0.0.1:${port}`));
}

/** `tsx bench/serve.ts [token count]` */
export function serveTable(figures: ServeMeasurement): string {
  const rate = (ours: number, bare: number): string =>
    `${grouped(Math.round(ours))}, ${Math.round((100 * ours) / bare)}% of bare Hono's ${grouped(Math.round(bare))}`;
  return table([
    ["Tokens", grouped(figures.tokens)],
    ["Ready", `${figures.readySeconds.toFixed(1)} s (${figures.readyCpuSeconds.toFixed(1)} s of CPU)`],
    ["The node's CPU meanwhile", `${figures.readyNodeCpuSeconds.toFixed(1)} s`],
    ["Peak memory", `${figures.peakMb.toFixed(0)} MB`],
    ["Requests a second", rate(figures.requestsPerSecond, figures.bareRequestsPerSecond)],
    ["Requests a CPU second", rate(figures.requestsPerCpuSecond, figures.bareRequestsPerCpuSecond)],
    ["A new query with counts", `${figures.queryMs.toFixed(0)} ms`],
    ["A change shows within", `${figures.changeSeconds.toFixed(2)} s`],
  ]);
}

if (process.argv[1] === SELF) {
  const [first, json = ""] = process.argv.slice(2);
  if (first === "--bare") serveBare(json);
  else console.log(serveTable(await measureServe(first === undefined ? undefined : Number(first))));
}
