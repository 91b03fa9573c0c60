import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Provider } from "ethers";
import { z } from "zod";
import { STANDARDS } from "../collection/config.js";
import { at, messageOf, TraitkitError } from "../common/errors.js";
import { isMissing, writeAtomically } from "../common/files.js";
import { readVersioned } from "../common/versioned.js";
import { chainIdOf, genesisHashOf, isLocalChain } from "../rpc/chain-id.js";
import { hasRun } from "./safe/sequencer.js";

const RECORD_FORMAT = 1;

/** The record is meant to be committed, and its neighbours are not: a journal holds signed transactions. */
const IGNORED = "# Signed transactions, a relay's progress, locks and drafts\n*.journal*\n*.relay*\n*.tmp\n";
const IGNORED_CHECKPOINT = "# What was read from the chain's logs\n*.checkpoint\n";

const address = z.string().regex(/^0x[0-9a-fA-F]{40}$/, "expected an address");

const deployedSchema = z.object({
  contract: z.string(),
  address,
  /** As JSON, with numbers as text. */
  constructorArguments: z.array(z.unknown()),
  /** Of the code that was deployed, less the compiler's metadata. */
  codeHash: z.string(),
  /** Of a clone: the shared contract that it runs, and what that was deployed with. */
  implementation: z.object({ address, constructorArguments: z.array(z.unknown()) }).optional(),
  /** The address was written down before the deployment was sent, and has not been seen to hold the contract. */
  pending: z.literal(true).optional(),
});

const specSchema = z.object({
  key: z.string(),
  group: z.int(),
  kind: z.int(),
  bits: z.int(),
  min: z.string().regex(/^\d+$/),
  max: z.string().regex(/^\d+$/),
  changeLimit: z.int(),
  holderCanUpdate: z.boolean(),
  zeroClears: z.boolean(),
});

const stateSchema = z.object({
  format: z.literal(RECORD_FORMAT),
  chainId: z.int(),
  /** Tells a local chain from the one that ran under the same id before a restart. */
  genesisHash: z.string(),
  /** No log of the collection is older. */
  firstBlock: z.int(),
  standard: z.enum(STANDARDS),
  name: z.string(),
  symbol: z.string(),
  /** The first owner: the launching account, or the Safe that it launched for. */
  admin: address,
  token: deployedSchema,
  renderer: deployedSchema.optional(),
  /** What draws on-chain art. The manifest names it. */
  painter: deployedSchema.optional(),
  blueprintDecoder: deployedSchema.optional(),
  /** The `DropSale` of a drop. */
  sale: deployedSchema.optional(),
  /** What a launch last set. A later one leaves these alone on chain until the folder asks for something else. */
  manifest: address.optional(),
  /** The URI template that an ERC-1155's `URI` events have announced. */
  announcedUri: z.string().optional(),
  /** The hash of the trait document that was last announced, if it is hosted at `metadata.traitsUri`. */
  hostedDocument: z.string().optional(),
  royalty: z.object({ receiver: address, basisPoints: z.int() }).optional(),
  /** What the folder last asked of the sale, with a hash for each phase. */
  saleTerms: z.object({ phases: z.array(z.string()), payee: address, adapter: address }).optional(),
  /** By trait key: how many words were mapped, and a hash of what stored words meant. */
  meanings: z.record(z.string(), z.object({ mapped: z.int(), hash: z.string() })),
  /** The traits' rules as a launch last set them, by which `nft check` needs no chain. */
  layout: z.array(specSchema).optional(),
});

/** The fields that tell what calls have set, as against what has been deployed. */
const SETTINGS = {
  blueprintDecoder: true,
  manifest: true,
  announcedUri: true,
  hostedDocument: true,
  royalty: true,
  saleTerms: true,
  meanings: true,
  layout: true,
} as const;
const settingsSchema = stateSchema.pick(SETTINGS);

const recordSchema = stateSchema.extend({
  /** The contract that keeps a Safe's files in order. */
  sequencer: address.optional(),
  /** What a launch has asked a Safe to set. It counts once the Safe has run the file that leaves `mark`. */
  proposed: z
    .object({ safe: address, sequencer: address, mark: z.string().regex(/^0x[0-9a-f]{64}$/), settings: settingsSchema })
    .optional(),
});

type Settings = z.infer<typeof settingsSchema>;

/** What the record says that calls have set. */
export function settingsIn(record: Settings): Settings {
  return Object.fromEntries(Object.keys(SETTINGS).map((field) => [field, record[field as keyof Settings]])) as Settings;
}

