import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { id as traitKey, toQuantity, Transaction, ZeroAddress } from "ethers";
import hre from "hardhat";
import { collectionAt } from "../../src/chain/contracts.js";
import { journalPath, requireRecord } from "../../src/chain/deployment-record.js";
import { decodeLog } from "../../src/chain/events.js";
import type { Standard } from "../../src/collection/config.js";
import { writeFolder } from "../../src/collection/folder.js";
import { sampleCollection, scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { asUsersFindIt, keyOf, runtimeOn, startNode } from "../../test/support/node.js";
import { GAME_TRAITS } from "../../test/support/operating.js";
import { type ProxyOptions, type RpcRequest, startProxy } from "../../test/support/rpc-proxy.js";

export const SEPOLIA = 11155111;
/** Just enough for a preset's deployment, so that a few hundred tokens take several transactions. */
const BLOCK_GAS = 7_600_000;
const CLI = join(hre.config.paths.root, "node_modules/hardhat/dist/src/cli.js");
const NODE_COMPILE_CACHE = scratchDir();

const cleanups: (() => unknown)[] = [];

export async function cleanUp(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

/** Starts the real command line, on a network whose URL is `url` and whose key is the first account's. */
export function startCli(args: string[], url: string, env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [CLI, ...args, "--network", "sepolia"], {
    env: { ...process.env, NODE_COMPILE_CACHE, SEPOLIA_RPC_URL: url, SEPOLIA_PRIVATE_KEY: keyOf(), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  cleanups.push(() => child.kill("SIGKILL"));
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]).then(
    ([[code, signal], stdout, stderr]) => ({ code, signal, stdout, stderr }),
  );
  return { ended, kill: () => (child.kill("SIGKILL"), ended) };
}

/** The transaction in a request that sends one which does something. */
export function sentIn({ method, params }: RpcRequest): Transaction | undefined {
  const sent = method === "eth_sendRawTransaction" ? Transaction.from(`${params[0]}`) : undefined;
  return sent?.data === "0x" ? undefined : sent;
}

function collectionOf(standard: Standard, count: number, changed: boolean) {
  const { Class, Element, Level, Weapon, Motto } = GAME_TRAITS;
  const tokens = Array.from({ length: count }, (_, id) => ({
    id,
    owner: `0x${String(1 + (id % 5)).repeat(40)}`,
    ...(standard === "erc1155" && { amount: 1 + (id % 3) }),
    traits: {
      ...{ Class: id % 2 === 0 ? "Knight" : "Ranger", Element: "Fire", Level: 1 + (id % 50) },
      ...(changed && { Element: "Water", Level: 2 + (id % 90), ...(id === 7 && { Weapon: "Bow", Motto: "Onward" }) }),
    },
  }));
  const config = { standard, templates: { name: "Hero #{id}" }, royalty: { basisPoints: 250 } };
  return sampleCollection({ config, traits: { Class, Element, Level, Weapon, Motto }, tokens });
}

interface Options {
  standard?: Standard;
  count?: number;
  chainId?: number;
  /** Milliseconds between blocks. With 0, each transaction gets a block of its own. */
  interval?: number;
  faults?: ProxyOptions;
}

/** A folder, and a chain like a testnet: a public node behind a proxy, over HTTP, with blocks at an interval. */
export async function setUp({ standard = "erc721", count = 240, chainId = SEPOLIA, interval = 60, faults }: Options) {
  const node = await startNode({
    chainId,
    blockGasLimit: BLOCK_GAS,
    mining: { auto: interval === 0, interval },
    allowBlocksWithSameTimestamp: true,
  });
  await asUsersFindIt(node);
  const proxy = await startProxy(node.url, { public: true, maxLogRange: 500, ...faults });
  cleanups.push(node.close, proxy.close);
  const dir = scratchDir();
  const account = node.wallet().address;
  const [proxied, direct] = [await runtimeOn(proxy.url), await runtimeOn(node.url)];
  await writeFolder(dir, collectionOf(standard, count, false));
  const nonce = (tag = "latest") => node.provider.getTransactionCount(account, tag);

  /** Runs a command in this process, through the proxy. */
  const attempt = (verb: string, args = {}, runtime = proxied) => nft(verb, { dir, json: true, ...args }, runtime);
  async function run(verb: string, args = {}, runtime = proxied) {
    const { stdout, stderr, failed } = await attempt(verb, args, runtime);
    expect(failed, stderr + stdout).to.equal(false);
    return { ...JSON.parse(stdout), stderr };
  }

  /** The chain equals the folder, each token was minted once by one contract, and no transaction waits. */
  async function expectWhole(changed = false) {
    expect(await node.rpc("eth_pendingTransactions")).to.deep.equal([]);
    expect(await run("audit", { sample: "3" }, direct)).to.deep.include({ tokens: count, differences: [], notes: [] });

    const { address } = (await requireRecord(dir, node.provider)).token;
    const logs = await node.provider.getLogs({ fromBlock: 0 });
    expect([...new Set(logs.map((log) => log.address))]).to.deep.equal([address]);
    const mints = logs.flatMap(decodeLog).filter((event) => event.type === "transfer" && event.from === ZeroAddress);
    expect(mints.length).to.equal(count);
    const contract = collectionAt(address, node.provider);
    for (const id of [0, count >> 1, count - 1]) {
      const level = BigInt(await contract.getTraitValue(id, traitKey("Level")));
      const found = [level, await contract.changesLeft(id, traitKey("Element"))].map(Number);
      expect(found).to.deep.equal(changed ? [2 + (id % 90), 1] : [1 + (id % 50), 2]);
    }
    const again = await (changed ? run("update", { file }, direct) : run("launch", {}, direct));
    expect(again.transactions).to.equal(0);
  }

  const file = join(dir, "tokens.jsonl");
  return {
    ...{ node, proxy, dir, file, account, direct, nonce, attempt, run, expectWhole },
    journal: journalPath(dir, chainId),
    /** Gives every token new values in the folder, for `nft update` of `file`. */
    change: () => writeFolder(dir, collectionOf(standard, count, true)),
    setBaseFee: (gwei: bigint) => node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(gwei * 10n ** 9n)),
  };
}

export type Rig = Awaited<ReturnType<typeof setUp>>;
