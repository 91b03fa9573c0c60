import { isHexString, type Provider, ZeroAddress } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { headFrom } from "../../rpc/blocks.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { findTrait, labelOf, type Trait } from "../../traits/trait.js";
import { collectionAbi, collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { type HistoryOptions, readHistory } from "../history.js";
import { requireRole, ROLES, writerRoleOf } from "../roles.js";
import { isSafe } from "../safe/account.js";

export interface Role {
  /** `minter`, `writer:Level`, or the id of a role of the user's own contract. */
  name: string;
  id: string;
}

/** Who may do what. */
export interface Access {
  /** Null once ownership is renounced. */
  owner: string | null;
  pendingOwner: string | null;
  /** Those that somebody holds, but for the admin role, which is the owner's. */
  roles: (Role & { accounts: string[] })[];
}

/** The calls that a change of access needs, what is true once they are mined, and what else to know. */
export interface AccessPlan {
  jobs: Job[];
  effect: string;
  notes: string[];
}

/** The contract, and the account that sends. */
export interface Operator {
  contract: DynamicCollection;
  record: DeploymentRecord;
  provider: Provider;
  traits: readonly Trait[];
  account: string;
  history: HistoryOptions;
}

const WORKING_ROLES: Role[] = (["minter", "writer", "metadata"] as const).map((name) => ({ name, id: ROLES[name] }));
const TRAIT_PREFIX = "writer:";

/** The roles that have names. */
export function knownRoles(traits: readonly Trait[]): Role[] {
  return [
    ...WORKING_ROLES,
    ...traits.map((trait) => ({ name: TRAIT_PREFIX + labelOf(trait), id: writerRoleOf(trait.key) })),
  ];
}

/** The role that a user names. */
export function parseRole(text: string, traits: readonly Trait[]): Role {
  if (text === "admin" || text === "owner" || text === ROLES.admin) {
    throw new TraitkitError('the admin role is the owner\'s alone. Move it with "handover".');
  }
  const id = text.startsWith(TRAIT_PREFIX)
    ? writerRoleOf(findTrait(traits, text.slice(TRAIT_PREFIX.length)).key)
    : text.toLowerCase();
  const role = knownRoles(traits).find((known) => known.id === id || known.name === id);
  if (role !== undefined || isHexString(id, 32)) return role ?? { name: id, id };
  throw new TraitkitError(
    `${quote(text)} is not a role. Give minter, writer, metadata, writer:<trait> or a role's id.`,
  );
}

/** Reads the roles from the contract's logs: it cannot list them itself. */
export async function readAccess(
  record: DeploymentRecord,
  provider: Provider,
  traits: readonly Trait[],
  history: HistoryOptions,
): Promise<Access> {
  const { roles, block } = await readHistory(provider, record, history);
  const names = new Map(knownRoles(traits).map(({ id, name }) => [id, name]));
  const contract = collectionAt(record.token.address, provider);
  const at = { blockTag: await headFrom(provider, block.number) };
  const orNull = (account: string): string | null => (account === ZeroAddress ? null : account);
  return {
    owner: orNull(await contract.owner(at)),
    pendingOwner: orNull(await contract.pendingOwner(at)),
    roles: [...new Set([...names.keys(), ...roles.keys()])]
      .map((id) => ({ name: names.get(id) ?? id, id, accounts: [...(roles.get(id) ?? [])] }))
      .filter(({ id, accounts }) => id !== ROLES.admin && accounts.length > 0),
  };
}

export function roleJob(
  name: "grantRole" | "revokeRole" | "renounceRole",
  role: Role,
  holder: string,
  to: string,
): Job {
  const label = `${{ grantRole: "Granting", revokeRole: "Revoking", renounceRole: "Giving up" }[name]} ${role.name}`;
  return singleCall(label, to, collectionAbi.encodeFunctionData(name as "grantRole", [role.id, holder]));
}

export async function planGrant(role: Role, holder: string, operator: Operator): Promise<AccessPlan> {
  const { contract, account, record } = operator;
  const plan = { jobs: [], effect: `${holder} has the ${role.name} role.`, notes: [] };
  if (await contract.hasRole(role.id, holder)) return plan;
  await requireRole(contract, account, "admin", "grant roles");
  return { ...plan, jobs: [roleJob("grantRole", role, holder, record.token.address)] };
}

/** Any account may give up a role of its own. */
export async function planRevoke(role: Role, holder: string, operator: Operator): Promise<AccessPlan> {
  const { contract, account, record } = operator;
  const writesAll = role.name.startsWith(TRAIT_PREFIX) && (await contract.hasRole(ROLES.writer, holder));
  const notes = writesAll ? [`${holder} still has the writer role, which writes every trait.`] : [];
  const plan = { jobs: [], effect: `${holder} does not have the ${role.name} role.`, notes };
  if (!(await contract.hasRole(role.id, holder))) return plan;
  if (holder !== account) await requireRole(contract, account, "admin", "revoke roles");
  const name = holder === account ? "renounceRole" : "revokeRole";
  return { ...plan, jobs: [roleJob(name, role, holder, record.token.address)] };
}

/**
 * Hands everything to `heir` in two runs. The first gives it the roles and offers it ownership. Only once it has
 * accepted, which proves that somebody controls it, does the second give up the account's own roles.
 */
export async function planHandover(heir: string, operator: Operator): Promise<AccessPlan> {
  const { contract, account, record, provider, traits, history } = operator;
  const to = record.token.address;
  if (heir === account) throw new TraitkitError(`${heir} is the account that sends. Name the new owner.`);
  const { owner, pendingOwner, roles } = await readAccess(record, provider, traits, history);
  const holds = (holder: string, { id }: Role): boolean =>
    roles.some((role) => role.id === id && role.accounts.includes(holder));
  const own = roles.filter((role) => holds(account, role));
  const notes: string[] = [];
  if ((await contract.royaltyInfo(0, 10_000))[0] === account) {
    notes.push(
      `Royalties go to ${account}. "nft roles accept" moves them to ${heir}, unless the folder has a royalty.receiver.`,
    );
  }
  if (owner === heir) {
    const jobs = own.map((role) => roleJob("renounceRole", role, account, to));
    return { jobs, effect: `${heir} is the owner, and ${account} has no role.`, notes };
  }

  await requireRole(contract, account, "admin", "hand the collection over");
  if ((await provider.getCode(heir)) === "0x") {
    notes.push(`${heir} has no code on this chain. If it is meant to be a multisig, deploy it here first.`);
  }
  if (pendingOwner !== null && pendingOwner !== heir) notes.push(withdrawn(pendingOwner));
  // The writer of all traits needs no role for one of them.
  const wanted = [...WORKING_ROLES, ...own.filter(({ name }) => isHexString(name))];
  const jobs = wanted.filter((role) => !holds(heir, role)).map((role) => roleJob("grantRole", role, heir, to));
  if (pendingOwner !== heir) jobs.push(offerJob(heir, to));
  const next = (await isSafe(heir, provider))
    ? `Next, run "nft roles" with "accept --safe ${heir}". Its file also ends the roles of ${account}.`
    : `To accept, it runs "nft roles accept", or sends the data ${ACCEPT} (acceptOwnership) to ${to}. ` +
      `Then run this command again, to give up the roles of ${account}.`;
  const effect = `${heir} has every role, and is offered ownership. ${next}`;
  return { jobs, effect, notes };
}

/** Takes back an offer of ownership. */
export async function planCancel({ contract, account, record }: Operator): Promise<AccessPlan> {
  const [offeredTo, effect] = [await contract.pendingOwner(), "Nobody is offered ownership."];
  if (offeredTo === ZeroAddress) return { jobs: [], effect, notes: [] };
  await requireRole(contract, account, "admin", "cancel a handover");
  return { jobs: [offerJob(ZeroAddress, record.token.address)], effect, notes: [withdrawn(offeredTo)] };
}

export async function planAccept({ contract, account, record }: Operator): Promise<AccessPlan> {
  const plan = { jobs: [], effect: `${account} is the owner.`, notes: [] };
  if ((await contract.owner()) === account) return plan;
  if ((await contract.pendingOwner()) !== account) {
    throw new TraitkitError(`${account} has not been offered ownership. The owner does that with "handover".`);
  }
  return { ...plan, jobs: [singleCall("Accepting ownership", record.token.address, ACCEPT)] };
}

const ACCEPT = collectionAbi.encodeFunctionData("acceptOwnership");

function offerJob(heir: string, to: string): Job {
  return singleCall("Ownership", to, collectionAbi.encodeFunctionData("transferOwnership", [heir]));
}

function withdrawn(offeredTo: string): string {
  return `The offer to ${offeredTo} ends, but it keeps any role that it was given. Revoke those.`;
}
