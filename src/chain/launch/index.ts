import type { Provider, Signer } from "ethers";
import { readPaintedFolder } from "../../art/paint.js";
import type { Collection } from "../../collection/collection.js";
import { folderWarnings } from "../../collection/uploads.js";
import { beforeSending, TraitkitError } from "../../common/errors.js";
import { silent } from "../../common/reporter.js";
import { readPhases } from "../../import/phases.js";
import { chainIdOf, isLocalChain } from "../../rpc/chain-id.js";
import { providerOf } from "../../rpc/sender/funds.js";
import { openSender, type SenderOptions } from "../../rpc/sender/index.js";
import type { Bill } from "../../rpc/sender/spending.js";
import { findRecord, journalPath, recordPath, writeRecord, type DeploymentRecord } from "../deployment-record.js";
import { explainRevert } from "../reverts.js";
import type { OwnContracts } from "./deployment.js";
import { executeLaunch } from "./execute.js";
import { isDone, mintedBy, planLaunch, type LaunchPlan } from "./plan.js";

export interface LaunchOptions extends Pick<SenderOptions, "maxFee" | "confirmations" | "reporter"> {
  /** The contracts that `collection.json` names, such as `{ HeroRenderer: HeroRenderer__factory }`. */
  contracts?: OwnContracts;
  /** Launch on a public chain in spite of placeholder links and the like. */
  acceptWarnings?: boolean;
  /** Let labels that are on chain already change their text. */
  relabel?: boolean;
  /** The most tokens to mint in one transaction. As many as fit, if left out. */
  maxMints?: number;
  /** Where an owner cannot receive its token, mint the others. A later launch mints what was left. */
  skipRefused?: boolean;
  /** Deploy the preset as an ERC-1167 clone: far cheaper to launch, and a little dearer in every call. */
  clone?: boolean;
  /** Read and write no record and no journal: for a chain that ends with this process. */
  temporary?: boolean;
  /** Sees the plan before anything is sent, and may throw. */
  approve?: (plan: LaunchPlan) => Promise<void>;
}

export interface Launched extends Bill {
  address: string;
  /** How many tokens the folder has, and how many of them this run minted. */
  tokens: number;
  minted: number;
  /** The tokens that `skipRefused` left for a later launch. */
  skipped: { id: bigint; owner: string }[];
  record: DeploymentRecord;
}

/**
 * Puts a collection folder on the signer's chain. It does only what is missing, so it is safe to run again, also
 * after a crash.
 *
 * @example const { address } = await launchCollection("collections/heroes", signer);
 */
export async function launchCollection(dir: string, signer: Signer, options: LaunchOptions = {}): Promise<Launched> {
  return launch(dir, await readPaintedFolder(dir), signer, options);
}

/** `launchCollection` for a folder that has been read. */
export async function launch(
  dir: string,
  collection: Collection,
  signer: Signer,
  options: LaunchOptions,
): Promise<Launched> {
  const { maxFee, confirmations, reporter = silent, temporary = false } = options;
  const provider = providerOf(signer);
  const chainId = await chainIdOf(provider);
  const explain = (data: string): string | undefined => explainRevert(data, collection.document.traits);
  const journal = temporary ? undefined : journalPath(dir, chainId);
  const sender = await openSender({ signer, journal, maxFee, confirmations, reporter, explain });
  try {
    const plan = await prepareLaunch(dir, collection, provider, sender.address, options);
    if (!isDone(plan)) {
      await heedWarnings(dir, plan, isLocalChain(chainId) || options.acceptWarnings === true, options);
      await options.approve?.(plan);
    }
    const save = (record: DeploymentRecord): Promise<void> =>
      temporary ? Promise.resolve() : writeRecord(dir, record);
    const history = { dir: temporary ? undefined : dir, reporter };
    const { record, tally, traitsToPublish } = await executeLaunch(plan, sender, provider, save, history);
    if (traitsToPublish !== undefined) {
      reporter.note(
        `traits.json is too large for the chain, so the contract points at ${traitsToPublish}. Publish it with "nft publish ${dir}".`,
      );
    }
    return {
      address: record.token.address,
      tokens: collection.tokens.length,
      minted: mintedBy(plan),
      skipped: skippedIn(plan),
      ...tally.bill,
      record,
    };
  } finally {
    await sender.close();
  }
}

/** What a launch of the folder has left to do on the provider's chain. It sends no transaction and writes no file. */
export async function prepareLaunch(
  dir: string,
  collection: Collection,
  provider: Provider,
  account: string,
  options: LaunchOptions,
): Promise<LaunchPlan> {
  const { contracts = {}, relabel = false, maxMints, skipRefused, clone, reporter = silent } = options;
  if (maxMints !== undefined && !(Number.isInteger(maxMints) && maxMints > 0)) {
    throw new TraitkitError("--max-mints takes a whole number above zero, such as 500.");
  }
  const found = options.temporary === true ? undefined : await findRecord(dir, provider);
  if (found === "stale") {
    reporter.note(
      `${recordPath(dir, await chainIdOf(provider))} is from a local chain that has since restarted. Launching anew.`,
    );
  }
  try {
    return await planLaunch(collection, {
      provider,
      account,
      record: found === "stale" ? undefined : found,
      contracts,
      phases: collection.config.drop && (await readPhases(dir, collection.config.drop, reporter)),
      relabel,
      maxMints,
      skipRefused,
      clone,
      reporter,
    });
  } catch (error) {
    return beforeSending(error);
  }
}

/** The tokens that a plan leaves for a later launch, with their owners. */
export function skippedIn({ skipped, account }: LaunchPlan): Launched["skipped"] {
  return skipped.map(({ id, owner = account }) => ({ id, owner }));
}

/** Reports the collection's warnings, and stops on them unless they are accepted. */
export async function heedWarnings(
  dir: string,
  { collection, deployToken }: LaunchPlan,
  isAccepted: boolean,
  { reporter = silent }: LaunchOptions,
): Promise<void> {
  // A collection that the first release put on this chain must still launch again as it did.
  const warnings = (await folderWarnings(dir, collection, deployToken === undefined)).map(({ message }) => message);
  if (isAccepted || warnings.length === 0) return warnings.forEach((message) => reporter.note(`Warning: ${message}`));
  throw new TraitkitError(`${warnings.join("\n")}\nNothing was sent. Mend this, or launch with --accept-warnings.`);
}
