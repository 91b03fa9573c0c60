import { Interface } from "ethers";
import { parseAddress } from "../../collection/address.js";
import { parseUint } from "../../collection/token.js";
import { groupBy, runsOf } from "../../common/batches.js";
import { at, TraitkitError } from "../../common/errors.js";
import { grouped } from "../../common/text.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { packGroup, type Group } from "../../traits/packing.js";
import type { Trait } from "../../traits/trait.js";
import { ascending } from "../../traits/word.js";
import { collectionAbi } from "../contracts.js";
import { Items, itemsAbi } from "../items.js";
import { readLayout, readTokens } from "../reader.js";
import { hasCopies } from "./inventory.js";
import { idOf, type Opened, type TokenId } from "./reading.js";
import { type Inputs, wordsFor } from "./values.js";

/** A new id with its first `values`, or without them more copies of an ERC-1155 item that exists. */
export interface Mint<T> {
  to: string;
  id: TokenId;
  values?: Inputs<T>;
  /** For an ERC-1155. One, if left out. */
  amount?: bigint | number;
}

interface Lot {
  to: string;
  id: bigint;
  amount: bigint;
  words: Map<string, bigint> | undefined;
}

const erc721Abi = new Interface(["function burn(uint256 id)"]);

/** Checks a mint against the document. */
export function lotFor<T>(traits: readonly Trait[], { to, id, values, amount = 1n }: Mint<T>): Lot {
  return at(`token ${id}`, () => ({
    words: values && wordsFor(traits, values),
    to: parseAddress(to),
    id: idOf(id),
    amount: parseUint(String(amount), "amount"),
  }));
}

/** The calls of these mints. New ids share transactions; more copies take one for each recipient. */
export async function mintJobs(opened: Opened, lots: readonly Lot[]): Promise<Job[]> {
  const copies = lots.filter(({ words }) => words === undefined);
  const fresh = lots.filter(({ words }) => words !== undefined).sort((a, b) => ascending(a.id, b.id));
  const twice = fresh.find(({ id }, index) => id === fresh[index - 1]?.id);
  if (twice !== undefined) throw new TraitkitError(`token ${twice.id} is given first values twice.`);
  if (copies.length > 0) await requireCopiable(opened, copies);

  const copying = copies.map(({ to, id, amount }) =>
    singleCall("Minting", opened.address, itemsAbi.encodeFunctionData("mint", [to, id, amount])),
  );
  return fresh.length === 0 ? copying : [await freshJob(opened, fresh), ...copying];
}

async function freshJob({ address, contract }: Opened, lots: readonly Lot[]): Promise<Job> {
  const layout = await readLayout(contract);
  const groups = Array.from(
    groupBy(layout, ({ group }) => group),
    ([index, traits]): Group => ({ index, traits }),
  );
  const known = new Set(layout.map(({ key }) => key));
  const early = lots.find(({ words }) => [...(words?.keys() ?? [])].some((key) => !known.has(key)));
  if (early !== undefined) {
    throw new TraitkitError(`token ${early.id} has a trait that the contract lacks. "nft launch" adds new traits.`);
  }
  const pack = (group: Group, run: [Lot, ...Lot[]]): ReturnType<typeof packGroup> => {
    try {
      return packGroup(
        group,
        run[0].id,
        run.map(({ words }) => words ?? new Map<string, bigint>()),
      );
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new TraitkitError('the contract lacks a label or a bound of the folder. Run "nft launch".', {
        cause: error,
      });
    }
  };
  const request: Job["request"] = (start, end) => {
    const part = lots.slice(start, end);
    const runs = runsOf(
      part.filter(({ words }) => words?.size !== 0),
      (a, b) => b.id === a.id + 1n,
    );
    const ranges = part.map(({ to, id, amount }) => ({ to, firstId: id, lastId: id, amount }));
    const loads = runs.flatMap((run) => groups.map((group) => pack(group, run)));
    return { to: address, data: collectionAbi.encodeFunctionData("mintLots", [ranges, loads]) };
  };
  return { label: "Minting", count: lots.length, request };
}

/** The contract would make a mistyped id an item with no traits, and would stop at a cap only half way through. */
async function requireCopiable(opened: Opened, copies: readonly Lot[]): Promise<void> {
  if (!(await hasCopies(opened))) throw new TraitkitError("an ERC-721 has no copies. Give a new id and its values.");
  const byId = groupBy(copies, ({ id }) => id);
  const missing = (await readTokens(opened.contract, [...byId.keys()], [])).find(({ exists }) => !exists);
  if (missing !== undefined) {
    throw new TraitkitError(`token ${missing.id} does not exist. Mint it with its first values before more copies.`);
  }
  const items = new Items(opened.address, opened.provider);
  for (const [id, cap] of await items.capsOf([...byId.keys()])) {
    const [supply, more] = [await items.supplyOf(id), (byId.get(id) ?? []).reduce((sum, lot) => sum + lot.amount, 0n)];
    if (supply + more <= cap) continue;
    throw new TraitkitError(
      `token ${id} is capped at ${grouped(cap)} copies and has ${grouped(supply)}, so ${grouped(more)} more do not fit.`,
    );
  }
}

/** The call that burns an ERC-721 token, or `from`'s copies of an item. */
export async function burnData(opened: Opened, from: string, id: bigint, amount: bigint): Promise<string> {
  if (await hasCopies(opened)) return itemsAbi.encodeFunctionData("burn", [from, id, amount]);
  if (amount !== 1n) throw new TraitkitError(`token ${id}: an ERC-721 has no copies, so leave the amount out.`);
  return erc721Abi.encodeFunctionData("burn", [id]);
}
