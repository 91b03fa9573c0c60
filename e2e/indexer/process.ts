import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { cpSync, symlinkSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { scratchDir } from "../../test/support/formats.js";

const ROOT = join(import.meta.dirname, "../..");
const PATIENCE_MS = 120_000;

export type Env = Record<string, string | undefined>;

/** Settings for tables of their own: a new schema on the Postgres at TEST_DATABASE_URL, or else a new PGlite. */
export function newDatabase(url = process.env.TEST_DATABASE_URL): Env {
  return url ? { DATABASE_URL: url, DATABASE_SCHEMA: `t${randomUUID().slice(0, 8)}` } : { DATA_DIR: scratchDir() };
}

/** Runs a statement on the Postgres in these settings. */
export function psql({ DATABASE_URL }: Env, statement: string): string {
  return execFileSync("psql", ["-XAtc", statement, DATABASE_URL!], { encoding: "utf8" }).trim();
}

let clone: string | undefined;

/** The indexer as a fresh clone has it: with its own packages, but neither the repository's nor the bindings. */
function freshClone(): string {
  if (clone !== undefined) return clone;
  const dir = scratchDir();
  const filter = (path: string) => !/^\/(src\/bindings|indexer\/(node_modules|\.ponder))/.test(path.slice(ROOT.length));
  for (const name of ["src", "indexer", "tsconfig.json", "package.json"]) {
    cpSync(join(ROOT, name), join(dir, name), { recursive: true, filter });
  }
  symlinkSync(join(ROOT, "indexer/node_modules"), join(dir, "indexer/node_modules"));
  return (clone = join(dir, "indexer"));
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export type Indexer = Awaited<ReturnType<typeof startIndexer>>;

/** Starts the indexer with no settings but these, under the Node at INDEXER_NODE if that is given. */
export async function startIndexer(env: Env, ...args: string[]) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const child = spawn(process.env.INDEXER_NODE ?? process.execPath, ["start.mjs", ...args], {
    cwd: freshClone(),
    env: { PATH: process.env.PATH, NO_COLOR: "1", PORT: String(port), ...env },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const exited = once(child, "close").then(([code]) => code as number | null);
  const isRunning = () => child.exitCode === null && child.signalCode === null;

  async function graphql(query: string) {
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query }),
    };
    const { data, errors } = JSON.parse(await (await fetch(`${url}/graphql`, request)).text());
    if (errors !== undefined) throw new Error(JSON.stringify(errors));
    return data;
  }

  return {
    url,
    pid: child.pid!,
    exited,
    output: () => output,
    graphql,

    /** Every row of a table, through GraphQL. */
    async rows(table: string, fields: string) {
      const rows = [];
      for (let after = null, more = true; more;) {
        const { page } = await graphql(
          `{ page: ${table}s(limit: 1000, after: ${JSON.stringify(after)}) { items { ${fields} } pageInfo { endCursor hasNextPage } } }`,
        );
        rows.push(...page.items);
        ({ endCursor: after, hasNextPage: more } = page.pageInfo);
      }
      return rows;
    },

    /** Waits until the indexer is live and has indexed this block. */
    async reach(block: number, patienceMs = PATIENCE_MS): Promise<void> {
      for (const end = Date.now() + patienceMs; isRunning() && Date.now() < end; await sleep(100)) {
        const isReady = await fetch(`${url}/ready`).then(
          (response) => response.text().then(() => response.ok),
          () => false,
        );
        if (isReady && JSON.parse(await (await fetch(`${url}/status`)).text()).chain?.block.number >= block) return;
      }
      throw new Error(`The indexer did not reach block ${block}:\n${output.slice(-6000)}`);
    },

    async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
      child.kill(signal);
      await exited;
    },
  };
}
