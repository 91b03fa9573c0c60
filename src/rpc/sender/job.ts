/** Work on `count` items, any run of which fits in one call. The sender decides where to cut it. */
export interface Job {
  /** For the progress bar and the report: `Minting`. */
  label: string;
  count: number;
  /** The call that does items `start` to `end - 1`. Its `value` is wei as a JSON-RPC quantity, such as `0x2a`. */
  request(start: number, end: number): { to: string; data: string; value?: string };
  /** Where an item comes from, for a message: `tokens.jsonl line 4, token 7`. */
  placeOf?(index: number): string;
  /** Each call is only valid once the one before it is mined. */
  ordered?: boolean;
  /** The most items in one call, however many would fit. */
  most?: number;
  /** Any account may do it, so it need not wait for a Safe's signers. */
  needsNoRole?: boolean;
}

/** What work took, or would take. */
export interface Spent {
  transactions: number;
  gasUsed: bigint;
  /** In wei. */
  cost: bigint;
}

/** Sends transactions for one account, so that a crash at any point loses nothing and repeats nothing. */
export interface Sender {
  readonly address: string;
  /** Does the whole job, and returns once all of it is confirmed. */
  run(job: Job): Promise<Spent>;
  /** Does jobs of which none rests on another, without waiting for each in turn. Gives what each took. */
  runAll(jobs: readonly Job[]): Promise<Spent[]>;
  /** Deploys a contract. `remember` gets its address before anything is sent, so that it can be written down. */
  deploy(
    label: string,
    data: string,
    remember: (address: string) => Promise<void>,
  ): Promise<Spent & { blockNumber: number }>;
  /** What `run` would take in the chain's present state. Sends nothing, and fails where `run` would. */
  estimate(job: Job): Promise<Spent>;
  /** The calls that an interrupted run left in the journal, and that have succeeded. For work that must not repeat. */
  inherited?(): Promise<{ to?: string; data: string }[]>;
  /** Releases the journal and its lock. */
  close(): Promise<void>;
}

/** A job that is one call. */
export function singleCall(label: string, to: string, data: string): Job {
  return { label, count: 1, request: () => ({ to, data }) };
}
