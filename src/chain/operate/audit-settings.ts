import type { ContractRunner } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import { listed, quote } from "../../common/text.js";
import { labelOf } from "../../traits/trait.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { defaultReceiver } from "../launch/settings-plan.js";
import { hostedDocumentOf } from "../launch/settings-plan.js";
import { planTraits } from "../launch/trait-plan.js";
import { isPresented } from "../presentation/manifest.js";
import { type ChainTrait, readLayout } from "../reader.js";
import type { Difference } from "./difference.js";

/** Compares what the tokens have in common. `isPresented`: the renderer is given just what the folder has. */
export async function auditSettings(
  collection: Collection,
  record: DeploymentRecord,
  contract: DynamicCollection,
): Promise<{ differences: Difference[]; notes: string[]; isPresented: boolean }> {
  const layout = await readLayout(contract);
  const messages = {
    document: [...documentFaults(collection, record, layout), ...unannounced(collection, record)],
    presentation: await presentationFaults(collection, record, contract),
    royalty: await royaltyFaults(collection, record, contract),
  };
  const frozen = collection.document.traits.filter(({ key }) => layout.some((has) => has.key === key && has.frozen));
  const what = (await contract.metadataFrozen()) ? "the whole collection" : listed(frozen.map(labelOf));
  return {
    differences: (["document", "presentation", "royalty"] as const).flatMap((kind) =>
      messages[kind].map((message) => ({ kind, message })),
    ),
    notes: what === "" ? [] : [`Frozen: ${what}.`],
    isPresented: messages.presentation.length === 0,
  };
}

function documentFaults({ document }: Collection, record: DeploymentRecord, layout: ChainTrait[]): string[] {
  const say = (what: string, stored: readonly { key: string }[]): string[] => {
    const names = document.traits.filter((trait) => stored.some(({ key }) => key === trait.key)).map(labelOf);
    return names.length === 0 ? [] : [`traits.json: the contract lacks ${what}${listed(names)}. Run "nft launch".`];
  };
  try {
    const { newGroups, growing, tightening, raising } = planTraits(document.traits, layout, record.meanings);
    const added = newGroups.flatMap((group) => group.traits);
    const labelled = growing.map(({ trait }) => trait).filter((trait) => !added.includes(trait));
    return [
      ...say("", added),
      ...say("labels of ", labelled),
      ...say("the lower change limit of ", tightening),
      ...say("the higher maxValue of ", raising),
    ];
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    return [error.message];
  }
}

function unannounced(collection: Collection, { hostedDocument }: DeploymentRecord): string[] {
  const hash = hostedDocumentOf(collection);
  return hostedDocument === undefined || hash === undefined || hash === hostedDocument
    ? []
    : ['traits.json has changed since the contract last announced it. Host it, and run "nft launch".'];
}

async function presentationFaults(
  collection: Collection,
  record: DeploymentRecord,
  contract: DynamicCollection,
): Promise<string[]> {
  const { config } = collection;
  const faults = (["standard", "name", "symbol"] as const)
    .filter((field) => config[field] !== record[field])
    .map((field) => `collection.json: the contract's ${field} is ${quote(record[field])}, which cannot change.`);
  const { renderer, manifest } = await contract.presentation();
  const wanted = config.metadata.renderer ?? "TraitRenderer";
  if (renderer !== record.renderer?.address) faults.push(`the renderer is ${renderer}, not the one that was launched.`);
  else if (wanted !== record.renderer.contract)
    faults.push(`the renderer is ${record.renderer.contract}, not ${wanted}.`);
  // A manifest's address is a hash of all that it shows: the trait document, labels, templates and every token's text.
  else if (!(await isPresented(collection, renderer, manifest, { painter: record.painter?.address }))) {
    faults.push(
      'the trait document, collection details, templates, art or token text on chain are not the folder\'s. "nft launch" sends what the folder has changed.',
    );
  }
  return faults;
}

async function royaltyFaults(
  { config }: Collection,
  record: DeploymentRecord,
  contract: DynamicCollection,
): Promise<string[]> {
  const spelt = (receiver: string, points: number): string =>
    points === 0 ? "none" : `${points / 100}% to ${receiver}`;
  const [receiver, basisPoints] = await contract.royaltyInfo(0, 10_000);
  const has = spelt(receiver, Number(basisPoints));
  const should = spelt(
    config.royalty?.receiver ?? (await defaultReceiver(record, contract.runner as ContractRunner)),
    config.royalty?.basisPoints ?? 0,
  );
  return has.toLowerCase() === should.toLowerCase()
    ? []
    : [`the royalty is ${has} on chain, and ${should} in the folder.`];
}
