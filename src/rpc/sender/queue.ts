import { setTimeout as sleep } from "node:timers/promises";
import { backoffMs, retry, Transient } from "../../common/retry.js";
import { FeeLimits } from "./fee-limits.js";
import { affordableMarket, type Fees, RESENDS_PER_REPLACEMENT } from "./fees.js";
import { lackOfFunds } from "./funds.js";
import type { Call, Head, Node, Receipt } from "./node.js";
import type { Entry, Outbox } from "./outbox.js";
import { needsConfirmation } from "./prompts.js";
import { interference, isFinal, type Refusal, refused, undone } from "./refusal.js";
import { Replacer } from "./replacer.js";
import type { Settings } from "./settings.js";
import { emptyCall } from "./simulate.js";

const FIRST_POLL_MS = 25;
const TRIES_AT_A_NONCE = 8;

/** A call and its gas limit. */
export interface Order {
  call: Call;
  gas: bigint;
  /** The least that the limit may be lowered to, where that is known. */
  needed?: bigint;
  /** The caller can cut it smaller, so it does not wait for a price at which it fits under the node's fee cap. */
  isDivisible?: boolean;
}

/**
 * Sees each transaction through to its confirmation.
 *
 * Every look at the chain starts afresh from the account's nonce at the node's newest block. So a reorganisation, a
 * node that lags and a pool that lost a transaction are one case, with one harmless cure: send the same bytes again.
 */
export class Queue {
  /** The nonce of the next new transaction. */
  next = 0;
  /** The account's nonce at the last look. */
  #mined = 0;
  #block = 0;
  #movedAt = Date.now();
  #resentAt = 0;
  readonly #limits: FeeLimits;
  readonly #replacer: Replacer;

  constructor(
    private readonly node: Node,
    private readonly outbox: Outbox,
    private readonly settings: Settings,
  ) {
    this.#limits = new FeeLimits(settings.maxFee);
    this.#replacer = new Replacer(node, outbox, this.#limits, settings);
  }

  get isEmpty(): boolean {
    return this.outbox.entries.length === 0;
  }

  /** Waits until fewer than `times` the allowed number of transactions are still to be mined. */
  room(times: number): Promise<void> {
    return this.#until(() => this.isEmpty || this.next - this.#mined < times * this.settings.inFlight);
  }

  /** Waits until every transaction is confirmed. */
  drain(): Promise<void> {
    return this.#until(() => this.isEmpty);
  }

