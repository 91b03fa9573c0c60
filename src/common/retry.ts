import { TraitkitError } from "./errors.js";
import { sleep } from "./sleep.js";

/** A failure that may pass by itself. `waitMs` is the pause that the other side asked for. */
export class Transient extends TraitkitError {
  constructor(
    message: string,
    readonly waitMs?: number,
  ) {
    super(message);
  }
}

export interface RetryOptions {
  /** Tries in all. The default of 12 spans about 40 seconds. */
  attempts?: number;
  firstDelayMs?: number;
  maxDelayMs?: number;
  /** Ends a pause at once, with an AbortError. */
  signal?: AbortSignal;
  onRetry?(error: Transient, delayMs: number): void;
}

const LONGEST_ASKED_WAIT_MS = 3_600_000;

/**
 * Runs `work` again for as long as it throws a Transient, with pauses that double. The last failure comes out as a
 * plain TraitkitError whose `cause` is the Transient, so that nested retries do not multiply.
 */
export async function retry<T>(work: (attempt: number) => Promise<T>, options: RetryOptions = {}): Promise<T> {
  const { attempts = 12, signal } = options;
  for (let attempt = 0; ; attempt++) {
    try {
      return await work(attempt);
    } catch (error) {
      if (!(error instanceof Transient)) throw error;
      if (attempt + 1 >= attempts) throw new TraitkitError(error.message, { cause: error });
      const delayMs = Math.max(Math.min(error.waitMs ?? 0, LONGEST_ASKED_WAIT_MS), backoffMs(attempt, options));
      options.onRetry?.(error, delayMs);
      await sleep(delayMs, signal);
    }
  }
}

/** The pause after failure number `attempt`, counted from 0. It is jittered, so that clients do not return together. */
export function backoffMs(attempt: number, { firstDelayMs = 100, maxDelayMs = 8000 }: RetryOptions = {}): number {
  return Math.min(firstDelayMs * 2 ** attempt, maxDelayMs) * (0.75 + Math.random() / 4);
}

/** Whether the same HTTP request may succeed later. */
export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}

/** The pause that a `Retry-After` header asks for, as seconds or as a date. */
export function retryAfterMs(header: string | null | undefined): number | undefined {
  if (header === null || header === undefined) return undefined;
  const waitMs = /^\s*\d+(\.\d+)?\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}
