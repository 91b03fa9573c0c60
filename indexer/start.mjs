// Runs Ponder in this very process, so that signals reach it: `node start.mjs [replica]`.
import { setInterval } from "node:timers";

const { argv, env } = process;
const command = argv[2] === "replica" ? "serve" : "start";
if (command === "serve" && !env.DATABASE_URL) {
  console.error("DATABASE_URL is not set. A replica reads the Postgres database that the indexer writes.");
  process.exit(1);
}

env.PONDER_TELEMETRY_DISABLED = "1";
env.INIT_CWD ??= process.cwd();
env.PORT ||= "42069";
env.DATABASE_SCHEMA ||= "traitkit";
process.chdir(import.meta.dirname);
process.argv = [argv[0], "ponder", command, "--hostname", env.API_HOST || "127.0.0.1"];

// npm passes a signal on to its shell only, which dies and would leave this process running.
if (env.npm_lifecycle_event !== undefined) {
  const shell = process.ppid;
  setInterval(() => process.ppid === shell || process.emit("SIGTERM"), 250).unref();
}

// The package exports no function that starts it, only its command.
await import(new URL("bin/ponder.js", import.meta.resolve("ponder")).href);
