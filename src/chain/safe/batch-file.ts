// The file that Safe's Transaction Builder imports.
import { dataLength, id as hashText, type ParamType } from "ethers";
import { decodeCall, type SafeCall } from "./calls.js";

/**
 * Safe's service has failed on 200 calls after they were signed. The gas is well under a transaction's 16,777,216, for
 * what is refunded only at the end and for a state that has changed.
 */
export const FILE_LIMITS = { calls: 100, bytes: 60_000, gas: 12_000_000n };
/** MultiSend's header of each call. */
const HEADER_BYTES = 85;
/** The sequencer's call, and the Safe's check of its signatures. */
const OVERHEAD = { calls: 1, bytes: HEADER_BYTES + 100, gas: 400_000n };

/** Divides calls among files, in order. A call that is over a limit by itself gets a file of its own. */
export function intoFiles<Call extends SafeCall>(calls: readonly Call[]): Call[][] {
  const files: Call[][] = [];
  let used = { ...OVERHEAD };
  for (const call of calls) {
    const plus = ({ calls: count, bytes, gas }: typeof used): typeof used => ({
      calls: count + 1,
      bytes: bytes + HEADER_BYTES + dataLength(call.data),
      gas: gas + call.gas,
    });
    used = plus(used);
    const isFull = used.calls > FILE_LIMITS.calls || used.bytes > FILE_LIMITS.bytes || used.gas > FILE_LIMITS.gas;
    if (isFull) used = plus(OVERHEAD);
    if (isFull || files.length === 0) files.push([]);
    files.at(-1)?.push(call);
  }
  return files;
}

export interface BatchHead {
  chainId: number;
  safe: string;
  name: string;
  description: string;
}

/** The calls go by method and arguments. Where a file has `data` too, the Transaction Builder shows only the bytes. */
export function batchFile({ chainId, safe, name, description }: BatchHead, calls: readonly SafeCall[]): object {
  const transactions = calls.map((call) => {
    const { fragment, args } = decodeCall(call);
    return {
      to: call.to,
      value: String(call.value),
      data: null,
      contractMethod: { name: fragment.name, payable: fragment.payable, inputs: fragment.inputs.map(inputOf) },
      contractInputsValues: Object.fromEntries(
        fragment.inputs.map((input, index) => [input.name, fieldText(args[index])]),
      ),
    };
  });
  const meta = { name, description, createdFromSafeAddress: safe, createdFromOwnerAddress: "" };
  const file = { version: "1.0", chainId: String(chainId), createdAt: Date.now(), meta, transactions };
  return { ...file, meta: { ...meta, checksum: checksumOf(file) } };
}

/** The checksum of a file that has none yet. Its name is left out, so that it can be renamed. */
export function checksumOf<File extends { meta: object }>(file: File): string {
  return hashText(serialized({ ...file, meta: { ...file.meta, name: null } }));
}

function serialized(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(serialized).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const keys = Object.keys(value).sort();
  return `{${JSON.stringify(keys)}${keys.map((key) => `${serialized(value[key as keyof object])},`).join("")}}`;
}

function inputOf(input: ParamType): object {
  const { type, components } = JSON.parse(input.format("json")) as { type: string; components?: unknown };
  const members = components === undefined ? null : (input.arrayChildren ?? input).components;
  return { internalType: type, name: input.name, type, ...(members && { components: members.map(inputOf) }) };
}

/** As it would be typed into the Transaction Builder: a list or a tuple as JSON, with numbers as text. */
function fieldText(value: unknown): string {
  if (!Array.isArray(value)) return String(value);
  return JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? String(item) : item));
}
