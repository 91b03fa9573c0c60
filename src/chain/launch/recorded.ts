import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { isLocalChain } from "../../rpc/chain-id.js";
import type { Kind } from "../../traits/spec.js";
import { readRecords, recordPath, type DeploymentRecord } from "../deployment-record.js";
import { planTraits, requireSameMeanings, type TraitPlan } from "./trait-plan.js";

/** The traits' rules as a deployment record keeps them. Mapped words are left out: `meanings` has their hash. */
export function layoutOf({ groups }: TraitPlan): DeploymentRecord["layout"] {
  return groups.flatMap(({ index, traits }) =>
    traits.map(({ key, kind, bits, min, max, changeLimit, holderCanUpdate, zeroClears }) => {
      return {
        key,
        group: index,
        kind,
        bits,
        min: String(min),
        max: String(max),
        changeLimit,
        holderCanUpdate,
        zeroClears,
      };
    }),
  );
}

/** Fails, without a chain, where the folder's records show that a launch would refuse it. Gives their chain ids. */
export async function checkAgainstRecords(dir: string, collection: Collection): Promise<number[]> {
  const records = (await readRecords(dir)).filter(({ token }) => token.pending !== true);
  for (const record of records) {
    try {
      requireSameIdentity(collection, record);
      requireSameTraits(collection, record);
    } catch (error) {
      if (!(error instanceof TraitkitError)) throw error;
      const { chainId } = record;
      const stale = isLocalChain(chainId) ? ` If that local chain is gone, delete ${recordPath(dir, chainId)}.` : "";
      throw new TraitkitError(`a launch on chain ${chainId} would refuse ${dir}. ${error.message}${stale}`);
    }
  }
  return records.map(({ chainId }) => chainId);
}

export function requireSameIdentity({ config }: Collection, record: DeploymentRecord): void {
  for (const field of ["standard", "name", "symbol"] as const) {
    if (config[field] === record[field]) continue;
    throw new TraitkitError(
      `collection.json: the ${field} is ${quote(config[field])}, but the contract was deployed with ` +
        `${quote(record[field])}, which cannot change. Put it back, or delete the deployment record to launch anew.`,
    );
  }
}

function requireSameTraits({ document: { traits } }: Collection, { layout = [], meanings }: DeploymentRecord): void {
  const onChain = layout.map(({ kind, min, max, ...rest }) => {
    return { ...rest, kind: kind as Kind, min: BigInt(min), max: BigInt(max), mapped: [], frozen: false };
  });
  planTraits(traits, onChain, meanings);
  // A record of the first release has the meanings alone.
  requireSameMeanings(traits, meanings);
  const lost = Object.keys(meanings).find((key) => !traits.some((trait) => trait.key === key));
  if (lost !== undefined)
    throw new TraitkitError(`traits.json lacks the launched trait with the key ${lost}. Put it back.`);
}
