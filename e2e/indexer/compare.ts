import { expect } from "chai";
import { ZeroHash } from "ethers";
import { decodeLog } from "../../src/chain/events.js";
import { JsonNumber, stringifyJson } from "../../src/common/json.js";
import { decodeValue, valueText } from "../../src/traits/codec.js";
import type { Indexer } from "./process.js";
import type { World } from "./world.js";

const CHANGE = "tokenId block logIndex key name source transaction oldWord newWord oldValue newValue";

function decoded(world: World, key: string, word: string | null) {
  const trait = world.document.traits.find((trait) => trait.key === key);
  const value = trait === undefined || word === null ? undefined : decodeValue(trait, BigInt(word));
  const number = value instanceof JsonNumber ? Number(value.value) : null;
  return { name: trait?.name ?? null, value: value === undefined ? null : valueText(value), number };
}

/** Sorted lines, whose difference is easy to read. */
const lines = (rows: unknown[]) => rows.map((row) => stringifyJson(row)).sort();

/** Once the indexer has caught up, its tokens, balances and attributes are what the contract's getters say. */
export async function expectTablesEqualChain(indexer: Indexer, world: World): Promise<void> {
  await indexer.reach(await world.head());
  const held = [...(await world.tokens())].map(([id, token]) => ({ id: String(id), ...token }));
  const isMulti = world.standard === "erc1155";
  expect(held).to.have.length.above(10);

  const tokens = held.map(({ id, holders, data }) => ({
    id,
    owner: isMulti ? null : Object.keys(holders)[0],
    supply: String(Object.values(holders).reduce((sum, amount) => sum + amount)),
    data: data === ZeroHash ? null : data,
  }));
  expect(lines(await indexer.rows("token", "id owner supply data"))).to.deep.equal(lines(tokens));

  const balances = held.flatMap(({ id, holders }) =>
    Object.entries(isMulti ? holders : {}).map(([owner, amount]) => ({ tokenId: id, owner, amount: String(amount) })),
  );
  expect(lines(await indexer.rows("balance", "tokenId owner amount"))).to.deep.equal(lines(balances));

  const attributes = held.flatMap(({ id, words }) =>
    Object.entries(words).map(([key, word]) => ({ tokenId: id, key, word, ...decoded(world, key, word) })),
  );
  const rows = await indexer.rows("attribute", "tokenId key word name value number");
  const ids = new Set(held.map(({ id }) => id));
  const visible = rows.filter(({ tokenId, word }) => world.isOurs || word !== ZeroHash || !ids.has(tokenId));
  expect(lines(visible)).to.deep.equal(lines(attributes));

  const [collection] = await indexer.rows("collection", "document documentError");
  expect(collection).to.deep.equal({ document: stringifyJson(world.document.json), documentError: null });
}

/**
 * The changes lead from one to the next with no gap, each belongs to a log of this chain, and replaying them up to
 * any of these blocks gives the contract's state there.
 */
export async function expectHistoryEqualsChain(indexer: Indexer, world: World, blocks: number[]): Promise<void> {
  const changes = await indexer.rows("change", CHANGE);
  const logs = await world.node.provider.getLogs({ address: world.address, fromBlock: 0 });
  const logAt = new Map(logs.map((log) => [`${log.blockNumber} ${log.index}`, log]));

  const latest = new Map<string, string | null>();
  for (const change of changes) {
    const { tokenId, key, oldWord, newWord } = change;
    const [log, place] = [logAt.get(`${change.block} ${change.logIndex}`), JSON.stringify(change)];
    expect(change.transaction, place).to.equal(log?.transactionHash);
    expect(oldWord, place).to.equal(latest.get(`${tokenId} ${key}`) ?? null);
    expect(newWord, place).not.to.equal(oldWord);
    const [before, after] = [decoded(world, key, oldWord), decoded(world, key, newWord)];
    expect(change, place).to.include({ name: after.name, oldValue: before.value, newValue: after.value });
    const [event] = decodeLog(log!);
    if (event?.type === "trait" && event.word !== undefined) expect(BigInt(newWord ?? 0), place).to.equal(event.word);
    latest.set(`${tokenId} ${key}`, newWord);
  }

  for (const block of blocks) {
    const replayed = new Map<string, string | null>();
    for (const { tokenId, key, newWord } of changes.filter((change) => change.block <= block && change.key !== "0x")) {
      replayed.set(`${tokenId} ${key}`, world.isOurs || newWord !== ZeroHash ? newWord : null);
    }
    const state = [...(await world.wordsAt(block))].flatMap(([id, words]) =>
      Object.entries(words).map(([key, word]) => [`${id} ${key}`, word]),
    );
    expect(lines([...replayed].filter(([, word]) => word !== null)), `block ${block}`).to.deep.equal(lines(state));
  }
}
