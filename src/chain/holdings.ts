import { Contract, getAddress, type Provider } from "ethers";
import type { Token } from "../collection/token.js";
import { mapConcurrently, slicesOf } from "../common/batches.js";
import { silent, type Reporter } from "../common/reporter.js";
import type { Block } from "../rpc/blocks.js";
import { faultOf } from "../rpc/node-errors.js";
import { unlessRefused } from "../rpc/optional-view.js";
import { collectionAt } from "./contracts.js";
import type { DeploymentRecord } from "./deployment-record.js";
import type { Holdings } from "./events.js";
import { type HistoryOptions, type Scan, scanHistory } from "./history.js";
import { Items } from "./items.js";
import { readTokens } from "./reader.js";

export interface HoldingsOptions extends HistoryOptions {
  /** The folder's tokens, which may well be all that there are. */
  tokens?: readonly Pick<Token, "id" | "owner">[];
}

/** Who holds what at `block`, and whether that was read from the logs or from the contract's state. */
export interface HoldingsAt {
  holdings: Holdings;
  block: Block;
  source: "logs" | "state";
}

const VIEWS = [
  "function totalSupply() view returns (uint256)",
  "function ownerOf(uint256) view returns (address)",
  "function balanceOfBatch(address[], uint256[]) view returns (uint256[])",
];
/** A scan this short is finished whatever the state would cost, since it moves the checkpoint on. */
const SHORT_SCAN = 20;
const BALANCES_A_CALL = 1000;
const CALLS_AT_ONCE = 4;

/**
 * Who holds what at the newest block. The contract cannot list its tokens, so that takes its logs, unless the tokens
 * that are known add up to its `totalSupply()` and asking for their holders takes fewer requests.
 */
export async function readHoldings(
  provider: Provider,
  record: DeploymentRecord,
  options: HoldingsOptions,
): Promise<HoldingsAt> {
  let scan: Scan | undefined;
  let hasTriedState = false;
  for await (scan of scanHistory(provider, record, options)) {
    if (hasTriedState || scan.requestsLeft <= SHORT_SCAN) continue;
    hasTriedState = true;
    const holdings = await fromState(provider, record, scan, options).catch((error: unknown) => {
      // The node may drop the block's state before all of it is read. The logs are still there.
      if (faultOf(error) === undefined) throw error;
    });
    if (holdings !== undefined) return { holdings, block: scan.block, source: "state" };
  }
  const { holdings, block } = scan as Scan;
  await dropGone(holdings, record, provider, block);
  return { holdings, block, source: "logs" };
}

/** Of the ids that nobody holds, leaves the items that the contract keeps. A kept item exists ever after. */
async function dropGone(holdings: Holdings, record: DeploymentRecord, provider: Provider, block: Block): Promise<void> {
  const empty = [...holdings].flatMap(([id, holders]) => (holders.size === 0 ? [id] : []));
  if (empty.length === 0) return;
  const states = await readTokens(collectionAt(record.token.address, provider), empty, [], { notBefore: block.number });
  for (const { id, exists } of states) if (!exists) holdings.delete(id);
}

/** Undefined if the state is not enough, or would cost more than the rest of the scan. */
async function fromState(
  provider: Provider,
  record: DeploymentRecord,
  { holdings: known, block, requestsLeft }: Scan,
  { tokens = [], reporter = silent }: HoldingsOptions,
): Promise<Holdings | undefined> {
  const { address } = record.token;
  const views = new Contract(address, VIEWS, provider);
  const view: View = (name, ...args) => views.getFunction(name)(...args, { blockTag: block.number });
  const supply = await unlessRefused(view<bigint>("totalSupply"));
  if (supply === undefined) return undefined;
  // An item with no copies adds nothing to the supply, so the sum cannot show that all are known.
  if (record.standard === "erc1155" && (await new Items(address, provider).areKept()) === true) return undefined;

  const likely = new Map([...known].map(([id, holders]) => [id, new Set(holders.keys())]));
  for (const { id, owner = record.admin } of tokens) {
    likely.set(id, (likely.get(id) ?? new Set<string>()).add(getAddress(owner)));
  }
  if (record.standard === "erc1155") return balancesOf(likely, supply, view);
  if (supply >= requestsLeft || supply > likely.size) return undefined;
  const states = await readTokens(collectionAt(address, provider), [...likely.keys()], [], { blockTag: block.number });
  const ids = states.filter(({ exists }) => exists).map(({ id }) => id);
  return BigInt(ids.length) === supply ? ownersOf(ids, view, reporter) : undefined;
}

type View = <T>(name: string, ...args: unknown[]) => Promise<T>;

async function ownersOf(ids: bigint[], view: View, reporter: Reporter): Promise<Holdings> {
  let done = 0;
  const entries = await mapConcurrently(ids, CALLS_AT_ONCE, async (id) => {
    const owner = await view<string>("ownerOf", id);
    reporter.progress("Reading owners", ++done, ids.length);
    return [id, new Map([[owner, 1n]])] as const;
  });
  return new Map(entries);
}

async function balancesOf(likely: Map<bigint, Set<string>>, supply: bigint, view: View): Promise<Holdings | undefined> {
  const pairs = [...likely].flatMap(([id, holders]) => [...holders].map((holder) => ({ id, holder })));
  const holdings: Holdings = new Map();
  let found = 0n;
  for (const page of slicesOf(pairs, BALANCES_A_CALL)) {
    const [holders, ids] = [page.map(({ holder }) => holder), page.map(({ id }) => id)];
    const amounts = await view<bigint[]>("balanceOfBatch", holders, ids);
    page.forEach(({ id, holder }, index) => {
      const amount = amounts[index] ?? 0n;
      if (amount > 0n) holdings.set(id, (holdings.get(id) ?? new Map<string, bigint>()).set(holder, amount));
      found += amount;
    });
  }
  return found === supply ? holdings : undefined;
}
