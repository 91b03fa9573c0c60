import {
  BrowserProvider,
  JsonRpcSigner,
  keccak256,
  NonceManager,
  type Provider,
  type Signer,
  type TransactionReceipt,
  type TransactionRequest,
} from "ethers";
import { sleep } from "../../common/sleep.js";
import { TraitkitError } from "../../common/errors.js";
import { faultOf } from "../node-errors.js";
import type { FeeLimits } from "../sender/fee-limits.js";
import { feeFields, type Fees, gwei, type Market, marketOf, RESENDS_PER_REPLACEMENT } from "../sender/fees.js";
import { type Refusal, refusalOf } from "../sender/refusal.js";
import type { Claim } from "./nonces.js";

/** Who writes, and how patiently. */
export interface Writer {
  signer: Signer;
  provider: Provider;
  address: string;
  chainId: number;
  limits: FeeLimits;
  confirmations: number;
  timeoutMs: number;
  stuckMs: number;
}

const POLL_MS = { first: 25, longest: 1000 };

/** One call at one nonce, seen through to its confirmation. Every form of it has that nonce, so only one is mined. */
export class Write implements Claim {
  readonly provider: Provider;
  readonly hashes: string[] = [];
  end: Claim["end"];
  /** The latest offer that the node took. Undefined where a browser's wallet chooses the fees. */
  #fees: Fees | undefined;
  #movedAt = 0;
  /** The last thing that went wrong. */
  #cause: unknown;

  constructor(
    private readonly writer: Writer,
    private readonly call: { to: string; data: string; value?: string },
    private readonly gas: bigint,
    public nonce: number,
  ) {
    this.provider = writer.provider;
  }

  /** Returns once the node has the transaction. Waits while gas costs more than may be offered. */
  async start(): Promise<this> {
    const { signer, timeoutMs } = this.writer;
    if (this.provider instanceof BrowserProvider) {
      // A wallet may choose a nonce of its own, and then a second form would be a second write.
      this.hashes.push((await signer.sendTransaction({ ...this.call, gasLimit: this.gas, nonce: this.nonce })).hash);
      return this;
    }
    for (const deadline = Date.now() + timeoutMs; ; await sleep(Math.min(POLL_MS.longest, timeoutMs))) {
      const { market } = await this.#market();
      const refusal = await this.#bid(market, undefined);
      if (refusal === undefined) return this;
      if (refusal.kind !== "dear" && refusal.kind !== "cap") throw this.#cause;
      if (Date.now() < deadline) continue;
      const limit = refusal.kind === "dear" ? "maxFee" : "the node's fee cap";
      throw new TraitkitError(`gas costs ${gwei(market.price)}, which is more than ${limit} allows. Nothing was sent.`);
    }
  }

