// The library for a web page. Nothing that it imports may need Node, a binding with bytecode, or zod's usual entry
// point: test/chain/client/browser.test.ts holds its size.

export { TraitkitError } from "./common/errors.js";
export type { Hex } from "./common/hex.js";
export { parseJson } from "./common/json.js";
export { decodeValue, encodeValue } from "./traits/codec.js";
export { parseDocument, traitKey, ROLES, writerRoleOf } from "./hex-keys.js";
export type { TraitDocument } from "./traits/document.js";
export type { Trait } from "./traits/trait.js";

export { openCollectionAt, type WalletProvider } from "./chain/client/at-address.js";
export type { HolderClient } from "./chain/client/holder.js";
export type { TokenMetadata } from "./chain/client/inventory.js";
export type { ClientOptions } from "./chain/client/opening.js";
export type { NamedEvent, TokenId, TraitEvent } from "./chain/client/reading.js";
export type { Amount, AnyTraits, Inputs, Values } from "./chain/client/values.js";
export type { Cursor, FollowOptions, Page } from "./chain/follow.js";
