import type { Signer } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import { type Reporter, silent } from "../../common/reporter.js";
import type { RetryOptions } from "../../common/retry.js";

export interface SenderOptions {
  /** Must be connected to a JSON-RPC provider. */
  signer: Signer;
  /** The journal's file. Without one nothing is written down and nothing is locked. */
  journal?: string;
  /** In wei per gas. Work waits while gas costs more, and no transaction offers more. */
  maxFee?: bigint;
  /** The blocks, its own included, after which a transaction counts as done. The default is 1. */
  confirmations?: number;
  reporter?: Reporter;
  /** Puts a contract's revert data in words. */
  explain?: (revertData: string) => string | undefined;
  /** For `estimate` alone: the journal is left as it is, and nothing is sent, not even what an earlier run left. */
  dryRun?: boolean;
  /** How many transactions may wait to be mined. The default is 4. */
  inFlight?: number;
  /** The longest pause between two looks at the chain. The default is a second. */
  pollMs?: number;
  /** How long a transaction may wait before it is replaced. The default is 45 seconds. */
  stuckMs?: number;
  retry?: RetryOptions;
}

export type Settings = SenderOptions &
  Required<Pick<SenderOptions, "confirmations" | "reporter" | "inFlight" | "pollMs" | "stuckMs">>;

/** Confirmations are read from the state of earlier blocks, of which a node keeps about 128. */
export const MAX_CONFIRMATIONS = 64;

export function settingsOf(options: SenderOptions): Settings {
  const { confirmations = 1, reporter = silent, inFlight = 4, pollMs = 1000, stuckMs = 45_000 } = options;
  if (!Number.isInteger(confirmations) || confirmations < 1 || confirmations > MAX_CONFIRMATIONS) {
    throw new TraitkitError(`Confirmations must be a whole number from 1 to ${MAX_CONFIRMATIONS}.`);
  }
  if (!(inFlight >= 1)) throw new TraitkitError("inFlight must be at least 1.");
  return { ...options, confirmations, reporter, inFlight, pollMs, stuckMs };
}