  async confirmed(): Promise<TransactionReceipt> {
    const { timeoutMs, stuckMs } = this.writer;
    const deadline = Date.now() + timeoutMs;
    let [pushedAt, isPushing] = [Date.now(), false];
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(2 * pauseMs, POLL_MS.longest)) {
      const receipt = await this.#receipt();
      if (receipt !== undefined || Date.now() >= deadline) {
        this.end = { at: Date.now(), isMined: receipt !== undefined };
        if (receipt !== undefined) return receipt;
        throw new TraitkitError(
          `the transaction ${this.hashes.at(-1)} was sent, and is not confirmed after ${timeoutMs / 1000} s. ` +
            "It may still be mined.",
          { cause: this.#cause },
        );
      }
      if (!isPushing && Date.now() - pushedAt >= stuckMs / RESENDS_PER_REPLACEMENT) {
        isPushing = true;
        // Not awaited: a signer may take any time, and an earlier form may be mined meanwhile.
        void this.#push()
          .catch((error: unknown) => (this.#cause = error))
          .finally(() => ([pushedAt, isPushing] = [Date.now(), false]));
      }
      await sleep(pauseMs);
    }
  }

  /** A node may answer for a hash that it does not know with an error, which must not hide another form's receipt. */
  async #receipt(): Promise<TransactionReceipt | undefined> {
    const { confirmations } = this.writer;
    for (const hash of this.hashes.toReversed()) {
      try {
        const receipt = await this.provider.getTransactionReceipt(hash);
        if (receipt !== null && (confirmations <= 1 || (await receipt.confirmations()) >= confirmations))
          return receipt;
      } catch (error) {
        this.#cause = error;
      }
    }
    return undefined;
  }

  /** Replaces the transaction if it offers too little, and sends it again if the pool has lost it. */
  async #push(): Promise<void> {
    const { address, stuckMs } = this.writer;
    const fees = this.#fees;
    if (fees === undefined) return;
    const mined = await this.provider.getTransactionCount(address, "latest");
    if (mined !== this.nonce) this.#movedAt = Date.now();
    if (mined > this.nonce) return;

    const { market, baseFee } = await this.#market();
    const isOutbid = fees.max < baseFee || Date.now() - this.#movedAt >= stuckMs;
    if (isOutbid && (await this.#bid(market, fees)) === undefined) return;
    if ((await this.provider.getTransactionCount(address, "pending")) > this.nonce) return;
    if ((await this.#offer(fees))?.kind === "fee") await this.#bid(market, fees);
  }

  async #market(): Promise<{ market: Market; baseFee: bigint }> {
    const [block, fees] = await Promise.all([this.provider.getBlock("latest"), this.provider.getFeeData()]);
    const baseFee = block?.baseFeePerGas ?? undefined;
    const price = fees.gasPrice ?? (baseFee ?? 0n) + (fees.maxPriorityFeePerGas ?? 0n);
    // ethers makes up a tip of 1 gwei where the node names none, which on a cheap chain is more than the whole price.
    const named = fees.maxPriorityFeePerGas;
    const tip = named !== null && named <= price ? named : undefined;
    return { market: marketOf(price, baseFee, tip), baseFee: baseFee ?? 0n };
  }

  async #bid(market: Market, old: Fees | undefined): Promise<Refusal | undefined> {
    const { limits, address } = this.writer;
    const balance = async (): Promise<bigint> =>
      (await this.provider.getBalance(address)) - BigInt(this.call.value ?? 0);
    const refusal = await limits.offer({ gas: this.gas, market, old, balance }, (fees) => this.#offer(fees));
    if (refusal === undefined) this.#movedAt = Date.now();
    return refusal;
  }

  async #offer(fees: Fees): Promise<Refusal | undefined> {
    if (this.end !== undefined) return { kind: "other", reason: "the write has ended" };
    const { chainId } = this.writer;
    try {
      await this.#post({ ...this.call, ...feeFields(fees), gasLimit: this.gas, nonce: this.nonce, chainId });
      this.#fees = fees;
      return undefined;
    } catch (error) {
      const fault = faultOf(error);
      if (fault === undefined) throw error;
      this.#cause = error;
      return refusalOf(fault);
    }
  }

  async #post(request: TransactionRequest): Promise<void> {
    const { signer } = this.writer;
    const remember = (hash: string): unknown => this.hashes.includes(hash) || this.hashes.push(hash);
    // Its sendTransaction does not return until the node shows the transaction, which a pool that lost it never does.
    if (signer instanceof JsonRpcSigner) return void remember(await signer.sendUncheckedTransaction(request));

    // A signer that counts nonces itself, such as NonceManager, must see a write once, and only once.
    const signed = this.#fees && (await signer.signTransaction(request).catch(() => undefined));
    if (signed === undefined) {
      const sent = await signer.sendTransaction(request).catch((error: unknown) => {
        // It has counted the refused transaction, and would leave a gap before the next offer.
        if (signer instanceof NonceManager && this.#fees === undefined) signer.reset();
        throw error;
      });
      if (this.#fees === undefined) this.nonce = sent.nonce;
      remember(sent.hash);
    } else {
      remember(keccak256(signed));
      await this.provider.broadcastTransaction(signed);
    }
  }
}