/** The record with the settings of another, those that it lacks too. */
export function withSettings(record: DeploymentRecord, other: Settings): DeploymentRecord {
  return { ...record, ...settingsIn(other) };
}

/** One deployed contract. */
export type Deployed = z.infer<typeof deployedSchema>;

/** `deployments/<chainId>.json`: where a collection is on one chain, and what it was launched with. */
export type DeploymentRecord = z.infer<typeof recordSchema>;

export function recordPath(dir: string, chainId: number): string {
  return join(dir, "deployments", `${chainId}.json`);
}

/** Where the sender keeps its journal for this folder and chain. */
export function journalPath(dir: string, chainId: number): string {
  return join(dir, "deployments", `${chainId}.journal`);
}

export async function writeRecord(dir: string, record: DeploymentRecord): Promise<void> {
  // Through the schema, so that the fields keep one order and a rerun leaves no diff.
  await writeAtomically(recordPath(dir, record.chainId), `${JSON.stringify(recordSchema.parse(record), null, 2)}\n`);
  await ignoreWorkingFiles(dir);
}

/** Writes `deployments/.gitignore`. One that says nothing of checkpoints gains their line, and keeps the rest. */
export async function ignoreWorkingFiles(dir: string): Promise<void> {
  const path = join(dir, "deployments", ".gitignore");
  const text = await readFile(path, "utf8").catch((error: unknown) => {
    if (!isMissing(error)) throw error;
    return IGNORED;
  });
  if (!text.includes("*.checkpoint"))
    await writeAtomically(path, text.replace(/(?<=[^\n])$/, "\n") + IGNORED_CHECKPOINT);
}

/** The folder's record for the provider's chain; `stale` if it is of a local chain that has since restarted. */
export async function findRecord(dir: string, provider: Provider): Promise<DeploymentRecord | "stale" | undefined> {
  const chainId = await chainIdOf(provider);
  const path = recordPath(dir, chainId);
  const text = await readFile(path, "utf8").catch((error: unknown) => {
    if (!isMissing(error)) throw error;
  });
  if (text === undefined) return undefined;
  const record = at(path, () => parseRecord(text));
  if (record.chainId !== chainId) {
    throw new TraitkitError(`${path} is the record of chain ${record.chainId}, but the node is on chain ${chainId}.`);
  }
  if (record.genesisHash !== (await genesisHashOf(provider))) return "stale";
  if (record.token.pending === true || (await provider.getCode(record.token.address)) !== "0x") {
    return withProposed(record, provider);
  }
  if (isLocalChain(chainId)) return "stale";
  throw new TraitkitError(
    `${path} names ${record.token.address}, where the node has no contract. Use a node that has caught up, ` +
      "or delete the record to launch anew.",
  );
}

async function withProposed(record: DeploymentRecord, provider: Provider): Promise<DeploymentRecord> {
  const { proposed, ...rest } = record;
  if (proposed === undefined) return record;
  const isRun = await hasRun({ ...proposed, collection: record.token.address }, proposed.mark, provider);
  return isRun ? withSettings(rest, proposed.settings) : record;
}

/** The folder's records, of every chain. */
export async function readRecords(dir: string): Promise<DeploymentRecord[]> {
  const folder = join(dir, "deployments");
  const names = await readdir(folder).catch((error: unknown) => (isMissing(error) ? [] : Promise.reject(error)));
  const paths = names.filter((name) => /^\d+\.json$/.test(name)).map((name) => join(folder, name));
  return Promise.all(
    paths.map(async (path) => {
      const text = await readFile(path, "utf8");
      return at(path, () => parseRecord(text));
    }),
  );
}

/** The record of a collection that is on the provider's chain. */
export async function requireRecord(dir: string, provider: Provider): Promise<DeploymentRecord> {
  const record = await findRecord(dir, provider);
  if (typeof record === "object" && record.manifest !== undefined) return record;
  const chainId = await chainIdOf(provider);
  if (typeof record === "object" && record.proposed !== undefined) {
    throw new TraitkitError(`the launch of ${dir} waits for the Safe ${record.proposed.safe} to run its files.`);
  }
  const cause =
    record === "stale"
      ? `${recordPath(dir, chainId)} is from a local chain that has since restarted`
      : `${dir} ${record === undefined ? "has not been" : "is only partly"} launched on chain ${chainId}`;
  throw new TraitkitError(`${cause}. Run "nft launch ${dir}" on this network first.`);
}

function parseRecord(text: string): DeploymentRecord {
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (error) {
    throw new TraitkitError(`invalid JSON (${messageOf(error)}). Restore it from version control.`);
  }
  return readVersioned(recordSchema, RECORD_FORMAT, json);
}
