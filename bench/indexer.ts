import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { newDatabase, psql, startIndexer, type Env, type Indexer } from "../e2e/indexer/process.js";
import { grouped, table } from "../src/common/text.js";
import { listOf, sampleCollection } from "../test/support/formats.js";
import { launchInline } from "../test/support/launch.js";
import { startNode } from "../test/support/node.js";
import { startProxy } from "../test/support/rpc-proxy.js";
import { meter } from "./usage.mjs";

export interface IndexerOptions {
  /** A Postgres to use, which also takes `psql`. The default is TEST_DATABASE_URL, or failing that PGlite. */
  databaseUrl?: string;
  /** Start right after the launch, so that its last 30 blocks are indexed with a log for undoing them. */
  live?: boolean;
}

export interface IndexerMeasurement {
  tokens: number;
  database: "Postgres" | "PGlite";
  /** From the start of the process until it has caught up and built its indexes, with the node's time in it. */
  seconds: number;
  /** Of the indexer's process, which has PGlite in it but not Postgres. */
  cpuSeconds: number;
  peakMb: number;
  /** On Postgres, of the tables and their indexes. On PGlite, of its whole folder. */
  diskMb: number;
  ethCalls: number;
  /** All JSON-RPC requests. */
  requests: number;
  /** Medians: one token's history, and a GraphQL page of 100 tokens that have one label. */
  historyMs: number;
  filterMs: number;
}

const TRAITS = ["Background", "Body", "Clothes", "Eyes", "Mouth", "Hat", "Weapon", "Aura"];
const LABELS = 50;
const REPORT_USAGE = `process.on("exit", () => console.log("usage", JSON.stringify(usage())))`;

/** Launches `tokens` tokens of 8 traits on a local node, and measures how the indexer catches up with them. */
export async function measureIndexer(tokens: number, options: IndexerOptions = {}): Promise<IndexerMeasurement> {
  execFileSync("npm", ["--prefix", join(import.meta.dirname, "../indexer"), "run", "--silent", "setup"]);
  const node = await startNode();
  const proxy = await startProxy(node.url, { profile: {} });
  let indexer: Indexer | undefined;
  try {
    const { address } = await launchInline(collectionOf(tokens), node.wallet());
    for (let block = 0; block < (options.live ? 0 : 31); block++) await node.rpc("evm_mine");
    const head = Number(await node.rpc("eth_blockNumber"));
    const database = newDatabase(options.databaseUrl);
    const NODE_OPTIONS = `--import ${meter(REPORT_USAGE)}`;

    const start = performance.now();
    indexer = await startIndexer({ RPC_URL: proxy.url, CONTRACT: address, NODE_OPTIONS, ...database });
    await indexer.reach(head, 3_600_000);
    const seconds = (performance.now() - start) / 1000;
    const methods = [...proxy.methods];

    await requireComplete(indexer, tokens);
    const { url, graphql } = indexer;
    const historyMs = await medianMs(async (turn) => (await fetch(`${url}/tokens/${tokens - turn}/history`)).json());
    const filterMs = await medianMs((turn) =>
      graphql(`{ attributes(where: { name: "Hat", value: "Hat ${turn}" }, limit: 100) { items { tokenId } } }`),
    );
    await indexer.stop();
    const usage = JSON.parse(/^usage (.*)$/m.exec(indexer.output())?.[1] ?? "") as NodeJS.ResourceUsage;
    return {
      tokens,
      database: database.DATABASE_URL === undefined ? "PGlite" : "Postgres",
      seconds,
      cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
      peakMb: usage.maxRSS / 1024,
      diskMb: bytesIn(database) / 1e6,
      ethCalls: methods.filter((method) => method === "eth_call").length,
      requests: methods.length,
      historyMs,
      filterMs,
    };
  } finally {
    await indexer?.stop();
    await proxy.close();
    await node.close();
  }
}

function collectionOf(count: number): ReturnType<typeof sampleCollection> {
  let seed = 1;
  const label = (trait: string): string => `${trait} ${(seed = (seed * 48_271) % 2_147_483_647) % LABELS}`;
  const labels = (trait: string): string[] => Array.from({ length: LABELS }, (_, index) => `${trait} ${index}`);
  return sampleCollection({
    traits: Object.fromEntries(TRAITS.map((trait) => [trait, listOf(labels(trait))])),
    tokens: Array.from({ length: count }, (_, index) => ({
      id: index + 1,
      traits: Object.fromEntries(TRAITS.map((trait) => [trait, label(trait)])),
    })),
  });
}

async function requireComplete(indexer: Indexer, tokens: number): Promise<void> {
  const counts = await indexer.graphql(
    "{ tokens { totalCount } attributes(where: { value_not: null }) { totalCount } changes { totalCount } }",
  );
  const found = [counts.tokens, counts.attributes, counts.changes].map(({ totalCount }) => totalCount).join();
  const wanted = [tokens, tokens * TRAITS.length, tokens * TRAITS.length].join();
  if (found !== wanted) throw new Error(`The tokens, attributes and changes number ${found}, not ${wanted}.`);
}

async function medianMs(work: (turn: number) => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let turn = 0; turn < 21; turn++) {
    const start = performance.now();
    await work(turn);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[10] ?? NaN;
}

function bytesIn({ DATABASE_URL, DATABASE_SCHEMA, DATA_DIR = "" }: Env): number {
  if (DATABASE_URL === undefined) {
    const files = readdirSync(DATA_DIR, { recursive: true, encoding: "utf8" });
    return files.reduce((sum, file) => sum + statSync(join(DATA_DIR, file)).size, 0);
  }
  const query = `select sum(pg_total_relation_size(oid)) from pg_class
    where relkind = 'r' and relnamespace = '${DATABASE_SCHEMA}'::regnamespace`;
  return Number(psql({ DATABASE_URL }, query));
}

/** `tsx bench/indexer.ts [live] [token count]...`, on PGlite; after `indexer/ci.sh`, on a throwaway Postgres. */
async function main(args: string[]): Promise<void> {
  const counts = args.map(Number).filter(Number.isInteger);
  const rows = [
    "Database,Tokens,Seconds,CPU seconds,Peak MB,Disk MB,eth_calls,Requests,History ms,Filter ms".split(","),
  ];
  for (const count of counts.length > 0 ? counts : [10_000]) {
    const { database, ...figures } = await measureIndexer(count, { live: args.includes("live") });
    rows.push([database, ...Object.values(figures).map((figure) => grouped(Number(figure.toFixed(1))))]);
  }
  console.log(table(rows));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await main(process.argv.slice(2));
