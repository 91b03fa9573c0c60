import { setTimeout as sleep } from "node:timers/promises";
import { keccak256, type Signer, toQuantity, Transaction, type TransactionLike } from "ethers";
import { messageOf } from "../../common/errors.js";
import { type Reporter, silent } from "../../common/reporter.js";
import { backoffMs } from "../../common/retry.js";
import { faultOf, isUnsupported } from "../node-errors.js";
import { feeFields, type Fees } from "./fees.js";
import { type Journal, writeJournal } from "./journal.js";
import type { Call, Node, Receipt } from "./node.js";
import { needsConfirmation, Prompts } from "./prompts.js";
import { type Refusal, refusalOf } from "./refusal.js";

/** One nonce, and what is meant to use it. A replacement changes the fees and never the call. */
export interface Entry {
  nonce: number;
  call: Call;
  gas: bigint;
  /** The latest offer at this nonce, where it is known. */
  fees?: Fees;
  /** The latest form, serialized. Undefined while the nonce is only watched. */
  raw?: string;
  /** The node holds the key and signs. */
  unsigned?: boolean;
  /** Of every form that was sent, since any of them may be the one that is mined. */
  hashes: string[];
  /** Gets the receipt once it is confirmed. Without it, any transaction may use the nonce. */
  onConfirmed?(receipt: Receipt): void;
}

const TRIES_AFTER_UNKNOWN_ERROR = 6;

/** The transactions that are not yet confirmed. None of them reaches the node before it is in the journal. */
export class Outbox {
  /** By rising nonce, without a gap. */
  entries: Entry[] = [];
  /** Where to write, once the journal that was there has been read. */
  file?: { path: string } & Pick<Journal, "genesis" | "instance">;
  #canSign: boolean;
  readonly #prompts: Prompts | undefined;
  /** A transaction that the node turned away may be offered again, which needs no second signature. */
  #lastSigned: { unsigned: string; signed: string } | undefined;

  constructor(
    private readonly node: Node,
    private readonly signer: Signer,
    readonly chainId: number,
    reporter: Reporter = silent,
  ) {
    this.#prompts = needsConfirmation(signer) ? new Prompts(reporter) : undefined;
    this.#canSign = !("sendUncheckedTransaction" in signer);
  }

  async save(): Promise<void> {
    if (this.file === undefined) return;
    const transactions: Journal["transactions"] = this.entries.flatMap(({ nonce, hashes, raw }) =>
      raw === undefined ? [] : [{ nonce, hashes, raw }],
    );
    const { account, floor: block } = this.node;
    const { path, ...chain } = this.file;
    await writeJournal(path, { chainId: this.chainId, ...chain, account, block, transactions });
  }

  /** Signs an entry with these fees, writes it down and sends it. */
  async offer(entry: Entry, fees: Fees): Promise<Refusal | undefined> {
    const { nonce, call, gas: gasLimit } = entry;
    const request = { ...call, ...feeFields(fees), nonce, gasLimit, chainId: this.chainId };
    const signed =
      entry.unsigned === true ? undefined : await this.#sign(request, () => this.#prompts?.announce(entry, fees));
    if (signed !== undefined) entry.hashes.push(keccak256(signed));
    entry.raw = signed ?? (this.file === undefined ? "0x" : Transaction.from(request).unsignedSerialized);
    entry.unsigned = signed === undefined;
    entry.fees = fees;
    await this.save();
    return this.send(entry);
  }

  /** Sends an entry as it was last offered. Returns undefined if the node has it, whatever its first answer was. */
  async send(entry: Entry): Promise<Refusal | undefined> {
    for (let attempt = 0; ; attempt++) {
      const refusal = await this.#post(entry);
      if (refusal === undefined || refusal.kind === "known" || (await this.#isKnown(entry))) return undefined;
      if (refusal.kind !== "other" || attempt + 1 >= TRIES_AFTER_UNKNOWN_ERROR) return refusal;
      await sleep(backoffMs(attempt, this.node.retryOptions));
    }
  }

  /** Forgets the last entry, which the node refused. */
  async withdraw(): Promise<void> {
    this.entries.pop();
    await this.save();
  }

  async #sign(request: TransactionLike, announce: () => void): Promise<string | undefined> {
    if (this.#prompts !== undefined) {
      const unsigned = Transaction.from(request).unsignedHash;
      if (this.#lastSigned?.unsigned === unsigned) return this.#lastSigned.signed;
      announce();
      this.#lastSigned = { unsigned, signed: await this.signer.signTransaction(request) };
      return this.#lastSigned.signed;
    }
    try {
      return this.#canSign ? await this.signer.signTransaction(request) : undefined;
    } catch (error) {
      if (!isUnsupported(faultOf(error) ?? { code: 0, message: messageOf(error) })) throw error;
      this.#canSign = false;
      return undefined;
    }
  }

  async #post(entry: Entry): Promise<Refusal | undefined> {
    try {
      if (entry.unsigned !== true) await this.node.ask("eth_sendRawTransaction", entry.raw);
      else {
        const numbers = { ...(entry.fees && feeFields(entry.fees)), nonce: entry.nonce, gas: entry.gas };
        const quantities = Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, toQuantity(value)]));
        const request = { ...entry.call, ...quantities, from: this.node.account };
        entry.hashes.push(await this.node.ask("eth_sendTransaction", request));
      }
      return undefined;
    } catch (error) {
      const fault = faultOf(error);
      if (fault === undefined) throw error;
      return refusalOf(fault);
    }
  }

  async #isKnown({ unsigned, raw = "0x" }: Entry): Promise<boolean> {
    return (
      unsigned !== true && (await this.node.askIfOffered("eth_getTransactionByHash", keccak256(raw))) !== undefined
    );
  }
}
