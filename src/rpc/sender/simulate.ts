import { Interface, toQuantity } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { faultOf, revertDataOf } from "../node-errors.js";
import { least, most } from "./fees.js";
import type { Call, Head, Node } from "./node.js";
import { refusalOf } from "./refusal.js";
import type { Settings } from "./settings.js";

/** EIP-7825. Chains without it take more, but a batch gains nothing by being larger. */
export const GAS_CAP = 1n << 24n;

const OUT_OF_GAS =
  /out.?of.?gas|gas required exceeds|intrinsic gas|requires at least|floor|gas limit|timeout|exec.*abort/i;

/** Why a call fails: the contract refuses it, or it is too much for one transaction. */
export type Failure = { revertData: string } | { tooMuch: string };

/** Runs a call once with a given gas limit. Undefined if it passes. */
export async function tryCall(node: Node, head: Head, call: Call, gas: bigint): Promise<Failure | undefined> {
  const request = { ...call, from: node.account, gas: toQuantity(gas) };
  return node.ask("eth_call", request, toQuantity(head.number)).then(() => undefined, failureOf);
}

/** The gas that a call needs. A node finds it by running the call many times. */
export async function measure(node: Node, head: Head, call: Call): Promise<bigint | Failure> {
  const request = { ...call, from: node.account };
  return node.ask<string>("eth_estimateGas", request, toQuantity(head.number)).then(BigInt, failureOf);
}

/** The gas that a call would use, net of refunds, from a single run. Undefined where the node does not trace calls. */
export async function trace(node: Node, head: Head, call: Call, gas: bigint): Promise<bigint | undefined> {
  const request = { ...call, from: node.account, gas: toQuantity(gas) };
  const tracer = { tracer: "callTracer", tracerConfig: { onlyTopCall: true } };
  type Frame = { gasUsed?: string; error?: string };
  const frame = await node.askIfOffered<Frame>("debug_traceCall", request, toQuantity(head.number), tracer);
  return frame?.gasUsed === undefined || frame.error !== undefined ? undefined : BigInt(frame.gasUsed);
}

function failureOf(error: unknown): Failure {
  const fault = faultOf(error);
  if (fault === undefined) throw error;
  const revertData = revertDataOf(fault);
  if (revertData !== undefined && (revertData !== "0x" || !OUT_OF_GAS.test(fault.message))) return { revertData };
  const { kind, reason } = refusalOf(fault);
  if (OUT_OF_GAS.test(fault.message) || kind === "gas" || kind === "bytes") return { tooMuch: reason };
  throw new TraitkitError(`The node cannot try the transaction out (${reason}). Try again, or use another node.`);
}

/** A gas limit with room for the state to change a little. It passes the cap only if the call itself does. */
export function limitFor(needed: bigint, head: Head): bigint {
  const ceiling = needed <= GAS_CAP ? least(GAS_CAP, head.gasLimit) : head.gasLimit;
  return most(needed, least(needed + needed / 8n + 25_000n, ceiling));
}

/** A transaction that uses a nonce and does nothing else. */
export async function emptyCall(node: Node): Promise<{ call: Call; gas: bigint }> {
  const call = { to: node.account, data: "0x" };
  const head = await node.head();
  const needed = await measure(node, head, call);
  // An account that delegates to code may reject the call. The nonce is used all the same.
  return { call, gas: limitFor(typeof needed === "bigint" ? needed : 21_000n, head) };
}

/** A failure in words, after the place that it concerns. */
export function failed(place: string, failure: Failure, explain: Settings["explain"]): TraitkitError {
  const reason =
    "tooMuch" in failure
      ? `it is more than one transaction can do on this chain (${failure.tooMuch})`
      : (explain?.(failure.revertData) ?? builtInReason(failure.revertData));
  return new TraitkitError(`${place}: ${reason}${/[.!?]$/.test(reason) ? "" : "."}`);
}

function builtInReason(data: string): string {
  if (data === "0x") return "the contract refuses it without giving a reason";
  try {
    const error = new Interface([]).parseError(data);
    if (error?.name === "Error") return `the contract refuses it: ${quote(String(error.args[0]))}`;
    if (error?.name === "Panic") return `the contract fails with Solidity's panic code ${error.args[0]}`;
  } catch {
    // Data that only looks like a built-in error is as unknown as any other.
  }
  return "the contract refuses it with an error that is not in its interface";
}
