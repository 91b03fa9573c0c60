import { Interface, ZeroAddress, type Log, type Result } from "ethers";
import { collectionAbi } from "./contracts.js";

/** Some token ids: a list, or a range with both ends included. A range may span all of uint256: never loop over one. */
export type Ids = { ids: bigint[] } | { firstId: bigint; lastId: bigint };

/** What a log of a collection says. Mints are transfers from the zero address, and burns transfers to it. */
export type CollectionEvent =
  | { type: "transfer"; from: string; to: string; id: bigint; amount: bigint }
  /** `word` is there when the event itself gives the value. */
  | { type: "trait"; key: string; tokens: Ids; word?: bigint }
  /** The tokens' JSON changed (ERC-4906). */
  | { type: "metadata"; tokens: Ids }
  | { type: "data"; id: bigint; oldData: string; newData: string }
  /** The trait document changed. */
  | { type: "document" }
  /** A trait, a token or the collection was frozen, or a change limit or the cap of a supply was lowered. */
  | { type: "mutability"; tokens?: Ids };

const transferAbi = new Interface([
  "event Transfer(address indexed from, address indexed to, uint256 indexed tokenId)",
  "event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 id, uint256 value)",
  "event TransferBatch(address indexed operator, address indexed from, address indexed to, uint256[] ids, uint256[] values)",
]);

const capAbi = new Interface(["event SupplyCapped(uint256 indexed tokenId, uint256 cap)"]);

/** The first topics of the events that move tokens, for a log filter. */
export const TRANSFER_TOPICS: string[] = [];
transferAbi.forEachEvent((event) => TRANSFER_TOPICS.push(event.topicHash));

const one = (id: bigint): Ids => ({ ids: [id] });
const list = (ids: Result): Ids => ({ ids: [...ids] as bigint[] });
const range = (firstId: bigint, lastId: bigint): Ids => ({ firstId, lastId });

const DECODERS: Record<string, (args: Result) => CollectionEvent | CollectionEvent[]> = {
  Transfer: ([from, to, id]) => ({ type: "transfer", from, to, id, amount: 1n }),
  TransferSingle: ([, from, to, id, amount]) => ({ type: "transfer", from, to, id, amount }),
  TransferBatch: ([, from, to, ids, amounts]) =>
    [...ids].map((id, index) => ({ type: "transfer", from, to, id, amount: amounts[index] })),
  TraitUpdated: ([key, id, word]) => ({ type: "trait", key, tokens: one(id), word: BigInt(word) }),
  TraitUpdatedList: ([key, ids]) => ({ type: "trait", key, tokens: list(ids) }),
  TraitUpdatedListUniformValue: ([key, ids, word]) => ({ type: "trait", key, tokens: list(ids), word: BigInt(word) }),
  TraitUpdatedRange: ([key, first, last]) => ({ type: "trait", key, tokens: range(first, last) }),
  TraitUpdatedRangeUniformValue: ([key, first, last, word]) => ({
    type: "trait",
    key,
    tokens: range(first, last),
    word: BigInt(word),
  }),
  MetadataUpdate: ([id]) => ({ type: "metadata", tokens: one(id) }),
  BatchMetadataUpdate: ([first, last]) => ({ type: "metadata", tokens: range(first, last) }),
  DataUpdated: ([id, oldData, newData]) => ({ type: "data", id, oldData, newData }),
  TraitMetadataURIUpdated: () => ({ type: "document" }),
  TokenFrozen: ([id]) => ({ type: "mutability", tokens: one(id) }),
  SupplyCapped: ([id]) => ({ type: "mutability", tokens: one(id) }),
  TraitFrozen: () => ({ type: "mutability" }),
  TraitChangesLimited: () => ({ type: "mutability" }),
  MetadataFrozen: () => ({ type: "mutability" }),
};

const EVENTS = new Map(
  Object.entries(DECODERS).map(([name, decode]) => {
    const fragment =
      transferAbi.getEvent(name) ?? capAbi.getEvent(name) ?? collectionAbi.getEvent(name as "TraitUpdated");
    return [fragment.topicHash, { fragment, decode }];
  }),
);

/** What a log of any ERC-721 or ERC-1155 with ERC-7496 says; nothing for one of no interest, such as an approval. */
export function decodeLog({ topics, data }: Pick<Log, "topics" | "data">): CollectionEvent[] {
  const event = EVENTS.get(topics[0] ?? "");
  // An ERC-20's Transfer, and an early draft's TraitUpdated, have our topic but index other arguments.
  if (event === undefined || event.fragment.inputs.filter((input) => input.indexed).length !== topics.length - 1)
    return [];
  return [event.decode(transferAbi.decodeEventLog(event.fragment, data, topics))].flat();
}

/** Who holds how many of each id that exists. An item with no copies has no holders. */
export type Holdings = Map<bigint, Map<string, bigint>>;

/**
 * Moves tokens in `holdings` as a transfer did. With `keepsEmpty`, an id stays when it is minted with no copies or loses
 * its last one: only the contract can tell whether it exists then.
 */
export function applyTransfer(
  holdings: Holdings,
  { from, to, id, amount }: CollectionEvent & { type: "transfer" },
  keepsEmpty = false,
): void {
  const holders = holdings.get(id) ?? new Map<string, bigint>();
  for (const [account, change] of [
    [from, -amount],
    [to, amount],
  ] as const) {
    if (account === ZeroAddress) continue;
    const balance = (holders.get(account) ?? 0n) + change;
    if (balance > 0n) holders.set(account, balance);
    else holders.delete(account);
  }
  if (holders.size > 0 || (keepsEmpty && (from === ZeroAddress || holdings.has(id)))) holdings.set(id, holders);
  else holdings.delete(id);
}
