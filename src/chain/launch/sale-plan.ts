import { getAddress, ZeroAddress } from "ethers";
import type { Collection } from "../../collection/collection.js";
import type { DropConfig } from "../../collection/config.js";
import { termsOf, timeText, withTrees, type FolderPhase, type Phase } from "../../collection/drop/phases.js";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { collectionAt, type Compiled } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { saleCode } from "../drop/sale-code.js";
import { coinText } from "../drop/sale-errors.js";
import { chainTime, findSealedDeck, readDrop, requireSaleOwner, saleAt, type Drop } from "../drop/state.js";
import { requireRole } from "../roles.js";
import { changedPhases, hashOfPhase } from "./phase-changes.js";
import type { PlanContext } from "./plan-context.js";

/** What a launch has to do about a drop's sale. */
export interface SalePlan {
  /** What the folder asks for. The trees are built later, as they depend on the token's address. */
  wanted: { phases: FolderPhase[]; payee: string; adapter: string; reserve: number };
  /** The code to deploy, unless there is a sale. */
  deploy?: Compiled;
  seal: boolean;
  /** What to set on the sale. */
  changes: { phases?: Phase[]; payee?: string; adapter?: string };
  /** How many of the reserve to mint. */
  toReserve: number;
}

/** Whether the plan sends nothing. */
export function isSaleDone({ seal, changes, toReserve }: SalePlan): boolean {
  return !seal && toReserve === 0 && Object.values(changes).every((change) => change === undefined);
}

/** A term is sent when the folder asks for something new, and never to undo a change that was made on chain. */
export async function planSale(
  { config }: Collection,
  { payee, adapter = ZeroAddress, reserve }: DropConfig,
  record: DeploymentRecord | undefined,
  context: PlanContext,
): Promise<SalePlan> {
  const { provider, account, phases = [] } = context;
  const wanted = {
    phases,
    payee: getAddress(payee ?? record?.admin ?? account),
    adapter: getAddress(adapter),
    reserve,
  };
  if (record !== undefined && (await findSealedDeck(record.token.address, provider)) !== undefined) {
    const drop = await readDrop(record.token.address, provider);
    // Takings that the folder gives to nobody by name follow a handover.
    if (payee === undefined && drop.payee === drop.owner) wanted.payee = drop.owner;
    return planChanges(wanted, drop, record, context);
  }

  const end = phases.at(-1)?.end ?? 0;
  if (end <= (await chainTime(provider))) {
    throw new TraitkitError(
      `collection.json, drop.phases: the last one ended at ${timeText(end)}, so ${config.name} could never be bought. Give it a later end.`,
    );
  }
  if (record !== undefined) {
    await requireRole(collectionAt(record.token.address, provider), account, "admin", "seal the deck");
  }
  const isThere = record !== undefined && (await isDeployedAs(wanted, record, context));
  return {
    wanted,
    deploy: isThere ? undefined : await saleCode(context.contracts),
    seal: true,
    changes: { adapter: wanted.adapter === ZeroAddress ? undefined : wanted.adapter },
    toReserve: reserve,
  };
}

/** Until the deck is sealed a sale holds nothing, so one that is not what the folder asks for is just left behind. */
async function isDeployedAs(
  wanted: SalePlan["wanted"],
  { sale: deployed, token }: DeploymentRecord,
  { provider, account }: PlanContext,
): Promise<boolean> {
  if (deployed === undefined) return false;
  const sale = saleAt(deployed.address, provider);
  if ((await unlessRefused(sale.TOKEN())) !== token.address) return false;
  const found = await Promise.all([sale.owner(), sale.payee(), sale.RESERVE(), sale.closed(), sale.adapter()]);
  const hashes = (phases: Phase[]): string => phases.map(hashOfPhase).join();
  return (
    found.join() === [getAddress(account), wanted.payee, wanted.reserve, false, ZeroAddress].join() &&
    hashes([...(await sale.phases())].map(termsOf)) === hashes(withTrees(wanted.phases, token.address))
  );
}

function planChanges(
  wanted: SalePlan["wanted"],
  drop: Drop,
  { saleTerms: last, sale }: DeploymentRecord,
  { account, reporter }: PlanContext,
): SalePlan {
  if (drop.sale !== sale?.address) {
    throw new TraitkitError(`the deck was sealed for ${drop.sale}, which is not the sale in the deployment record.`);
  }
  if (wanted.reserve !== drop.reserve) {
    throw new TraitkitError(
      `collection.json, drop.reserve: the sale was deployed with ${drop.reserve}, which cannot change. Put it back.`,
    );
  }
  const changed = (term: "payee" | "adapter"): string | undefined => {
    if (wanted[term] === drop[term]) return undefined;
    if (wanted[term] !== last?.[term]) return wanted[term];
    reporter.note(`Left alone: the sale's ${term}, changed on chain to ${drop[term]} since the launch.`);
    return undefined;
  };
  const phases = changedPhases(withTrees(wanted.phases, drop.address), last?.phases ?? [], drop, reporter);
  const changes = { phases, payee: changed("payee"), adapter: changed("adapter") };
  if (changes.payee !== undefined && drop.balance > 0n) {
    reporter.note(`The ${coinText(drop.balance)} that the sale holds will go to the new payee, ${changes.payee}.`);
  }
  if (drop.closed && drop.reserveLeft > 0) {
    reporter.note(`The sale has closed, so ${counted(drop.reserveLeft, "token")} of the reserve can never be minted.`);
  }
  const plan = { wanted, seal: false, changes, toReserve: drop.closed ? 0 : drop.reserveLeft };
  if (!isSaleDone(plan)) requireSaleOwner(drop, account, "change its terms, or mint its reserve");
  return plan;
}
