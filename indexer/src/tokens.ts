import { balance, change, token } from "ponder:schema";
import { zeroAddress, zeroHash, type Address, type Hex } from "viem";
import { isKeptItem } from "./reads.js";
import { target } from "./setup.js";
import type { Change, Step } from "./step.js";
import { keysOf } from "./traits.js";
import { clearTraits, updateTrait } from "./values.js";

/** Moves ERC-721 tokens. */
export async function transfer(step: Step, ids: readonly bigint[], from: Address, to: Address): Promise<void> {
  const minted: bigint[] = [];
  for (const id of ids) {
    // Our contracts never mint an id that exists, and a launch is spared a query for each token.
    const exists = !(target.isOurs && from === zeroAddress) && (await step.db.find(token, { id })) !== null;
    if (to === zeroAddress) {
      if (exists) await burn(step, id);
    } else if (exists) {
      await step.db.update(token, { id }).set({ owner: to });
    } else {
      await create(step, { id, owner: to, supply: 1n });
      minted.push(id);
    }
  }
  await afterMint(step, minted);
}

/** Moves copies of ERC-1155 ids. An id exists while it has a supply, or for good where items are kept. */
export async function transferCopies(
  step: Step,
  { from, to, ids, amounts }: { from: Address; to: Address; ids: readonly bigint[]; amounts: readonly bigint[] },
): Promise<void> {
  const minted: bigint[] = [];
  for (const [index, id] of ids.entries()) {
    const amount = amounts[index] ?? 0n;
    // A mint of none may define an item.
    if ((amount === 0n && from !== zeroAddress) || from === to) continue;
    await credit(step, id, from, -amount);
    await credit(step, id, to, amount);
    if (from !== zeroAddress && to !== zeroAddress) continue;

    const before = (await step.db.find(token, { id }))?.supply;
    const supply = (before ?? 0n) + (from === zeroAddress ? amount : -amount);
    if (supply <= 0n && !(await isKeptItem(step.block, id))) {
      if (before !== undefined) await burn(step, id);
    } else if (before !== undefined) {
      await step.db.update(token, { id }).set({ supply });
    } else {
      await create(step, { id, supply });
      minted.push(id);
    }
  }
  await afterMint(step, minted);
}

/** Sets a token's ERC-1948 word. */
export async function writeData(step: Step, id: bigint, word: Hex, source: Change["source"]): Promise<void> {
  const row = await step.db.find(token, { id });
  const newWord = word === zeroHash ? null : word;
  if (row === null || row.data === newWord) return;
  await step.db.insert(change).values({ ...step.place, key: "0x", tokenId: id, source, oldWord: row.data, newWord });
  await step.db.update(token, { id }).set({ data: newWord });
}

async function credit({ db }: Step, tokenId: bigint, owner: Address, delta: bigint): Promise<void> {
  if (owner === zeroAddress) return;
  const amount = ((await db.find(balance, { tokenId, owner }))?.amount ?? 0n) + delta;
  if (amount <= 0n) await db.delete(balance, { tokenId, owner });
  else await db.insert(balance).values({ tokenId, owner, amount }).onConflictDoUpdate({ amount });
}

async function create({ db, block }: Step, row: typeof token.$inferInsert): Promise<void> {
  await db.insert(token).values(row);
  block.minted.set(row.id, new Map());
  block.unread.add(row.id);
}

async function afterMint(step: Step, ids: bigint[]): Promise<void> {
  // Another contract's token may start with values that no later event gives: set before its mint, or kept from
  // before a burn.
  if (target.isOurs || ids.length === 0) return;
  for (const key of await keysOf(step)) await updateTrait(step, key, [ids]);
}

async function burn(step: Step, id: bigint): Promise<void> {
  await clearTraits(step, id);
  await writeData(step, id, zeroHash, "burn");
  await step.db.delete(token, { id });
  step.block.minted.delete(id);
}
