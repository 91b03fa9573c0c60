import { offerFor, phaseAt } from "../../src/chain/drop/offer.js";
import type { Pass } from "../../src/collection/drop/phases.js";
import type { DropFile } from "../../src/export/site-format.js";
import { shortened } from "../shared/format.js";
import { nowOf, readSale, view, type Sale } from "./chain.js";
import { readDrop, readPass } from "./site.js";
import { ask, type Provider } from "./wallet.js";

/** All that the page knows. Without a wallet on the right chain, that is little. */
export interface Visit {
  drop: DropFile;
  chainId?: number;
  account?: string;
  sale?: Sale;
  /** The account's standing in the phase that is open, or else in the next. */
  standing?: { phase: number; bought: number; pass?: Pass };
}

/** Reads what may have changed since `last`. */
export async function readVisit(provider: Provider, last: Visit): Promise<Visit> {
  const [chain, [account]] = await Promise.all([ask(provider, "eth_chainId"), ask<string[]>(provider, "eth_accounts")]);
  const chainId = Number(chain);
  if (chainId !== last.drop.chainId) return { drop: last.drop, chainId, account };
  const sale = await readSale(provider, last.drop, last.sale);
  const phase = phaseAt({ ...sale, now: nowOf(sale) });
  // The owner may have published the new list since the page was loaded.
  const isOutdated = phase !== -1 && sale.phases[phase]?.allowlist !== last.drop.phases[phase]?.allowlist;
  const drop = isOutdated ? await readDrop() : last.drop;
  const visit = { drop, chainId, account, sale };
  if (account === undefined || phase === -1) return visit;
  if (sale === last.sale && drop === last.drop && account === last.account && phase === last.standing?.phase)
    return last;
  const [[bought], pass] = await Promise.all([
    view(provider, sale.block, drop.sale, "bought", phase, account),
    readPass(drop.phases[phase], account),
  ]);
  return { ...visit, standing: { phase, bought: Number(bought), pass } };
}

/** What the account may buy at this second. Undefined while that is not known. */
export function offerOf({ drop, sale, account, standing }: Visit): ReturnType<typeof offerFor> | undefined {
  if (sale === undefined || account === undefined) return undefined;
  const terms = { ...sale, now: nowOf(sale) };
  if (phaseAt(terms) !== (standing?.phase ?? -1)) return undefined;
  const known = drop.phases.map((phase) => ({ ...phase, passOf: () => standing?.pass }));
  return offerFor(terms, known, `account ${shortened(account)}`, standing?.bought ?? 0);
}
