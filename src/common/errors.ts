/** A failure that the user can act on. Its message names the place, the cause and the way on, and needs no stack. */
export class TraitkitError extends Error {
  override name = "TraitkitError";
}

/** Runs `work`, and puts `place` (such as `tokens.jsonl line 4, token 7`) before any TraitkitError that it throws. */
export function at<T>(place: string | (() => string), work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    throw new TraitkitError(`${typeof place === "string" ? place : place()}: ${error.message}`, { cause: error });
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Throws again, and adds to a TraitkitError that no transaction was sent. */
export function beforeSending(error: unknown): never {
  if (!(error instanceof TraitkitError) || error.message.endsWith("Nothing was sent.")) throw error;
  throw new TraitkitError(`${error.message} Nothing was sent.`, { cause: error });
}

/** The full message of an ethers error holds the whole request, which may hold an RPC URL with a key in it. */
export function briefly(error: unknown): string {
  const isEthers = error instanceof Error && "shortMessage" in error;
  return isEthers ? String(error.shortMessage) : messageOf(error);
}
