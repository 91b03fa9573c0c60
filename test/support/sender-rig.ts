import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { toQuantity, Transaction } from "ethers";
import type { EdrNetworkConfigOverride } from "hardhat/types/config";
import { openProvider } from "../../src/rpc/provider.js";
import { openSender, type Sender, type SenderOptions } from "../../src/rpc/sender/index.js";
import { asUsersFindIt, startNode } from "./node.js";
import { type ProxyOptions, type RpcRequest, startProxy } from "./rpc-proxy.js";
import { deployTally, expectTally, explainTally, finishTally } from "./tally.js";

export const GWEI = 10n ** 9n;
export const QUICK_RETRY = { firstDelayMs: 1, maxDelayMs: 20, attempts: 60 };
/** Blocks in which a batch holds about 35 items, so that a short job takes several transactions. */
export const SMALL_BLOCKS = { blockGasLimit: 1_000_000 };

export const isSend = ({ method }: RpcRequest) => method === "eth_sendRawTransaction";
export const refusal = (message: string) => ({ error: { code: -32000, message } });

export async function until(isDone: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 60_000; !(await isDone()); await sleep(2)) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${isDone}`);
  }
}

const cleanups: (() => Promise<unknown>)[] = [];

export async function cleanUp(): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

/** A node with a Tally on it, a proxy in front, and a folder for the journal. Call `cleanUp` after each test. */
export async function setUp(chain: EdrNetworkConfigOverride = {}, faults: ProxyOptions = {}) {
  const node = await startNode(chain);
  const proxy = await startProxy(node.url, faults);
  const folder = await mkdtemp(join(tmpdir(), "sender-"));
  cleanups.push(() => rm(folder, { recursive: true }), node.close, proxy.close);
  const journal = join(folder, "31337.journal");
  const tally = await deployTally(await openSender({ signer: node.wallet(1) }));
  const address = node.wallet().address;
  const notes: string[] = [];
  const reporter = { note: (note: string) => void notes.push(note), progress: () => undefined };

  /** A sender with a provider of its own, like that of a new process. */
  async function open(options: Partial<SenderOptions> = {}) {
    const provider = await openProvider(proxy.url, { retry: QUICK_RETRY });
    const sender = await openSender({
      ...{ signer: node.wallet(0, provider), journal, reporter, explain: explainTally, pollMs: 5, retry: QUICK_RETRY },
      ...options,
    });
    cleanups.push(async () => (provider.destroy(), sender.close()));
    return Object.assign(sender as Sender, { provider });
  }

  const nonce = (tag = "latest") => node.provider.getTransactionCount(address, tag);
  const pool = () => node.rpc<{ hash: string; nonce: string }[]>("eth_pendingTransactions");

  return {
    ...{ node, proxy, folder, journal, tally, address, notes, open, nonce, pool },
    written: async () => JSON.parse(await readFile(journal, "utf8")),
    noted: (pattern: RegExp) => until(() => notes.some((note) => pattern.test(note))),
    pause: () => node.rpc("evm_setAutomine", false),
    mineEvery: async (ms: number) => {
      await node.rpc("evm_setAutomine", false);
      await node.rpc("evm_setIntervalMining", ms);
    },
    setBaseFee: (wei: bigint) => node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(wei)),

    /** Collects the transactions that reach the node from now on. */
    watchSent() {
      const sent: Transaction[] = [];
      proxy.options.after = (request) => void (isSend(request) && sent.push(Transaction.from(`${request.params[0]}`)));
      return sent;
    },

    /** A new run, which does what the chain lacks of `count` items. */
    async rerun(count: number, options?: Partial<SenderOptions>) {
      const sender = await open(options);
      await finishTally(sender, sender.provider, tally, count).finally(() => sender.close());
    },

    /** Every item is done once, and nothing of the account waits. */
    async expectDone(count: number) {
      await expectTally(node.provider, tally, count);
      expect(await pool()).to.deep.equal([]);
    },
  };
}

/** The same on a chain of 300 blocks, with half a coin in the account. */
export async function setUpAsUser(...options: Parameters<typeof setUp>) {
  const rig = await setUp(...options);
  await asUsersFindIt(rig.node);
  return rig;
}

export type Rig = Awaited<ReturnType<typeof setUp>>;
