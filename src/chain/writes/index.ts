import type { DynamicCollection } from "../../bindings/index.js";
import { mapConcurrently } from "../../common/batches.js";
import { at, TraitkitError } from "../../common/errors.js";
import { silent, type Reporter } from "../../common/reporter.js";
import { faultOf } from "../../rpc/node-errors.js";
import type { Job, Sender, Spent } from "../../rpc/sender/index.js";
import { Tally, type Bill } from "../../rpc/sender/spending.js";
import { encodeValues, type TraitInput } from "../../traits/codec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { ascending } from "../../traits/word.js";
import { requireRevealed } from "../drop/holds.js";
import { findSealedDeck } from "../drop/state.js";
import { readLayout, readTokens, type ChainTrait } from "../reader.js";
import { explained } from "../reverts.js";
import { ROLES, writerRoleOf } from "../roles.js";
import { bulkJob, tokenJob, type BulkSetter, type Write } from "./calls.js";
import { cheapestSteps, GAS, stepsByToken, type Step } from "./plan.js";

const ERC1155 = "0xd9b67a26";
const SAMPLE = 100;
const ESTIMATES_AT_ONCE = 4;

/** New values for one token, by trait name. */
export interface Change {
  id: bigint;
  /** Where it was asked for: `changes.csv line 41, token 812`. */
  place: string;
  values: ReadonlyMap<string, TraitInput>;
  /** True for part of a range, which is left out if the token is missing or frozen; or only if it was burned. */
  optional?: boolean | "ifBurned";
}

/** The calls that a set of changes needs, and how many values are in each case. */
export interface ChangePlan {
  jobs: Job[];
  changed: number;
  unchanged: number;
  /** Optional tokens that were left out. */
  skipped: number;
}

/** Checks changes against the document and the chain, and plans calls for those that differ. It sends nothing. */
export async function planChanges(
  contract: DynamicCollection,
  traits: readonly Trait[],
  changes: readonly Change[],
  account: string,
  reporter: Reporter = silent,
): Promise<ChangePlan> {
  const sorted = changes.toSorted((a, b) => ascending(a.id, b.id));
  const encoded = sorted.map(({ id, place, values }, index) =>
    at(place, () => {
      if (id === sorted[index - 1]?.id) throw new TraitkitError("this token is given twice.");
      return encodeValues(traits, values);
    }),
  );
  const [to, provider] = [await contract.getAddress(), contract.runner?.provider];
  if (provider) requireRevealed(await findSealedDeck(to, provider), "none can be changed");
  const keys = [...new Set(encoded.flatMap((words) => [...words.keys()].map(({ key }) => key)))];
  const ids = sorted.map(({ id }) => id);
  const states = await explained(readTokens(contract, ids, keys, { reporter }), traits);
  const layout = await readLayout(contract);
  const frozenKeys = new Set(layout.filter(({ frozen }) => frozen).map(({ key }) => key));

  const writes: Write[] = [];
  const counts = { changed: 0, unchanged: 0, skipped: 0 };
  sorted.forEach(({ id, place, optional = false }, index) => {
    const { exists = false, frozen = false, wasBurned = false, words } = states[index] ?? {};
    const refuse = (reason: string): TraitkitError => new TraitkitError(`${place}: ${reason}.`);
    const isSkipped = optional === "ifBurned" ? !exists && wasBurned : optional && (!exists || frozen);
    if (isSkipped) counts.skipped++;
    else if (!exists) throw refuse(wasBurned ? "the token was burned" : "there is no such token on chain");
    for (const [trait, word] of encoded[index] ?? []) {
      const differs = !isSkipped && word !== (words?.get(trait.key) ?? (trait.mappings.has(0n) ? 0n : undefined));
      if (differs && frozen) throw refuse("the token is frozen for good");
      if (differs && trait.mutability === "fixed") throw refuse(`${labelOf(trait)} is fixed at the mint`);
      if (differs && frozenKeys.has(trait.key)) throw refuse(`${labelOf(trait)} is frozen for good`);
      if (!isSkipped) counts[differs ? "changed" : "unchanged"]++;
      writes.push({ id, key: trait.key, word, place, differs });
    }
  });

  const steps = await stepsFor(writes, contract, layout, account);
  const jobs = steps.map((step) =>
    step.setter === "token" ? tokenJob(step.writes, to) : bulkJob(step.setter, step.writes, to),
  );
  return { jobs, ...counts };
}

/** Whether the contract is an ERC-1155 with hosted JSON, which announces each change with a `URI` event as well. */
export async function emitsUri(contract: DynamicCollection): Promise<boolean> {
  return (await contract.supportsInterface(ERC1155)) && (await contract.presentation()).hosted;
}

async function stepsFor(
  writes: readonly Write[],
  contract: DynamicCollection,
  layout: readonly ChainTrait[],
  account: string,
): Promise<Step[]> {
  const keys = [...new Set(writes.filter((write) => write.differs).map(({ key }) => key))];
  const holds = (role: string): Promise<boolean> => contract.hasRole(role, account);
  const isWriter =
    (await holds(ROLES.writer)) || (await Promise.all(keys.map((key) => holds(writerRoleOf(key))))).every(Boolean);
  if (!isWriter) return stepsByToken(writes);

  const pricing = { layout, emitsUri: await emitsUri(contract) };
  const steps = cheapestSteps(writes, pricing);
  const ranges = steps.filter(({ setter }) => setter === "ranged").sort((a, b) => b.writes.length - a.writes.length);
  const ranged = ranges[0] && (await rangedGas(ranges[0].writes.slice(0, SAMPLE), contract, account));
  return ranged === undefined ? steps : cheapestSteps(writes, { ...pricing, ranged });
}

/** What a value in a range costs here. It rests on how tokens were minted and burned, which only a trial shows. */
async function rangedGas(sample: Write[], contract: DynamicCollection, from: string): Promise<number | undefined> {
  const to = await contract.getAddress();
  const gasOf = async (setter: BulkSetter): Promise<number> =>
    Number(await contract.runner?.estimateGas?.({ ...bulkJob(setter, sample, to).request(0, sample.length), from }));
  try {
    const extra = (await gasOf("ranged")) - (await gasOf("listed")) - (GAS.call.ranged - GAS.call.listed);
    return GAS.listed + extra / sample.length;
  } catch (error) {
    // Whatever the contract refuses is found, with its place, when the plan is tried.
    if (faultOf(error) === undefined) throw error;
    return undefined;
  }
}

/** What independent jobs would take. Fails where one of them would, so call this before sending any. */
export async function estimateJobs(jobs: readonly Job[], sender: Sender): Promise<Bill> {
  return billOf(jobs, await mapConcurrently(jobs, ESTIMATES_AT_ONCE, (job) => sender.estimate(job)));
}

/** Sends independent jobs, in their order. */
export async function sendJobs(jobs: readonly Job[], sender: Sender): Promise<Bill> {
  return billOf(jobs, await sender.runAll(jobs));
}

function billOf(jobs: readonly Job[], spent: readonly Spent[]): Bill {
  const tally = new Tally();
  jobs.forEach((job, index) => tally.add(job.label, spent[index] as Spent));
  return tally.bill;
}
