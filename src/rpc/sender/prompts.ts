import type { Signer } from "ethers";
import type { Reporter } from "../../common/reporter.js";
import { counted, grouped } from "../../common/text.js";
import { type Fees, gwei } from "./fees.js";
import type { Spent } from "./job.js";
import type { Call } from "./node.js";

/** Whether a person may have to confirm each signature, as on a hardware wallet. */
export function needsConfirmation(signer: Signer): boolean {
  return "needsConfirmation" in signer && signer.needsConfirmation === true;
}

/** Tells the person, if there is one, how many confirmations the work of this estimate will ask for. */
export function announceConfirmations(signer: Signer, estimate: Pick<Spent, "transactions">, reporter: Reporter): void {
  if (!needsConfirmation(signer) || estimate.transactions === 0) return;
  reporter.note(`This work will ask for about ${counted(estimate.transactions, "confirmation")}, one per transaction.`);
}

/** Says what each confirmation is for, before it is asked for. */
export class Prompts {
  #count = 0;
  readonly #nonces = new Set<number>();

  constructor(private readonly reporter: Reporter) {}

  announce({ nonce, call, gas, raw }: { nonce: number; call: Call; gas: bigint; raw?: string }, fees: Fees): void {
    const what = call.to === undefined ? "a deployment" : `a call to ${call.to}`;
    const again = raw === undefined ? "the node did not take the last one" : "it replaces one that is not being mined";
    const extra = raw !== undefined || this.#nonces.has(nonce) ? again : call.data === "0x" && "it clears the nonce";
    this.#nonces.add(nonce);
    this.reporter.note(
      `Waiting for confirmation ${grouped(++this.#count)}: ${call.data === "0x" ? "an empty transaction" : what}, ` +
        `nonce ${nonce}, up to ${grouped(gas)} gas at ${gwei(fees.max)}.${extra ? ` This one is extra: ${extra}.` : ""}`,
    );
  }
}