  /** Waits until the last transaction is mined, and tells whether it is known to have failed. */
  async lastFailed(): Promise<boolean> {
    await this.#until(() => this.isEmpty || this.#mined >= this.next);
    const last = this.outbox.entries.at(-1);
    return last !== undefined && (await this.#receiptOf(last))?.succeeded !== true;
  }

  /**
   * Sends a call at the next nonce, and returns once the node has it: no later nonce is sent before, so none can be
   * left behind a gap. If the node will not take it, returns why, and the nonce is still free.
   */
  async add(order: Order, onConfirmed?: Entry["onConfirmed"]): Promise<Refusal | undefined> {
    const { call, needed = order.gas, isDivisible = false } = order;
    /** What a person has confirmed already, and the node turned away only for lack of room. */
    let confirmed: Fees | undefined;
    for (let [attempt, gas] = [0, order.gas]; ;) {
      const underCap = isDivisible ? undefined : this.#limits.priceUnderCap(needed);
      const market = await affordableMarket(this.node, this.settings, () => this.#look(), underCap);
      if (confirmed !== undefined && confirmed.max >= market.price) market.fees = confirmed;
      if (!isDivisible) gas = this.#limits.gasUnderCap(gas, needed, market.price);
      const balance = this.isEmpty ? () => this.node.balance(call) : undefined;
      const refusal = await this.#limits.offer({ gas, market, balance }, (fees) =>
        this.#offerNew({ nonce: this.next, call, gas, hashes: [], onConfirmed }, fees),
      );
      if (refusal === undefined || refusal.kind === "used") {
        this.next++;
        // Nothing may follow a used nonce until it is clear whose transaction used it.
        await (refusal === undefined ? this.#look() : this.drain());
        return undefined;
      }

      const { kind } = refusal;
      const lacksRoom = kind === "full" || (kind === "funds" && !this.isEmpty);
      confirmed = lacksRoom && needsConfirmation(this.settings.signer) ? market.fees : undefined;
      if (kind === "occupied") {
        // Some nodes leave a stuck transaction out of the pending count. Unless it is cleared, it stops every run.
        this.outbox.entries.push({ nonce: this.next++, ...(await emptyCall(this.node)), hashes: [] });
        await this.drain();
        throw interference(this.node.account);
      }
      // Those that wait take up the account's room in the pool, and the node sets aside the most that they could cost.
      if ((kind === "full" || kind === "funds") && !this.isEmpty) await this.drain();
      else if (kind === "cap" && !isDivisible) continue;
      else if ((kind === "funds" || (kind === "gas" && !isDivisible)) && gas > needed) gas = needed;
      else if (kind === "funds") {
        const [held, cost] = [await this.node.balance(), gas * market.price + BigInt(call.value ?? 0)];
        if (held < cost) throw lackOfFunds(this.node.account, held, cost);
        return refusal;
      } else if (isFinal(refusal) || attempt >= TRIES_AT_A_NONCE) return refusal;
      else await sleep(backoffMs(attempt++, this.settings.retry));
    }
  }

  /** Sends a call that cannot be cut, and returns its receipt once it is confirmed. */
  async sendOne(place: string, order: Order): Promise<Receipt> {
    let receipt: Receipt | undefined;
    const refusal = await this.add(order, (confirmed) => (receipt = confirmed));
    if (refusal !== undefined) throw refused(place, refusal);
    while (receipt === undefined) await this.drain();
    return receipt;
  }

  /** The newest block that has enough confirmations. An automining node makes no more, and never reorganises. */
  async confirmedBlock(head: Head): Promise<number> {
    const { confirmations } = this.settings;
    if (confirmations === 1 || (await this.node.isAutomining())) return head.number;
    return Math.max(head.number - confirmations + 1, 0);
  }

  async #offerNew(entry: Entry, fees: Fees): Promise<Refusal | undefined> {
    const isFirst = this.isEmpty;
    this.outbox.entries.push(entry);
    const refusal = await this.outbox.offer(entry, fees).catch((error: unknown) => {
      // It was never signed, so its nonce is still free.
      if (entry.raw === undefined) this.outbox.entries.pop();
      throw error;
    });
    // The time that signing took is no time in the pool.
    if (isFirst) this.#movedAt = this.#resentAt = Date.now();
    if (refusal !== undefined && refusal.kind !== "used") await this.outbox.withdraw();
    return refusal;
  }

  async #until(isDone: () => boolean): Promise<void> {
    for (let round = 0; !isDone(); round++) {
      if (round > 0) await sleep(Math.min(FIRST_POLL_MS * 2 ** (round - 1), this.settings.pollMs));
      await this.#look();
    }
  }

