import { expect } from "chai";
import type { HttpNetworkUserConfig } from "hardhat/types/config";
import { folderOf } from "./folder.js";
import { nft } from "./nft.js";
import { asUsersFindIt, runtimeOn, startNode } from "./node.js";
import { GAME_TRAITS } from "./operating.js";
import { type ProxyOptions, startProxy } from "./rpc-proxy.js";

const { Class, Level } = GAME_TRAITS;

/** Writes a folder of heroes 1 to `count`: a new one, or over `dir`. */
export function heroesFolder(count: number, dir?: string, moreTraits = {}): Promise<string> {
  const hero = (id: number) => ({ id, traits: { Class: "Knight", Level: 1 + (id % 99) } });
  return folderOf(
    { traits: { Class, Level, ...moreTraits }, tokens: Array.from({ length: count }, (_, at) => hero(at + 1)) },
    dir,
  );
}

/** Gives the `--json` of commands that must succeed on the node at `url`. */
export async function commandsOn(url: string, config: Partial<HttpNetworkUserConfig> = {}) {
  const runtime = await runtimeOn(url, config);
  const attempt = (verb: string, args: object) => nft(verb, { json: true, ...args }, runtime);
  async function run(verb: string, args: object) {
    const { stdout, stderr, failed } = await attempt(verb, args);
    expect(failed, stderr + stdout).to.equal(false);
    return { ...JSON.parse(stdout), stderr };
  }

  /** Launches, and expects the dry run before it to be within 5% of the gas used. */
  async function launchAsForetold(dir: string, args = {}) {
    const [dry, real] = [await run("launch", { dir, dryRun: true }), await run("launch", { dir, ...args })];
    expect(dry.minted).to.equal(real.minted);
    expect(dry.gasUsed / real.gasUsed).to.be.within(0.95, 1.05);
    expect(real.stderr).to.not.include("cannot serve");
    return real;
  }
  return { attempt, run, launchAsForetold };
}

/** Runs `work` on a testnet of 300 blocks behind a public node, from an account with half a coin. */
export async function onTestnet(
  options: ProxyOptions,
  work: (rig: Awaited<ReturnType<typeof startTestnet>>) => Promise<void>,
): Promise<void> {
  const rig = await startTestnet(options);
  try {
    await work(rig);
  } finally {
    await rig.proxy.close().finally(rig.node.close);
  }
}

async function startTestnet(options: ProxyOptions) {
  const node = await asUsersFindIt(await startNode({ chainId: 11155111 }));
  const proxy = await startProxy(node.url, { public: true, ...options });
  const { attempt, run, launchAsForetold } = await commandsOn(proxy.url, { httpHeaders: options.headers });
  // The node makes a block for each transaction and hides that, so a second confirmation would never come.
  const once = { confirmations: "1" };
  return {
    ...{ node, proxy },
    attempt: (args: object) => attempt("launch", { ...once, ...args }),
    launch: (dir: string) => run("launch", { dir, ...once }),
    launchAsForetold: (dir: string) => launchAsForetold(dir, once),
    audit: async (dir: string) => (await commandsOn(node.url)).run("audit", { dir }),
  };
}
