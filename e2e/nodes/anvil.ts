import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { openProvider } from "../../src/rpc/provider.js";

/** Starts anvil on a free loopback port. Its accounts are Hardhat's. */
export async function startAnvil(...flags: string[]) {
  const launcher = fileURLToPath(new URL("../../node_modules/@foundry-rs/anvil/bin.mjs", import.meta.url));
  const child = spawn(process.execPath, [launcher, "--host", "127.0.0.1", "--port", "0", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      const address = /^Listening on (\S+)/.exec(line)?.[1];
      if (address !== undefined) resolve(`http://${address}`);
    });
    ended.then(() => reject(new Error("anvil ended before it listened.")), reject);
  });
  const provider = await openProvider(url);
  return {
    url,
    provider,
    rpc: async <T>(method: string, ...params: unknown[]) => (await provider.send(method, params)) as T,
    async close() {
      provider.destroy();
      child.kill();
      await ended;
    },
  };
}
