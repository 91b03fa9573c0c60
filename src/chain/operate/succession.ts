// What a handover moves besides ownership, and what it leaves with others.
import { getAddress, ZeroAddress } from "ethers";
import type { Collection } from "../../collection/collection.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { collectionAbi } from "../contracts.js";
import { findSealedDeck, saleAt, saleCall } from "../drop/state.js";
import { readAccess, roleJob, type AccessPlan, type Operator } from "./access.js";

/** The sale of the collection's drop, if it has one. */
async function saleOf({
  record,
  provider,
}: Operator): Promise<(ReturnType<typeof saleAt> & { target: string }) | undefined> {
  const deck = await findSealedDeck(record.token.address, provider);
  if (deck === undefined || deck.sale !== record.sale?.address) return undefined;
  return saleAt(deck.sale, provider) as ReturnType<typeof saleAt> & { target: string };
}

/**
 * The calls by which a new owner takes over the royalty and the takings that went to one of `former`. They follow its
 * acceptance, so that no money goes to an address that nobody controls. What the folder names stays, with a note.
 */
export async function planIncome(
  former: readonly string[],
  { config }: Collection,
  operator: Operator,
): Promise<Omit<AccessPlan, "effect">> {
  const { contract, account, record } = operator;
  const [jobs, notes]: [Job[], string[]] = [[], []];
  function move(holder: string, named: string | undefined, field: string, job: Job): void {
    if (holder === account || !former.includes(holder)) return;
    if (named === undefined || getAddress(named) === account) jobs.push(job);
    else
      notes.push(
        `${field} in collection.json is ${named}. Should it be ${account}? Then change it, and run "nft launch".`,
      );
  }
  const [receiver, basisPoints] = await contract.royaltyInfo(0, 10_000);
  const data = collectionAbi.encodeFunctionData("setRoyalty", [account, basisPoints]);
  move(
    receiver,
    config.royalty?.receiver,
    "royalty.receiver",
    singleCall("Moving the royalty", record.token.address, data),
  );
  const sale = await saleOf(operator);
  if (sale !== undefined && [await sale.owner(), await sale.pendingOwner()].includes(account)) {
    move(
      await sale.payee(),
      config.drop?.payee,
      "drop.payee",
      saleCall("Moving the takings", sale.target, "setPayee", account),
    );
  }
  return { jobs, notes };
}

/** The calls by which a new owner takes every role from the one before it. */
export async function planRetirement(former: string, { record, provider, traits, history }: Operator): Promise<Job[]> {
  const { roles } = await readAccess(record, provider, traits, history);
  return roles
    .filter(({ accounts }) => accounts.includes(former))
    .map((role) => roleJob("revokeRole", role, former, record.token.address));
}

/** Every power and income that the chain gives to another account than `heir`. */
export async function powersOfOthers(heir: string, operator: Operator): Promise<{ power: string; account: string }[]> {
  const { contract, record, provider, traits, history } = operator;
  const { owner, pendingOwner, roles } = await readAccess(record, provider, traits, history);
  const sale = await saleOf(operator);
  const all: [power: string, account: string | null | undefined][] = [
    ["owns the collection", owner],
    ["is offered the collection", pendingOwner],
    ...roles.flatMap(({ name, accounts }) => accounts.map((one): [string, string] => [`has the ${name} role`, one])),
    ["receives the royalty", (await contract.royaltyInfo(0, 10_000))[0]],
    ["owns the sale", await sale?.owner()],
    ["is offered the sale", await sale?.pendingOwner()],
    ["receives the sale's takings", await sale?.payee()],
    ["mints as the sale's adapter", await sale?.adapter()],
  ];
  return all.flatMap(([power, account]) =>
    !account || account === ZeroAddress || account === heir ? [] : { power, account },
  );
}