  async #look(): Promise<void> {
    if (this.isEmpty) return;
    const head = await this.node.head();
    const mined = await this.node.count(head.number);
    if (mined > this.#mined) this.#movedAt = this.#resentAt = Date.now();
    if (mined < this.#mined && head.number >= this.#block) {
      this.settings.reporter.note("A reorganisation has undone a transaction. Waiting until it is mined again.");
      this.#resentAt = 0;
    }
    [this.#mined, this.#block] = [mined, head.number];
    if (mined > (this.outbox.entries[0]?.nonce ?? mined)) await this.#confirm(head);
    const waiting = this.outbox.entries.filter(({ nonce }) => nonce >= mined);
    if (waiting.length > 0) await this.#push(waiting, head);
  }

  async #confirm(head: Head): Promise<void> {
    const block = await this.confirmedBlock(head);
    const confirmed = block === head.number ? this.#mined : await this.node.count(block);
    const { entries } = this.outbox;
    const before = entries.length;
    for (let entry = entries[0]; entry !== undefined && entry.nonce < confirmed; entry = entries[0]) {
      if (entry.onConfirmed !== undefined) {
        const receipt = await this.#receiptOf(entry);
        if (receipt === undefined || receipt.blockNumber > block) break;
        entry.onConfirmed(receipt);
      }
      entries.shift();
    }
    if (entries.length === before) return;
    this.node.readFrom(block);
    if (this.isEmpty) await this.outbox.save();
  }

  /** The receipt of an entry whose nonce is used. Undefined if the node cannot show it yet. */
  async #receiptOf(entry: Entry): Promise<Receipt | undefined> {
    for (const hash of entry.hashes.toReversed()) {
      const receipt = await this.node.receipt(hash);
      if (receipt !== undefined) return receipt;
    }
    return retry(async () => {
      const { number } = await this.node.head();
      if ((await this.node.count(number)) <= entry.nonce) return undefined;
      const user = await this.node.userOf(entry.nonce, number);
      if (user === undefined) throw new Transient(interference(this.node.account).message);
      const { to = "", data, value = 0 } = entry.call;
      const isSame = `${user.to ?? ""}${user.input}`.toLowerCase() === `${to}${data}`.toLowerCase();
      if (!isSame || BigInt(user.value ?? 0) !== BigInt(value)) throw interference(this.node.account);
      if (!entry.hashes.includes(user.hash)) entry.hashes.push(user.hash);
      return this.node.receipt(user.hash);
    }, this.settings.retry);
  }

  /** Helps transactions along that are not mined: replaces those that offer too little, and resends lost ones. */
  async #push(waiting: Entry[], head: Head): Promise<void> {
    const { stuckMs } = this.settings;
    const isStuck = Date.now() - this.#movedAt >= stuckMs;
    if (isStuck) this.#movedAt = Date.now();
    if (waiting[0]?.nonce !== this.#mined) {
      // Nonces that are no longer written down are free again. A node usually mines their transactions anew.
      if (isStuck) throw undone();
      return;
    }
    for (const entry of waiting) {
      const isPricedOut = entry.fees !== undefined && entry.fees.max < (head.baseFee ?? 0n);
      const isOverdue = isStuck && entry.nonce === this.#mined;
      if (!needsConfirmation(this.settings.signer)) {
        if (isPricedOut || isOverdue) await this.#replacer.replace(entry, head);
      } else if (isOverdue) {
        await this.#replacer.replaceIfNeeded(entry, head);
        this.#movedAt = Date.now();
      }
    }

    if (Date.now() - this.#resentAt < stuckMs / RESENDS_PER_REPLACEMENT) return;
    this.#resentAt = Date.now();
    const pending = await this.node.count("pending");
    for (const entry of waiting) {
      if (entry.nonce < pending || entry.raw === undefined) continue;
      const refusal = await this.outbox.send(entry);
      if (refusal === undefined) continue;
      const isTooHigh = refusal.kind === "cap" || refusal.kind === "funds";
      if (isTooHigh || refusal.kind === "fee") {
        // No pool holds a form that offers too much, so the next one need not outbid it.
        if (isTooHigh) entry.fees = undefined;
        const again = await this.#replacer.replace(entry, head);
        // While earlier ones wait, the node sets aside more than they will cost.
        if (again?.kind === "funds" && entry.nonce === this.#mined) throw refused(`Nonce ${entry.nonce}`, again);
        return;
      }
      if (isFinal(refusal)) throw refused(`Nonce ${entry.nonce}`, refusal);
    }
  }
}
