import type { Signer } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { at, TraitkitError } from "../../common/errors.js";
import { silent, type Reporter } from "../../common/reporter.js";
import { encodeValue, type TraitInput } from "../../traits/codec.js";
import { findTrait, labelOf, type Trait } from "../../traits/trait.js";
import { ascending } from "../../traits/word.js";
import { readTokens } from "../reader.js";
import { explained } from "../reverts.js";
import { ROLES, writerRoleOf } from "../roles.js";
import { ensureFunds, type Job, type Sender } from "../sender/index.js";
import { Tally, type Bill } from "../sender/tally.js";
import { planWrites, type Write } from "./plan.js";

/** New values for one token, by trait name. */
export interface Change {
  id: bigint;
  /** Where it was asked for: `changes.csv line 41, token 812`. */
  place: string;
  values: ReadonlyMap<string, TraitInput>;
  /** It is part of a range, so it is left out if the token is missing or frozen. */
  optional?: boolean;
}

/** The calls that a set of changes needs, and how many values are in each case. */
export interface ChangePlan {
  jobs: Job[];
  changed: number;
  unchanged: number;
  /** Tokens in a range that are missing or frozen. */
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
      return [...values].map(([name, value]) => {
        const trait = findTrait(traits, name);
        return { trait, word: encodeValue(trait, value) };
      });
    }),
  );
  const keys = [...new Set(encoded.flat().map(({ trait }) => trait.key))];
  const states = await explained(
    readTokens(
      contract,
      sorted.map(({ id }) => id),
      keys,
      { reporter },
    ),
    traits,
  );

  const writes: Write[] = [];
  const counts = { changed: 0, unchanged: 0, skipped: 0 };
  sorted.forEach(({ id, place, optional = false }, index) => {
    const { exists = false, frozen = false, words } = states[index] ?? {};
    const isSkipped = optional && (!exists || frozen);
    if (isSkipped) counts.skipped++;
    else if (!exists) throw new TraitkitError(`${place}: there is no such token on chain.`);
    for (const { trait, word } of encoded[index] ?? []) {
      const differs = !isSkipped && word !== (words?.get(trait.key) ?? (trait.mappings.has(0n) ? 0n : undefined));
      if (differs && frozen) throw new TraitkitError(`${place}: the token is frozen for good.`);
      if (differs && trait.mutability === "fixed")
        throw new TraitkitError(`${place}: ${labelOf(trait)} is fixed at the mint.`);
      if (!isSkipped) counts[differs ? "changed" : "unchanged"]++;
      writes.push({ id, key: trait.key, word, place, differs });
    }
  });

  const holds = (role: string): Promise<boolean> => contract.hasRole(role, account);
  const isWriter =
    (await holds(ROLES.writer)) || (await Promise.all(keys.map((key) => holds(writerRoleOf(key))))).every(Boolean);
  return { jobs: planWrites(writes, await contract.getAddress(), !isWriter), ...counts };
}

/** What independent jobs would take. Fails where one of them would, so call this before sending any. */
export async function estimateJobs(jobs: readonly Job[], sender: Sender): Promise<Bill> {
  const tally = new Tally();
  for (const job of jobs) tally.add(job.label, await sender.estimate(job));
  return tally.bill;
}

/** Sends independent jobs, but only once all of them are known to pass and the account to cover them. */
export async function sendJobs(jobs: readonly Job[], sender: Sender, signer: Signer): Promise<Bill> {
  await ensureFunds(signer, await estimateJobs(jobs, sender));
  const tally = new Tally();
  for (const job of jobs) tally.add(job.label, await sender.run(job));
  return tally.bill;
}
