import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { messageOf } from "../common/errors.js";
import { isMissing, writeAtomically } from "../common/files.js";
import type { Reporter } from "../common/reporter.js";
import { NewerFormatError, readVersioned } from "../common/versioned.js";
import type { Block } from "../rpc/blocks.js";
import { type DeploymentRecord, ignoreWorkingFiles } from "./deployment-record.js";
import type { Holdings } from "./events.js";

const CHECKPOINT_FORMAT = 1;

/** What only a collection's logs can list. */
export interface History {
  holdings: Holdings;
  /** The accounts that hold each role, by its id. */
  roles: Map<string, Set<string>>;
}

const uint = z.string().regex(/^\d{1,78}$/);

const contentSchema = z.object({
  chainId: z.int(),
  genesisHash: z.string(),
  address: z.string(),
  block: z.object({ number: z.int().min(0), hash: z.string() }),
  /** Id, holder and amount. */
  holdings: z.array(z.tuple([uint, z.string(), uint])),
  /** The ERC-1155 ids that nobody holds. A release that does not know this field drops it, and so says that it is unknown. */
  empty: z.array(uint).optional(),
  roles: z.array(z.tuple([z.string(), z.array(z.string())])),
});

const fileSchema = z.object({ format: z.literal(CHECKPOINT_FORMAT), sha256: z.string(), content: z.unknown() });

/** Drafts are named after the process, so its own writes take turns. */
let writing: Promise<unknown> = Promise.resolve();

export function checkpointPath(dir: string, chainId: number): string {
  return join(dir, "deployments", `${chainId}.checkpoint`);
}

/**
 * `deployments/<chainId>.checkpoint`: the history up to one block. It only saves time, so no fault of it stops a
 * command. It needs no lock: each write replaces the whole file with one that is true of its own block.
 */
export class HistoryCheckpoint {
  readonly #path: string;
  #mayWrite = true;

  constructor(
    private readonly dir: string,
    private readonly record: DeploymentRecord,
    private readonly reporter: Reporter,
  ) {
    this.#path = checkpointPath(dir, record.chainId);
  }

  /** False once a write has failed, or the file has turned out to be a newer release's. */
  get mayWrite(): boolean {
    return this.#mayWrite;
  }

  /** Undefined if there is none to go on from. The caller has to check that `block` is on the chain. */
  async load(): Promise<(History & { block: Block; listsEmpty: boolean }) | undefined> {
    let content: z.infer<typeof contentSchema>;
    try {
      const file = readVersioned(fileSchema, CHECKPOINT_FORMAT, JSON.parse(await readFile(this.#path, "utf8")));
      if (digestOf(JSON.stringify(file.content)) !== file.sha256) return this.reject("is damaged");
      content = contentSchema.parse(file.content);
    } catch (error) {
      if (isMissing(error)) return undefined;
      if (!(error instanceof NewerFormatError)) return this.reject("is damaged, or cannot be read");
      this.#mayWrite = false;
      return this.reject("is from a newer release of Traitkit, and is left as it is");
    }
    const { chainId, genesisHash, token } = this.record;
    if (content.chainId !== chainId || content.genesisHash !== genesisHash || content.address !== token.address) {
      return this.reject("is of another chain or contract");
    }
    const holdings: Holdings = new Map(content.empty?.map((id) => [BigInt(id), new Map()]));
    for (const [id, holder, amount] of content.holdings) {
      holdings.set(BigInt(id), (holdings.get(BigInt(id)) ?? new Map<string, bigint>()).set(holder, BigInt(amount)));
    }
    const roles = new Map(content.roles.map(([id, accounts]) => [id, new Set(accounts)]));
    return { block: content.block, holdings, roles, listsEmpty: content.empty !== undefined };
  }

  /** Tells the user why the file is of no use. */
  reject(reason: string): undefined {
    this.reporter.note(`${this.#path} ${reason}. Reading the collection's logs again from the start.`);
    return undefined;
  }

  async save({ holdings, roles }: History, block: Block): Promise<void> {
    if (!this.#mayWrite) return;
    const { chainId, genesisHash, token } = this.record;
    const content = JSON.stringify({
      ...{ chainId, genesisHash, address: token.address, block },
      holdings: [...holdings].flatMap(([id, holders]) =>
        [...holders].map(([holder, amount]) => [`${id}`, holder, `${amount}`]),
      ),
      empty: [...holdings].flatMap(([id, holders]) => (holders.size === 0 ? [`${id}`] : [])),
      roles: [...roles].map(([id, accounts]) => [id, [...accounts]]),
    });
    const text = `{"format":${CHECKPOINT_FORMAT},"sha256":"${digestOf(content)}","content":${content}}\n`;
    writing = writing
      .then(() => ignoreWorkingFiles(this.dir))
      .then(() => writeAtomically(this.#path, text))
      .catch((error: unknown) => {
        this.#mayWrite = false;
        const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error);
        this.reporter.note(`${this.#path} cannot be written (${cause}), so the next run reads these logs again.`);
      });
    await writing;
  }
}

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
