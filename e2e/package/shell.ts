import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";

/** The environment of a user's terminal: the machine's own Node, and nothing that this checkout's npm has added. */
export function userEnvironment(extra: Record<string, string>): NodeJS.ProcessEnv {
  const isAdded = /^(npm_(?!config_)|npm_config_local_prefix$|INIT_CWD$|NODE(_OPTIONS|_ENV)?$|HARDHAT_|MOCHA_)/;
  const inherited = Object.entries(process.env).filter(([name]) => !isAdded.test(name));
  const path = (process.env.PATH ?? "").split(delimiter).filter((dir) => !dir.includes("node_modules"));
  return { ...Object.fromEntries(inherited), PATH: path.join(delimiter), NO_COLOR: "1", ...extra };
}

/** Runs a command to its end and gives its standard output. A failure shows all that it printed. */
export function run(cwd: string, env: NodeJS.ProcessEnv, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 900_000 });
  if (status === 0) return stdout;
  throw new Error(`${command} ${args.join(" ")} failed in ${cwd}: ${error?.message ?? status}\n${stdout}\n${stderr}`);
}

/** Starts a server, gives `work` the first URL that it prints, and stops it. */
export async function withServer(
  cwd: string,
  env: NodeJS.ProcessEnv,
  [command, ...args]: [string, ...string[]],
  work: (url: string) => Promise<void>,
): Promise<void> {
  const server = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const closed = once(server, "close");
  let printed = "";
  try {
    const url = await new Promise<string>((resolve, reject) => {
      for (const stream of [server.stdout, server.stderr]) {
        stream.on("data", (text) => {
          const found = /(http:\/\/[\w.]+:\d+)\D/.exec((printed += text))?.[1];
          if (found !== undefined) resolve(found);
        });
      }
      closed.then(() => reject(new Error(`The server ended:\n${printed}`)), reject);
    });
    await work(url);
  } finally {
    server.kill();
    await closed;
  }
}
