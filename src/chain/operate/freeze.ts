import type { Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { templateSourcesOf } from "../../collection/metadata.js";
import { TraitkitError } from "../../common/errors.js";
import { silent } from "../../common/reporter.js";
import { counted } from "../../common/text.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { collectionAbi } from "../contracts.js";
import { requireRevealed, requireSaleSurvives } from "../drop/holds.js";
import { findSealedDeck } from "../drop/state.js";
import { planTokens } from "../launch/token-plan.js";
import { planTraits } from "../launch/trait-plan.js";
import { isPresented } from "../presentation/manifest.js";
import { presentationFault } from "../presentation/soundness.js";
import { readLayout } from "../reader.js";
import { explained } from "../reverts.js";
import { requireRole } from "../roles.js";
import { readNamedTokens, type NamedId } from "./ids.js";
import { waitingRows } from "./waiting-rows.js";

/** What to freeze. With `changes`, a trait's limit is lowered instead. */
export type FreezeTarget = { trait: Trait; changes?: number } | { tokens: readonly NamedId[] } | "collection";

export interface FreezePlan {
  /** None if all of it is frozen already. */
  jobs: Job[];
  /** What the jobs make true: `Level can never change again`. */
  effect: string;
  /** What the admin should know before agreeing. */
  warnings: string[];
}

/** A link whose content cannot change. */
const PERMANENT = /^(ipfs|ar|data):/i;

/** Plans what is left of a freeze. It sends nothing. `painter` is that of the deployment record. */
export async function planFreeze(
  target: FreezeTarget,
  collection: Collection,
  contract: DynamicCollection,
  account: string,
  provider: Provider,
  painter?: string,
): Promise<FreezePlan> {
  const sealed = await findSealedDeck(await contract.getAddress(), provider);
  if (target === "collection" || "tokens" in target || target.changes === undefined) {
    requireRevealed(sealed, "nothing can be frozen");
  }
  const { jobs, effect } = await freezeJobs(target, contract);
  if (jobs.length === 0) return { jobs, effect, warnings: [] };
  await requireRole(contract, account, "admin", "freeze");
  const fault = target === "collection" || "tokens" in target ? await presentationFault(contract, provider) : undefined;
  if (fault !== undefined) {
    throw new TraitkitError(
      `${fault}, and a freeze would keep it so for good. Run "nft launch" first. Nothing was sent.`,
    );
  }
  const trait = target !== "collection" && "trait" in target && target.changes === undefined ? target.trait : undefined;
  const stopsRows = target === "collection" || trait !== undefined;
  if (stopsRows && sealed !== undefined) await requireSaleSurvives(sealed, trait, collection, provider);
  const warnings = [
    ...(stopsRows && sealed === undefined ? await waitingRows(trait?.key, collection, contract, provider) : []),
    ...(await unlaunched(target, collection, contract, painter)),
    ...(await outOfReach(collection, contract)),
    ...(target === "collection" ? documentOutOfReach(collection) : []),
  ];
  return { jobs, effect, warnings };
}

async function freezeJobs(target: FreezeTarget, contract: DynamicCollection): Promise<Omit<FreezePlan, "warnings">> {
  const to = await contract.getAddress();
  const unless = (isDone: boolean, data: string): Job[] => (isDone ? [] : [singleCall("Freezing", to, data)]);
  const isAllFrozen = await contract.metadataFrozen();
  if (target === "collection") {
    return {
      jobs: unless(isAllFrozen, collectionAbi.encodeFunctionData("freezeMetadata")),
      effect: "No trait, label, template or URI can ever change again, and a new token gets no traits",
    };
  }

  if ("tokens" in target) {
    const states = await readNamedTokens(contract, target.tokens);
    const ids = states.filter(({ frozen }) => !frozen && !isAllFrozen).map(({ id }) => id);
    const job: Job = {
      label: "Freezing",
      count: ids.length,
      request: (start, end) => ({
        to,
        data: collectionAbi.encodeFunctionData("freezeTokens", [ids.slice(start, end)]),
      }),
      placeOf: (index) => `token ${ids[index]}`,
    };
    const tokens = states.length === 1 ? `token ${states[0]?.id}` : counted(states.length, "token");
    return { jobs: ids.length > 0 ? [job] : [], effect: `The traits and JSON of ${tokens} can never change again` };
  }

  const { trait, changes } = target;
  const { spec, frozen } = await explained(contract.getTraitInfo(trait.key), [trait]);
  const name = labelOf(trait);
  if (changes === undefined) {
    return {
      jobs: unless(frozen, collectionAbi.encodeFunctionData("freezeTrait", [trait.key])),
      effect: `${name} can never change again, and a new token gets no value for it`,
    };
  }
  if (frozen) throw new TraitkitError(`${name} is frozen for good, so it has no changes to limit.`);
  if (changes > spec.changeLimit) {
    throw new TraitkitError(`${name} is limited to ${counted(spec.changeLimit, "change")}, and a limit can only fall.`);
  }
  if (changes === 0 && spec.holderCanUpdate) {
    throw new TraitkitError(`holders may update ${name}, so it cannot be fixed. Leave out --changes to freeze it.`);
  }
  const data = collectionAbi.encodeFunctionData("limitTraitChanges", [trait.key, changes]);
  return {
    jobs: unless(BigInt(changes) === spec.changeLimit, data),
    effect:
      changes === 0
        ? `${name} is fixed at the mint`
        : `${name} can change at most ${counted(changes, "time")} for each token`,
  };
}

/** What the folder has that the freeze would keep off the chain for ever. */
async function unlaunched(
  target: FreezeTarget,
  collection: Collection,
  contract: DynamicCollection,
  painter?: string,
): Promise<string[]> {
  if (target !== "collection" && "trait" in target && target.changes !== undefined) return [];
  const ids = target !== "collection" && "tokens" in target ? new Set(target.tokens.map(({ id }) => id)) : undefined;
  const trait = target !== "collection" && "trait" in target ? target.trait : undefined;
  const tokens = collection.tokens.filter(({ id, traits }) => ids?.has(id) ?? (!trait || traits.has(trait.name)));
  const advice = 'Run "nft launch" first, or that stays so for good.';
  try {
    const traits = planTraits(collection.document.traits, await readLayout(contract), {});
    // A drop's tokens get their traits from the deck, and those that were not sold need none.
    const launching = collection.config.drop === undefined ? tokens : [];
    const { toMint, toLoad } = await planTokens({ ...collection, tokens: launching }, traits, contract, silent);
    const waiting = new Set([...(ids ? [] : toMint), ...toLoad.flatMap((load) => load.tokens)]).size;
    const { renderer, manifest } = await contract.presentation();
    const isShown = trait !== undefined || (await isPresented(collection, renderer, manifest, { painter }));
    return [
      ...(waiting > 0 ? [`The chain lacks the traits of ${counted(waiting, "token")} in the folder. ${advice}`] : []),
      ...(traits.raising.some(({ key }) => key === trait?.key)
        ? [`The chain lacks its higher maxValue. ${advice}`]
        : []),
      ...(isShown ? [] : [`The labels, templates or text on chain are not the folder's. ${advice}`]),
    ];
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    return [`The folder differs from the chain: ${error.message}`];
  }
}

function documentOutOfReach({ config }: Collection): string[] {
  const { traitsUri } = config.metadata;
  return traitsUri === undefined || PERMANENT.test(traitsUri)
    ? []
    : [
        "The trait document is hosted, beyond the contract's reach: whoever runs its server can still change its labels and sale rules.",
      ];
}

/** What a freeze cannot hold still, because an ordinary web server decides it. */
async function outOfReach(collection: Collection, contract: DynamicCollection): Promise<string[]> {
  const { config, tokens } = collection;
  const isWeb = (link: string | undefined): boolean => /^https?:/i.test(link ?? "");
  if ((await contract.presentation()).hosted && !PERMANENT.test(config.metadata.uri ?? "")) {
    return ["The token JSON is hosted, beyond the contract's reach: whoever runs its server can still change it."];
  }
  const texts = [templateSourcesOf(collection), ...tokens.map(({ text }) => text)];
  return texts.some(({ image, animation_url }) => isWeb(image) || isWeb(animation_url))
    ? ["Images are on a web server, beyond the contract's reach: a freeze keeps their links, not their content."]
    : [];
}
