/** What a node said when it refused a request: a JSON-RPC error. */
export interface Fault {
  code: number;
  message: string;
  data?: unknown;
}

// Nodes agree on no codes, so their words decide.
const REVERTED = /revert|invalid opcode|invalid jump|stack underflow/i;
const UNSUPPORTED = /not (supported|implemented|allowed|available|whitelisted)|unsupported|does not exist|method not/i;
const BUSY =
  /rate.?limit|too many requests|request (rate|limit)|per second|temporar|overload|^internal (server )?error/i;
const BEHIND = [
  /(header|block|hash)\b.{0,80}(not|cannot be|could not be) found|unknown block|invalid block (tag|range params)/i,
  /block ?(is )?out ?of ?range|beyond (the )?current head|block.{0,30} in the future|after last accepted block/i,
];
const PRUNED = /missing trie node|historical state|is pruned/i;
const TIMED_OUT = /timed? ?out|deadline exceeded/i;
const TOO_WIDE =
  /range|more than \d+ results|max(imum)? results|response (size|too large)|too large|exceeds limit|query time/i;

function member(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[key] : undefined;
}

/** The node's own error inside one that ethers or Hardhat threw. Undefined when the node gave no answer. */
export function faultOf(error: unknown): Fault | undefined {
  for (const candidate of [member(member(error, "info"), "error"), member(error, "error"), bodyError(error), error]) {
    const code = member(candidate, "code");
    const message = member(candidate, "message");
    if (typeof code !== "number" || typeof message !== "string") continue;
    return { code, message, data: member(candidate, "data") };
  }
  // An ethers contract rebuilds the error of a view that reverts, and keeps only the revert data.
  const data = member(error, "data");
  const isRevert = member(error, "code") === "CALL_EXCEPTION" && typeof data === "string";
  return isRevert ? { code: 3, message: "execution reverted", data } : undefined;
}

// ethers' own HTTP provider leaves the body of a 400 or 413 reply unread.
function bodyError(error: unknown): unknown {
  try {
    const replies: unknown[] = [JSON.parse(String(member(member(error, "info"), "responseBody")))].flat();
    return replies.map((reply) => member(reply, "error")).find((fault) => fault !== undefined);
  } catch {
    return undefined;
  }
}

/** What a reverted call returned, `0x` if nothing. Undefined when the fault is no revert. */
export function revertDataOf(fault: Fault): string | undefined {
  for (let data = fault.data; data !== undefined; data = member(data, "data")) {
    if (typeof data === "string" && /^0x([0-9a-f]{2}){4,}$/i.test(data)) return data;
  }
  return fault.code === 3 || REVERTED.test(fault.message) ? "0x" : undefined;
}

/** The revert data in an error, `0x` if there is none; undefined if the error is no revert. */
export function revertIn(error: unknown): string | undefined {
  const fault = faultOf(error);
  return fault && revertDataOf(fault);
}

/** A call may have run out of gas. Behind a proxy, as in a clone, that shows as a revert with no reason. */
export function mayLackGas(error: unknown): boolean {
  return revertIn(error) === "0x" || /out ?of ?gas|gas required exceeds/i.test(faultOf(error)?.message ?? "");
}

/** The node does not offer the method. */
export function isUnsupported({ code, message }: Fault): boolean {
  return code === -32601 || UNSUPPORTED.test(message);
}

/** The node is busy, or does not have the block yet: the same request may succeed later. */
export function isPassing(fault: Fault): boolean {
  if (revertDataOf(fault) !== undefined) return false;
  const { code, message } = fault;
  return code === 429 || BUSY.test(message) || /request timed out/i.test(message) || isBehind(fault);
}

/** The node does not have the block that was named. */
export function isBehind({ message }: Fault): boolean {
  return BEHIND.some((words) => words.test(message));
}

/** The statuses with which a gateway gives up on a slow node. 524 is Cloudflare's. */
export function isTimeoutStatus(status: number): boolean {
  return status === 408 || status === 504 || status === 524;
}

/** The node, a gateway before it, or ethers' own provider gave up on a request that took too long. */
export function isTimeout(error: unknown): boolean {
  if (member(error, "code") === "TIMEOUT") return true;
  const status = Number(member(member(error, "response"), "statusCode"));
  return isTimeoutStatus(status) || TIMED_OUT.test(faultOf(error)?.message ?? "");
}

/** A request for logs spans more blocks, or matches more logs, than the node allows. */
export function isTooWide(fault: Fault): boolean {
  return !isPassing(fault) && TOO_WIDE.test(fault.message);
}

/** Whether the node no longer has the state of the block that was named. */
export function isPruned({ message }: Fault): boolean {
  return PRUNED.test(message);
}
