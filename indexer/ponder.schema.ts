import { index, onchainTable, primaryKey, relations } from "ponder";

/** One row. */
export const collection = onchainTable("collection", (t) => ({
  address: t.hex().primaryKey(),
  /** The version of these tables. */
  format: t.integer().notNull(),
  traitKeys: t.hex().array().notNull(),
  /** The last trait document that could be read, as JSON text. */
  document: t.text(),
  /** Why the present one could not. */
  documentError: t.text(),
}));

/** Every key that the document, the contract or an event has named. Only the document gives the other columns. */
export const trait = onchainTable("trait", (t) => ({
  key: t.hex().primaryKey(),
  name: t.text(),
  traitType: t.text(),
  type: t.text(),
  /** What a token with no attribute row shows. */
  defaultValue: t.text(),
  /** Its entry in the document, as JSON text. */
  definition: t.text(),
  /** Writing zero makes it unset. */
  zeroClears: t.boolean().notNull(),
}));

/** The tokens that exist. */
export const token = onchainTable(
  "token",
  (t) => ({
    id: t.bigint().primaryKey(),
    /** Null for ERC-1155, whose holders are in `balance`. */
    owner: t.hex(),
    supply: t.bigint().notNull(),
    /** ERC-1948. */
    data: t.hex(),
  }),
  (table) => ({ byOwner: index().on(table.owner) }),
);

/** Who holds how many of an ERC-1155 id. */
export const balance = onchainTable(
  "balance",
  (t) => ({ tokenId: t.bigint().notNull(), owner: t.hex().notNull(), amount: t.bigint().notNull() }),
  (table) => ({ id: primaryKey({ columns: [table.tokenId, table.owner] }), byOwner: index().on(table.owner) }),
);

/** The values that are set. */
export const attribute = onchainTable(
  "attribute",
  (t) => ({
    tokenId: t.bigint().notNull(),
    key: t.hex().notNull(),
    name: t.text(),
    word: t.hex().notNull(),
    value: t.text(),
    /** A number or a date as a float, to sort and compare by. `value` has the exact digits. */
    number: t.doublePrecision(),
  }),
  (table) => ({
    id: primaryKey({ columns: [table.tokenId, table.key] }),
    // A label may be longer than a B-tree's entry.
    byValue: index().using("spgist", table.value),
    byNumber: index().on(table.name, table.number),
  }),
);

/** Every change of an attribute or of ERC-1948 data. A null word is unset. */
export const change = onchainTable(
  "change",
  (t) => ({
    tokenId: t.bigint().notNull(),
    block: t.bigint().notNull(),
    logIndex: t.integer().notNull(),
    /** `0x` for ERC-1948 data. */
    key: t.hex().notNull(),
    name: t.text(),
    /** How the new word is known: the event gave it, it was read from the contract, or the token was burned. */
    source: t.text().$type<"event" | "read" | "burn">().notNull(),
    timestamp: t.bigint().notNull(),
    transaction: t.hex().notNull(),
    oldWord: t.hex(),
    newWord: t.hex(),
    oldValue: t.text(),
    newValue: t.text(),
  }),
  (table) => ({
    id: primaryKey({ columns: [table.tokenId, table.block, table.logIndex, table.key] }),
    byBlock: index().on(table.block),
  }),
);

export const tokenRelations = relations(token, ({ many }) => ({
  attributes: many(attribute),
  balances: many(balance),
  changes: many(change),
}));

export const balanceRelations = relations(balance, ({ one }) => ({
  token: one(token, { fields: [balance.tokenId], references: [token.id] }),
}));

export const attributeRelations = relations(attribute, ({ one }) => ({
  token: one(token, { fields: [attribute.tokenId], references: [token.id] }),
  trait: one(trait, { fields: [attribute.key], references: [trait.key] }),
}));

export const changeRelations = relations(change, ({ one }) => ({
  token: one(token, { fields: [change.tokenId], references: [token.id] }),
}));
