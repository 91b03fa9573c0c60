import { readdir, readFile, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import type { DeploymentRecord } from "../../chain/deployment-record.js";
import { cursorAt, parseCursor, type Cursor } from "../../chain/follow.js";
import { runsOf } from "../../common/batches.js";
import { messageOf, TraitkitError } from "../../common/errors.js";
import { isMissing, writeAtomically } from "../../common/files.js";
import { readVersioned } from "../../common/versioned.js";
import { isLocalChain } from "../../rpc/chain-id.js";
import { lock } from "../../rpc/sender/lock.js";
import { Queue } from "./queue.js";

const STATE_FORMAT = 1;
/** More than any collection has minted, and few enough for a Set. */
const MOST_IDS = 16_000_000n;

/** Each is `7` or `1-500`. */
const runsSchema = z.array(z.string().regex(/^\d{1,78}(-\d{1,78})?$/, "expected an id or a range of ids"));

const stateSchema = z.object({
  format: z.literal(STATE_FORMAT),
  chainId: z.int(),
  genesisHash: z.string(),
  address: z.string(),
  cursor: z.unknown(),
  minted: runsSchema,
  owed: z.record(z.string(), runsSchema),
});

/** Where the relay of this folder and chain keeps its progress. */
export function relayStatePath(dir: string, chainId: number): string {
  return join(dir, "deployments", `${chainId}.relay`);
}

/**
 * A relay's progress. Invariant, in memory and in the file: a token that changed up to `cursor`, and that a sink has
 * not accepted since, is in that sink's queue.
 */
export class RelayState {
  cursor: Cursor;
  /** Every id that was ever minted. Whether it still exists is read from the chain. */
  minted = new Set<bigint>();
  /** By sink, also for those that this run leaves out, so that they miss nothing. */
  readonly queues = new Map<string, Queue>();
  #unlock: (() => Promise<void>) | undefined;
  #writing: Promise<void> = Promise.resolve();
  #isDirty = false;

  private constructor(
    private readonly record: DeploymentRecord,
    private readonly path: string | undefined,
  ) {
    this.cursor = cursorAt(record.firstBlock);
  }

  /** Reads the file, and keeps other relays off it until `close`. Without a path nothing is stored. */
  static async open(record: DeploymentRecord, path?: string): Promise<RelayState> {
    const state = new RelayState(record, path);
    if (path === undefined) return state;
    const unlock = await lock(path);
    try {
      await state.#load(path);
      await removeDrafts(path);
    } catch (error) {
      await unlock();
      throw error;
    }
    state.#unlock = unlock;
    return state;
  }

  /** Says that the next `save` has something to write. */
  touch(): void {
    this.#isDirty = true;
  }

  /** Resolves once the file holds all that was touched so far. After one failure, every later save fails too. */
  save(): Promise<void> {
    return (this.#writing = this.#writing.then(async () => {
      if (!this.#isDirty || this.path === undefined || this.#unlock === undefined) return;
      this.#isDirty = false;
      await writeAtomically(this.path, this.#text()).catch((error: unknown) => {
        throw new TraitkitError(`${this.path} cannot be written (${messageOf(error)}).`);
      });
    }));
  }

  async close(): Promise<void> {
    const unlock = this.#unlock;
    try {
      await this.save();
    } finally {
      this.#unlock = undefined;
      await unlock?.();
    }
  }

  #text(): string {
    const { chainId, genesisHash, token } = this.record;
    const owed = Object.fromEntries([...this.queues].map(([name, queue]) => [name, asRuns(queue.owed())]));
    const head = { format: STATE_FORMAT, chainId, genesisHash, address: token.address };
    return `${JSON.stringify({ ...head, owed, minted: asRuns(this.minted), cursor: this.cursor })}\n`;
  }

  async #load(path: string): Promise<void> {
    const text = await readFile(path, "utf8").catch((error: unknown) => {
      if (!isMissing(error)) throw new TraitkitError(`${path} cannot be read (${messageOf(error)}).`);
    });
    if (text === undefined) return;
    const stored = parseState(text, path);
    const { chainId, genesisHash, token } = this.record;
    // A local chain that has restarted is a new one, with nothing to carry over.
    if (stored.chainId === chainId && isLocalChain(chainId) && stored.genesisHash !== genesisHash) return;
    if (stored.chainId !== chainId || stored.address !== token.address) {
      throw new TraitkitError(
        `${path} is the progress of ${stored.address} on chain ${stored.chainId}, and this collection is ` +
          `${token.address} on chain ${chainId}. Name another file with --state, or delete it.`,
      );
    }
    this.cursor = stored.cursor;
    this.minted = new Set(stored.minted);
    for (const [name, ids] of stored.owed) this.queues.set(name, new Queue(ids));
  }
}

function parseState(text: string, path: string) {
  try {
    const stored = readVersioned(stateSchema, STATE_FORMAT, JSON.parse(text));
    const owed = Object.entries(stored.owed).map(([name, runs]) => [name, idsOf(runs)] as const);
    return { ...stored, cursor: parseCursor(stored.cursor), minted: idsOf(stored.minted), owed };
  } catch (error) {
    const reason = error instanceof TraitkitError ? error.message : "it is not JSON.";
    throw new TraitkitError(
      `${path} is no relay state that can be used: ${reason} A new --state file pushes every token.`,
    );
  }
}

/** Keeps the order, which is a queue's turn. */
function asRuns(ids: Iterable<bigint>): string[] {
  const runs = runsOf([...ids], (before, id) => id === before + 1n);
  return runs.map((run) => (run.length === 1 ? `${run[0]}` : `${run[0]}-${run.at(-1)}`));
}

function idsOf(runs: readonly string[]): bigint[] {
  const ids: bigint[] = [];
  for (const run of runs) {
    const [first = 0n, last = first] = run.split("-").map(BigInt);
    if (last < first || last - first + BigInt(ids.length) > MOST_IDS) {
      throw new TraitkitError(`${run} is not a range of minted ids.`);
    }
    for (let id = first; id <= last; id++) ids.push(id);
  }
  return ids;
}

/** What a run that was killed while it wrote has left behind. */
async function removeDrafts(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    if (name !== basename(path) && name.replace(/\.\d+\.tmp$/, "") === basename(path)) {
      await rm(join(dirname(path), name), { force: true });
    }
  }
}
