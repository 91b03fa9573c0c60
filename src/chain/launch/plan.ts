import { getCreateAddress, type Provider } from "ethers";
import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
import { ERC721AHost__factory } from "../../bindings/factories/tokens/ERC721AHost__factory.js";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { requireSellable } from "../../collection/drop/sellable.js";
import { placeOf, type Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { chainIdOf, genesisHashOf } from "../../rpc/chain-id.js";
import { ensureDeployer, isDeployedOnce } from "../../rpc/deployer.js";
import { planDeckGroups } from "../../traits/layout.js";
import { implementationIn } from "../clone-code.js";
import { collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { viewFault } from "../presentation/view-bounds.js";
import { readLayout } from "../reader.js";
import { lostFirstValues } from "../released/reveal.js";
import { requireRole } from "../roles.js";
import { cloneDeployment } from "./clone.js";
import { requireFit } from "./code-size.js";
import { planDeck, type DeckPlan } from "./deck-plan.js";
import { deckSupportOf, groupingFor } from "./deck-support.js";
import { hasFunction, tokenDeployment, type Deployment } from "./deployment.js";
import { planDropDeck } from "./drop-deck-plan.js";
import { planItems, type ItemPlan } from "./item-plan.js";
import { requireRaisable } from "./maxima.js";
import type { PlanContext } from "./plan-context.js";
import { accepts, sortByReceiver } from "./receivers.js";
import { requireSameIdentity } from "./recorded.js";
import { isSaleDone, planSale, type SalePlan } from "./sale-plan.js";
import { planSettings, type SettingsPlan } from "./settings-plan.js";
import { planTokens, type TokenPlan } from "./token-plan.js";
import { planTraits, type TraitPlan } from "./trait-plan.js";

/** All that a launch still has to do. It is plain data, so it can be rehearsed on another chain first. */
export interface LaunchPlan extends TokenPlan {
  collection: Collection;
  account: string;
  /** The record so far. It has no token while `deployToken` is there. */
  record: Omit<DeploymentRecord, "token"> & Partial<Pick<DeploymentRecord, "token">>;
  deployToken?: Deployment;
  traits: TraitPlan;
  deck: DeckPlan;
  items: ItemPlan;
  settings: SettingsPlan;
  /** Of a drop, whose tokens are minted by its sale and not by `toMint`. */
  sale?: SalePlan;
  /** The most tokens that one transaction mints. */
  maxMints?: number;
  /** Left for a later launch, because an owner cannot receive its token. */
  skipped: Token[];
}

/**
 * Compares the folder with the chain, and fails on whatever would stop the launch half way. It sends no transaction, but
 * gives a local chain the deterministic deployer, since the plan depends on whether the node takes it.
 */
export async function planLaunch(collection: Collection, context: PlanContext): Promise<LaunchPlan> {
  const { provider, account, relabel, reporter } = context;
  const { drop } = collection.config;
  requireSellable(collection, reporter);
  const launched = context.record && (await confirmed(context.record, provider));
  if (launched !== undefined) requireSameIdentity(collection, launched);
  if (launched !== undefined && context.clone === true) {
    const kind = launched.token.implementation === undefined ? "a full contract" : "a clone";
    reporter.note(`--clone has no effect: the collection is launched already, as ${kind}.`);
  }
  const contract = launched && collectionAt(launched.token.address, provider);

  const onChain = contract === undefined ? [] : await readLayout(contract);
  if (launched !== undefined)
    await requireRaisable(collection.document.traits, onChain, launched.token.address, provider);
  const support = await deckSupportOf(collection, launched?.token.address, context);
  if (drop === undefined && support.deck?.isSealed === true && launched?.sale !== undefined) {
    throw new TraitkitError('collection.json: this collection was launched as a drop, for good. Put "drop" back.');
  }
  const split = drop === undefined ? await groupingFor(collection, onChain, support) : planDeckGroups;
  const traits = planTraits(collection.document.traits, onChain, launched?.meanings ?? {}, relabel, split);
  const record = launched ?? (await newRecord(collection, account, provider));
  const plan: LaunchPlan = {
    collection,
    account,
    record,
    maxMints: context.maxMints,
    skipped: [],
    deployToken: launched === undefined ? await newToken(collection, context) : undefined,
    traits,
    deck: { toAttach: [], rows: new Map() },
    items: { keep: false, caps: [] },
    settings: await planSettings(collection, launched, context),
    ...(drop === undefined ? await planTokens(collection, traits, contract, reporter) : { toMint: [], toLoad: [] }),
  };

  // What is on chain already may be past the bound, and must still be able to mint and to set its royalty.
  const tooDear = viewFault(collection);
  if (tooDear !== undefined && changesDisplay(plan)) throw new TraitkitError(tooDear);
  if (tooDear !== undefined) reporter.note(`Warning: ${tooDear}`);
  const lost = contract && (await lostFirstValues(collection, onChain, contract, provider, plan.toLoad.length > 0));
  for (const note of lost ?? []) reporter.note(note);

  for (const deployment of [plan.deployToken, plan.settings.deployRenderer]) {
    if (deployment !== undefined) await requireFit(deployment, provider, reporter);
  }
  // Other code at a shared address must stop the launch before its first transaction.
  const { deployRenderer } = plan.settings;
  if (deployRenderer?.isShared === true) await isDeployedOnce(deployRenderer, provider);
  if (contract !== undefined) await requirePermitted(plan, contract, provider);
  const address = launched?.token.address ?? (await nextTokenAddress(plan, provider));
  const mint = { provider, standard: record.standard, contract: address, account };
  if (drop !== undefined) {
    const deck = await planDropDeck(collection, traits, support.deck);
    const sale = await planSale(collection, drop, launched, context);
    if (contract !== undefined && deck.toAttach.length > 0) {
      for (const role of ["minter", "writer"] as const) await requireRole(contract, account, role, "attach the deck");
    }
    const [first] = collection.tokens;
    if (sale.toReserve > 0 && first !== undefined && !(await accepts(account, first, mint))) {
      throw new TraitkitError(`${account} has code that refuses tokens, so it cannot take the reserve. Use another.`);
    }
    return { ...plan, deck, sale };
  }
  const { toMint, skipped } = await sortByReceiver(plan.toMint, mint, context.skipRefused === true, reporter);
  const items = await planItems(collection, toMint, launched?.token.address, context);
  // A row can never change, so a token that is left for later gets none yet.
  return { ...plan, toMint, skipped, items, deck: await planDeck(collection, traits, toMint, support, reporter) };
}

/** Whether the plan sends nothing. */
export function isDone({ deployToken, traits, items, settings, sale, toMint, toLoad }: LaunchPlan): boolean {
  const lists = [traits.newGroups, traits.growing, traits.tightening, traits.raising, items.caps, toMint, toLoad];
  const { present, decode, royalty, reannounce, announceDocument } = settings;
  return (
    deployToken === undefined &&
    (sale === undefined || isSaleDone(sale)) &&
    lists.every((list) => list.length === 0) &&
    !items.keep &&
    !present &&
    !decode &&
    !royalty &&
    !reannounce &&
    !announceDocument
  );
}

/** How many tokens the plan mints. */
export function mintedBy({ sale, toMint }: LaunchPlan): number {
  return sale?.toReserve ?? toMint.length;
}

function changesDisplay({ traits, settings }: LaunchPlan): boolean {
  return traits.newGroups.length + traits.growing.length + traits.raising.length > 0 || settings.present;
}

async function newToken(collection: Collection, context: PlanContext): Promise<Deployment> {
  const { provider, account, contracts, clone } = context;
  // A full deployment gets its registrar through the deployer too.
  const hasDeployer = await ensureDeployer(provider);
  return clone === true
    ? cloneDeployment(collection, account, contracts, hasDeployer)
    : tokenDeployment(collection, account, contracts);
}

/** The token is the account's next deployment, unless its implementation has to come first. */
async function nextTokenAddress({ account, deployToken }: LaunchPlan, provider: Provider): Promise<string> {
  const comesSecond = deployToken?.cloneOf !== undefined && !(await isDeployedOnce(deployToken.cloneOf, provider));
  const nonce = await provider.getTransactionCount(account);
  return getCreateAddress({ from: account, nonce: comesSecond ? nonce + 1 : nonce });
}

async function newRecord({ config }: Collection, admin: string, provider: Provider): Promise<LaunchPlan["record"]> {
  const { standard, name, symbol } = config;
  const chain = { chainId: await chainIdOf(provider), genesisHash: await genesisHashOf(provider) };
  return {
    format: 1,
    ...chain,
    firstBlock: await provider.getBlockNumber(),
    standard,
    name,
    symbol,
    admin,
    meanings: {},
  };
}

/** An address that was written down but never deployed to may since have gone to another contract of the account. */
async function confirmed(record: DeploymentRecord, provider: Provider): Promise<DeploymentRecord | undefined> {
  const { pending, ...token } = record.token;
  if (pending !== true) return record;
  // Every preset has these functions.
  const contract = DynamicERC721__factory.connect(token.address, provider);
  const isOurs =
    implementationIn(await provider.getCode(token.address)) === token.implementation?.address &&
    (await hasFunction(provider, token.address, contract.interface.getFunction("mintLots"))) &&
    (token.constructorArguments.length === 0 || (await contract.name()) === record.name) &&
    (await contract.getTraitKeys()).length === 0;
  return isOurs ? { ...record, token } : undefined;
}

async function requirePermitted(plan: LaunchPlan, contract: DynamicCollection, provider: Provider): Promise<void> {
  const { account, traits, settings, toMint, toLoad } = plan;
  const isShownAnew = changesDisplay(plan) || settings.announceDocument === true;
  if (isShownAnew && (await contract.metadataFrozen())) {
    throw new TraitkitError(
      "the collection is frozen for good, so its traits, labels, templates and text cannot change.",
    );
  }
  if (isShownAnew || settings.decode || settings.reannounce)
    await requireRole(contract, account, "metadata", "add traits, labels and text");
  if (traits.tightening.length > 0 || settings.royalty)
    await requireRole(contract, account, "admin", "set royalties and limits");
  if (toMint.length > 0) await requireRole(contract, account, "minter", "mint");
  if (toLoad.length > 0 || toMint.some((token) => token.traits.size > 0))
    await requireRole(contract, account, "writer", "load traits");

  const [first] = toMint;
  if (plan.record.standard !== "erc721a" || first === undefined) return;
  const next = await ERC721AHost__factory.connect(await contract.getAddress(), provider).nextTokenId();
  if (first.id !== next)
    throw new TraitkitError(`${placeOf(first)}: an erc721a mints its ids in order, and ${next} comes next.`);
}
