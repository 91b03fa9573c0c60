import { open, readdir, readFile, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { messageOf, TraitkitError } from "../../common/errors.js";
import { isMissing, writeAtomically } from "../../common/files.js";
import { NewerFormatError, readVersioned } from "../../common/versioned.js";

const FORMAT = 1;
const hex = z.string().regex(/^0x[0-9a-f]*$/i);
const index = z.int().min(0);

const journalSchema = z.object({
  format: z.literal(FORMAT),
  chainId: index,
  /** The first block's hash, and a development node's instance id: they tell apart two chains of the same id. */
  genesis: hex.optional(),
  instance: hex.optional(),
  account: hex,
  /** The newest block that the last run saw confirmed. */
  block: index,
  /** Those not yet confirmed, each in its latest form, serialized. It has no signature if the node signs. */
  transactions: z.array(z.object({ nonce: index, hashes: z.array(hex), raw: hex })),
});

export type Journal = z.infer<typeof journalSchema>;

/** Undefined if there is none. The caller holds the lock, so drafts that a killed run left can go. */
export async function readJournal(path: string): Promise<Journal | undefined> {
  for (const name of await readdir(dirname(path))) {
    if (name.startsWith(`${basename(path)}.`) && name.endsWith(".tmp")) await rm(join(dirname(path), name));
  }
  let json: unknown;
  try {
    json = JSON.parse(await readFile(path, "utf8"));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error instanceof SyntaxError ? damaged(path, "it is not JSON.") : error;
  }
  try {
    return readVersioned(journalSchema, FORMAT, json);
  } catch (error) {
    if (error instanceof NewerFormatError) throw new TraitkitError(`${path}: ${error.message}`);
    throw damaged(path, messageOf(error));
  }
}

export function damaged(path: string, reason: string): TraitkitError {
  return new TraitkitError(`${path} is damaged: ${reason} Delete it and run again: the chain's state is enough.`);
}

/** Returns once the journal would survive a power cut. */
export async function writeJournal(path: string, journal: Omit<Journal, "format">): Promise<void> {
  await writeAtomically(path, `${JSON.stringify({ format: FORMAT, ...journal }, null, 2)}\n`);
  // The new name is only durable once its folder is synced, which Windows neither needs nor allows.
  if (process.platform === "win32") return;
  const folder = await open(dirname(path), "r");
  await folder.sync().finally(() => folder.close());
}
