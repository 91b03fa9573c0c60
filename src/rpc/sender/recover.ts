import { setTimeout as sleep } from "node:timers/promises";
import { toQuantity, Transaction } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { affordableMarket, type Fees } from "./fees.js";
import { damaged, type Journal, readJournal } from "./journal.js";
import type { Node, SeenTransaction } from "./node.js";
import type { Entry, Outbox } from "./outbox.js";
import type { Queue } from "./queue.js";
import { isFinal, refused } from "./refusal.js";
import type { Settings } from "./settings.js";
import { emptyCall } from "./simulate.js";

/** No run leaves a wider gap. What waits behind one is no work of the sender's, and is not worth so many fees. */
const WIDEST_GAP = 16;
const OPINIONS = 3;

export interface Parts {
  node: Node;
  outbox: Outbox;
  queue: Queue;
  settings: Settings;
}

/** Puts what an earlier run left unconfirmed into the outbox. Returns whether there was a journal of this account. */
export async function loadJournal(path: string, { node, outbox, settings }: Parts): Promise<boolean> {
  const journal = await readJournal(path);
  const genesis = (await node.askIfOffered<{ hash: string }>("eth_getBlockByNumber", "0x0", false))?.hash;
  const instance = (await node.metadata())?.instanceId;
  outbox.file = { path, genesis, instance };
  if (journal === undefined) return false;

  if (journal.chainId !== outbox.chainId) {
    throw new TraitkitError(`${path} belongs to chain ${journal.chainId}, but the node is on chain ${outbox.chainId}.`);
  }
  const differs = (now?: string, then?: string): boolean => now !== undefined && then !== undefined && now !== then;
  const isOther = differs(genesis, journal.genesis) || differs(instance, journal.instance);
  if (isOther || (await node.wasRewoundBefore(journal.block))) {
    settings.reporter.note(`${path} was left by a local chain that has since been restarted or reset. Discarding it.`);
    await outbox.save();
    return false;
  }

  node.readFrom(journal.block);
  if (journal.account.toLowerCase() === node.account.toLowerCase()) {
    outbox.entries = journal.transactions.map((written) => entryOf(written, journal, path));
    return true;
  }
  const last = journal.transactions.at(-1);
  if (last !== undefined && (await node.count((await node.head()).number, journal.account)) <= last.nonce) {
    throw new TraitkitError(
      `${path} holds unfinished transactions of ${journal.account}, not of ${node.account}. ` +
        "Run once more with that account's key, or delete the file if they can no longer be mined.",
    );
  }
  return false;
}

// The call comes from under the signature, so that an edited journal cannot get anything else signed.
function entryOf({ nonce, hashes, raw }: Journal["transactions"][number], journal: Journal, path: string): Entry {
  try {
    const sent = Transaction.from(raw);
    const isOwn = (sent.from ?? journal.account).toLowerCase() === journal.account.toLowerCase();
    if (isOwn && sent.nonce === nonce && Number(sent.chainId) === journal.chainId) {
      const call = {
        to: sent.to ?? undefined,
        data: sent.data,
        ...(sent.value > 0n && { value: toQuantity(sent.value) }),
      };
      const unsigned = sent.signature === null;
      return { nonce, call, gas: sent.gasLimit, fees: feesOf(sent), raw, unsigned, hashes };
    }
  } catch {
    // Reported below, like a transaction that can be read and is wrong.
  }
  throw damaged(path, `the entry with nonce ${nonce} is no transaction of its account.`);
}

function feesOf({ gasPrice, maxFeePerGas, maxPriorityFeePerGas: tip }: Transaction | SeenTransaction): Fees {
  return {
    max: BigInt(maxFeePerGas ?? gasPrice ?? 0),
    tip: tip === null || tip === undefined ? undefined : BigInt(tip),
  };
}

/**
 * Returns once all that the account has sent is confirmed and nothing of it waits, and tells whether the node showed
 * its pool. If not, a transaction may still wait unseen behind a gap.
 */
export async function settle(parts: Parts): Promise<boolean> {
  const { node, outbox, queue, settings } = parts;
  for (const entry of outbox.entries) entry.onConfirmed = undefined;
  for (;;) {
    // In this order, a transaction that is mined between two of the looks shows in one of them.
    const pool = await node.pool();
    const head = await node.head();
    const mined = await node.count(head.number);
    // Without a journal nothing says how far the chain is, and any one answer may come from a node that lags.
    const pending = Math.max(...(await Promise.all(Array.from({ length: OPINIONS }, () => node.count("pending")))));
    queue.next = Math.max(mined, pending);
    for (const nonce of [...outbox.entries, ...(pool ?? [])].map(({ nonce }) => Number(nonce)).sort((a, b) => a - b)) {
      if (nonce >= queue.next && nonce - queue.next <= WIDEST_GAP) queue.next = nonce + 1;
    }
    outbox.entries = outbox.entries.filter(({ nonce }) => nonce < queue.next);

    if (queue.next > mined) {
      settings.reporter.note(`Finishing ${counted(queue.next - mined, "transaction")} that the account sent earlier.`);
      await resume(parts, mined, Math.max(mined, pending), pool ?? []);
    }
    if (!queue.isEmpty) {
      await queue.drain();
      continue;
    }
    if (queue.next > mined) continue;
    const block = await queue.confirmedBlock(head);
    if (block === head.number || (await node.count(block)) === mined) {
      node.readFrom(block);
      return pool !== undefined;
    }
    await sleep(settings.pollMs);
  }
}

/** Gives every nonce from `mined` on an entry, and sends those that the pool lacks. */
async function resume(parts: Parts, mined: number, pending: number, pool: SeenTransaction[]): Promise<void> {
  const { node, outbox, queue, settings } = parts;
  const pooled = new Map(pool.map((seen) => [Number(seen.nonce), feesOf(seen)]));
  const written = new Map(outbox.entries.map((entry) => [entry.nonce, entry]));
  const entries = outbox.entries.filter(({ nonce }) => nonce < mined);
  const { call, gas } = await emptyCall(node);
  const empty = (nonce: number): Entry => ({ nonce, call, gas, fees: pooled.get(nonce), hashes: [] });

  // What follows a lost transaction may rest on it, and is not sent again.
  for (let nonce = mined, isWhole = true; nonce < queue.next; nonce++) {
    const entry = written.get(nonce);
    isWhole &&= entry !== undefined || nonce < pending;
    entries.push(isWhole && entry !== undefined ? entry : empty(nonce));
  }
  outbox.entries = entries;

  for (const [index, entry] of entries.entries()) {
    if (entry.nonce < pending || pooled.has(entry.nonce)) continue;
    const { fees } = await affordableMarket(node, settings);
    if (entry.raw !== undefined) {
      const answer = await outbox.send(entry);
      // The queue mends its fee, and sends the later ones after it.
      if (answer?.kind === "fee" || answer?.kind === "cap") return;
      if (answer === undefined || !isFinal(answer)) continue;
      if (index === entries.length - 1) return outbox.withdraw();
    }
    settings.reporter.note(`Nonce ${entry.nonce} is missing, and holds up later ones. Sending an empty transaction.`);
    const refusal = await outbox.offer((entries[index] = empty(entry.nonce)), fees);
    if (refusal && isFinal(refusal)) throw refused(`Nonce ${entry.nonce}`, refusal);
  }
}
