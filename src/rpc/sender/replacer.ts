import type { FeeLimits } from "./fee-limits.js";
import { type Fees, gwei, readMarket } from "./fees.js";
import type { Head, Node } from "./node.js";
import type { Entry, Outbox } from "./outbox.js";
import { isFinal, type Refusal } from "./refusal.js";
import type { Settings } from "./settings.js";

/** How many times a transaction that offers enough is found stuck before a person is asked to raise its fee. */
const PATIENCE = 10;

/** Raises the fees of transactions that wait. One that cannot be replaced is still valid, and keeps waiting. */
export class Replacer {
  #notedAt = 0;
  readonly #timesStuck = new WeakMap<Entry, number>();

  constructor(
    private readonly node: Node,
    private readonly outbox: Outbox,
    private readonly limits: FeeLimits,
    private readonly settings: Settings,
  ) {}

  /** For a signer that a person confirms: a stuck transaction that offers what the node asks gets more time. */
  async replaceIfNeeded(entry: Entry, head: Head): Promise<void> {
    const { price, fees: usual } = await readMarket(this.node, head);
    const { fees, nonce } = entry;
    const offersEnough = fees !== undefined && fees.max >= price && (fees.tip ?? fees.max) >= (usual.tip ?? 0n);
    const times = (this.#timesStuck.get(entry) ?? 0) + 1;
    const isDue = !offersEnough || times >= PATIENCE;
    this.#timesStuck.set(entry, isDue ? 0 : times);
    if (isDue) await this.replace(entry, head);
    else if (times === 1)
      this.settings.reporter.note(`Waiting for the transaction with nonce ${nonce}, which offers enough.`);
  }

  /** Gives the reason if the entry stays as it is. */
  async replace(entry: Entry, head: Head): Promise<Refusal | undefined> {
    const market = await readMarket(this.node, head);
    const isEmpty = entry.call.data === "0x";
    const bid = { gas: entry.gas, market, old: entry.fees, balance: () => this.node.balance(entry.call) };
    for (;;) {
      const refusal = await this.limits.offer(bid, (fees) => this.#offer(entry, fees));
      if (refusal && (refusal.kind === "dear" || isFinal(refusal))) this.#noteWait(entry, market.price, refusal);
      if (refusal?.kind !== "occupied") return refusal;
      // The tip of an unseen transaction may be anything up to its whole fee, which is little for an empty one to pay.
      bid.old = isEmpty && entry.fees !== undefined ? { max: entry.fees.max } : entry.fees;
    }
  }

  async #offer(entry: Entry, fees: Fees): Promise<Refusal | undefined> {
    const before = { raw: entry.raw, fees: entry.fees, hashes: [...entry.hashes] };
    const refusal = await this.outbox.offer(entry, fees);
    if (refusal === undefined) {
      const how = entry.call.data === "0x" ? "Replaced it with an empty one" : "Sent it again";
      this.settings.reporter.note(
        `The transaction with nonce ${entry.nonce} was stuck. ${how}, at up to ${gwei(fees.max)}.`,
      );
    } else if (isFinal(refusal)) {
      // The form to send again, in this run or the next, is the one that the node took.
      Object.assign(entry, before);
      await this.outbox.save();
    }
    return refusal;
  }

  #noteWait({ nonce }: Entry, price: bigint, { kind, reason }: Refusal): void {
    const { maxFee, reporter, stuckMs } = this.settings;
    if (Date.now() - this.#notedAt < 10 * stuckMs) return;
    this.#notedAt = Date.now();
    const ownLimit = maxFee === undefined ? "it offers far more already" : `--max-fee is ${gwei(maxFee)}`;
    const limit = kind === "dear" ? ownLimit : `the node takes no higher offer (${reason})`;
    reporter.note(`Waiting for the transaction with nonce ${nonce}: gas costs ${gwei(price)}, and ${limit}.`);
  }
}
