import { id as hashText, ZeroAddress, type ContractRunner, type Provider } from "ethers";
import { BlueprintDecoder__factory } from "../../bindings/factories/minting/BlueprintDecoder__factory.js";
import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { TraitkitError } from "../../common/errors.js";
import { stringifyJson } from "../../common/json.js";
import { ensureDeployer } from "../../rpc/deployer.js";
import { collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { buildAbiPresentation } from "../presentation/abi-manifest.js";
import { blueprintFields } from "../presentation/blueprint.js";
import { CodeStore } from "../presentation/code-store.js";
import { buildPresentation, rendererAbi } from "../presentation/manifest.js";
import { presentationFault } from "../presentation/soundness.js";
import { rendererCodeOf } from "../released/code.js";
import { ROLES } from "../roles.js";
import { hasFunction, rendererDeployment, type Deployment } from "./deployment.js";
import { painterToDeploy } from "./painter-plan.js";
import type { PlanContext } from "./plan-context.js";

type Royalty = NonNullable<DeploymentRecord["royalty"]>;

/** What a launch has to do about the renderer, the blueprint decoder and the royalty. */
export interface SettingsPlan {
  deployRenderer?: Deployment;
  deployPainter?: Deployment;
  /** The token contract needs a new presentation. */
  present: boolean;
  /** It needs another blueprint decoder, or none. */
  decode: boolean;
  royalty?: Royalty;
  /** A hosted ERC-1155's URIs change, which the standard wants told for each id. */
  reannounce?: boolean;
  /** A hosted trait document changes under the same URI, which ERC-7496 wants told too. */
  announceDocument?: boolean;
  /** What the record should say of those that are right on chain already. */
  settled: Pick<DeploymentRecord, "manifest" | "royalty">;
}

/** A setting is sent when the folder asks for something new, and never to undo a change that was made on chain. */
export async function planSettings(
  collection: Collection,
  record: DeploymentRecord | undefined,
  context: PlanContext,
): Promise<SettingsPlan> {
  const { provider, account, contracts, reporter } = context;
  const { config } = collection;
  const renderer = await rendererDeployment(collection, contracts);
  const royalty = config.royalty && {
    receiver: config.royalty.receiver ?? (record === undefined ? account : await defaultReceiver(record, provider)),
    basisPoints: config.royalty.basisPoints,
  };
  // The user's own renderer may keep state, or give rights to whoever deploys it, so it is never shared.
  const newRenderer = async (): Promise<Deployment> => ({
    ...renderer,
    isShared: config.metadata.renderer === undefined && (await ensureDeployer(provider)),
  });
  const deployPainter = await painterToDeploy(collection, record, provider);
  if (record === undefined) {
    const decode = config.blueprint !== undefined;
    return { deployRenderer: await newRenderer(), deployPainter, present: true, decode, royalty, settled: {} };
  }

  const contract = collectionAt(record.token.address, provider);
  const reannounce = record.announcedUri !== undefined && record.announcedUri !== announcedUriOf(collection);
  if (reannounce && config.metadata.mode !== "hosted") {
    throw new TraitkitError(
      "collection.json: an ERC-1155 that was hosted must stay so, because the standard binds its URIs to the events that it has emitted.",
    );
  }
  const plan: SettingsPlan = {
    deployPainter,
    present: true,
    decode: config.blueprint !== undefined,
    reannounce,
    settled: {},
  };
  let address = await usableRenderer(record, renderer, config.metadata.renderer !== undefined, provider);
  if (address === undefined) plan.deployRenderer = await newRenderer();
  else {
    const isOutdated = !(await hasFunction(provider, address, rendererAbi.getFunction("manifestVersion")));
    const build = isOutdated && collection.painting === undefined ? buildAbiPresentation : buildPresentation;
    const { manifest } = await build(collection, address, { painter: record.painter?.address });
    const { renderer: shownBy, manifest: onChain } = await contract.presentation();
    plan.present =
      deployPainter !== undefined ||
      (manifest !== onChain && (manifest !== record.manifest || onChain === ZeroAddress));
    if (manifest === onChain) plan.settled.manifest = manifest;
    else if (!plan.present)
      reporter.note("Left alone: the renderer or its manifest, changed on chain since the launch.");
    if (!plan.present && (shownBy !== address || onChain !== manifest)) {
      const isHosted = config.metadata.mode === "hosted";
      await requireSound(contract, `setPresentation(${address}, ${manifest}, ${isHosted})`, context);
    }
    // A renderer that reads only version 1 stays until there is something new to show.
    if (plan.present && isOutdated) [plan.deployRenderer, address] = [await newRenderer(), undefined];
  }
  if (!plan.present) plan.announceDocument = await needsAnnouncing(collection, record, contract, account);
  if (config.standard !== "erc721a" && (address !== undefined || config.blueprint === undefined)) {
    plan.decode = await needsDecoder(collection, record, address ?? ZeroAddress, provider);
  }

  const wanted = royalty ?? (record.royalty && { ...record.royalty, basisPoints: 0 });
  const [receiver, basisPoints] = await contract.royaltyInfo(0, 10_000);
  if (isSame(wanted, { receiver, basisPoints: Number(basisPoints) })) plan.settled.royalty = wanted;
  else if (!isSame(wanted, record.royalty) || receiver === ZeroAddress) plan.royalty = wanted;
  return plan;
}

/** Who gets a royalty that names no receiver: the first owner, unless the present one has it or nobody does. */
export async function defaultReceiver(record: DeploymentRecord, runner: ContractRunner): Promise<string> {
  const contract = collectionAt(record.token.address, runner);
  const [owner, [receiver]] = await Promise.all([contract.owner(), contract.royaltyInfo(0, 10_000)]);
  return owner !== ZeroAddress && [owner, ZeroAddress].includes(receiver) ? owner : record.admin;
}

/** The template of the URIs that the collection's `URI` events carry, if it emits any. */
export function announcedUriOf({ config }: Collection): string | undefined {
  return config.standard === "erc1155" && config.metadata.mode === "hosted" ? config.metadata.uri : undefined;
}

/** The hash of the trait document, if the manifest holds only a link to it that does not follow its content. */
export function hostedDocumentOf({ config, document }: Collection): string | undefined {
  return config.metadata.traitsUri === undefined ? undefined : hashText(stringifyJson(document.json));
}

/** A record with no hash cannot tell whether the document changed. It is announced once, when the account can. */
async function needsAnnouncing(
  collection: Collection,
  record: DeploymentRecord,
  contract: DynamicCollection,
  account: string,
): Promise<boolean> {
  const hash = hostedDocumentOf(collection);
  if (hash === undefined || hash === record.hostedDocument) return false;
  if (record.hostedDocument !== undefined) return true;
  return !(await contract.metadataFrozen()) && contract.hasRole(ROLES.metadata, account);
}

/** A presentation that was chosen on chain is left alone, but nothing is built on one that is broken and can be mended. */
async function requireSound(
  contract: DynamicCollection,
  remedy: string,
  { provider, reporter }: PlanContext,
): Promise<void> {
  const fault = await presentationFault(contract, provider);
  if (fault === undefined) return;
  if (await contract.metadataFrozen()) return reporter.note(`Warning: ${fault}.`);
  throw new TraitkitError(`${fault}. Call ${remedy} with the metadata role, which puts the folder's back.`);
}

function isSame(a: Royalty | undefined, b: Royalty | undefined): boolean {
  return a?.receiver.toLowerCase() === b?.receiver.toLowerCase() && a?.basisPoints === b?.basisPoints;
}

/** The standard renderer can stay through an upgrade of Traitkit. The user's own is deployed again when its code changes. */
async function usableRenderer(
  { renderer }: DeploymentRecord,
  wanted: Deployment,
  isOwn: boolean,
  provider: Provider,
): Promise<string | undefined> {
  if (renderer?.contract !== wanted.contract || (isOwn && renderer.codeHash !== wanted.codeHash)) return undefined;
  const isThere = await hasFunction(provider, renderer.address, rendererAbi.getFunction("readManifest"));
  return isThere && rendererCodeOf(await provider.getCode(renderer.address)) !== "delegated"
    ? renderer.address
    : undefined;
}

async function needsDecoder(
  collection: Collection,
  record: DeploymentRecord,
  renderer: string,
  provider: Provider,
): Promise<boolean> {
  const isWanted = collection.config.blueprint !== undefined;
  if (!isWanted && record.blueprintDecoder === undefined) return false;
  const onChain = await DynamicERC721__factory.connect(record.token.address, provider).blueprintDecoder();
  if (onChain === ZeroAddress) return isWanted;
  // Neither the recorded one, nor its predecessor after a run that was cut short: someone chose it on chain.
  if (onChain !== record.blueprintDecoder?.address) return isWanted && record.blueprintDecoder?.pending === true;
  if (!isWanted) return true;
  const { hash } = blueprintFields(collection, new CodeStore(renderer));
  return hash !== (await BlueprintDecoder__factory.connect(onChain, provider).FIELDS_HASH());
}
