// The library. It needs only Node 20 and ethers. Every name here is a promise, which e2e/release holds.

export { TraitkitError } from "./common/errors.js";
export { JsonNumber, parseJson, stringifyJson, type Json, type JsonObject } from "./common/json.js";
export type { Hex } from "./common/hex.js";
export { parseDocument, ROLES, traitKey, writerRoleOf } from "./hex-keys.js";
export * from "./hex-results.js";
export type { Reporter } from "./common/reporter.js";

export { buildBlueprint, encodeMintingBlob, parseMintingBlob, type MintingBlob } from "./traits/blueprint.js";
export { decodeValue, encodeValue, type TraitInput } from "./traits/codec.js";
export type { TraitDocument } from "./traits/document.js";
export type { Trait, TraitValue } from "./traits/trait.js";

export type { Collection } from "./collection/collection.js";
export type { CollectionConfig, Standard } from "./collection/config.js";
export { readPaintedFolder as readFolder } from "./art/paint.js";
export { writeFolder } from "./collection/folder.js";
export type { ImportOptions, ImportReport } from "./import/index.js";
export type { Token } from "./collection/token.js";

export {
  openCollection,
  type Amount,
  type AnyTraits,
  type ClientOptions,
  type CollectionClient,
  type Inputs,
  type Mint,
  type NamedEvent,
  type OwnText,
  type TokenId,
  type TokenMetadata,
  type TraitEvent,
  type Values,
} from "./chain/client/index.js";
export type { Compiled } from "./chain/contracts.js";
export type { DropOffer } from "./chain/drop/offer.js";
export type { Cursor, FollowOptions, Page } from "./chain/follow.js";
export type { Launched, LaunchOptions } from "./chain/launch/index.js";
export type { DeploymentRecord } from "./chain/deployment-record.js";
export { openProvider, type ProviderOptions } from "./rpc/provider.js";
export { ensureFunds, openSender, type Job, type Sender, type SenderOptions, type Spent } from "./rpc/sender/index.js";
export {
  explainZoneRevert,
  type Condition,
  type ConditionLists,
  type FillOptions,
  type FillProtection,
  type OrderOptions,
  type OrderProtection,
  type Requirement,
  type SaleItem,
  type SeaportOrder,
} from "./chain/market/index.js";
export {
  cancelVoucher,
  submitVoucher,
  type MintOptions,
  type MintVoucher,
  type SignedVoucher,
  type UpdateOptions,
  type UpdateVoucher,
  type VoucherSigner,
  type VoucherSignerOptions,
} from "./chain/vouchers/index.js";
export { verifyDataProof, type DataProof, type DataTree, type Datum } from "./chain/token-data.js";

export { exportCollection, type ExportOptions, type ExportResult, type FormatName } from "./export/index.js";

export {
  mintSigningText,
  signMintV1,
  signMintV2,
  type MintRequestV1,
  type MintRequestV2,
  type SignedMint,
  type SignedMintV1,
  type SignedMintV2,
} from "./services/immutable-x.js";
export type { PublishOptions, PublishResult } from "./services/ipfs/publish.js";

// These bring in parsers and IPFS libraries that a game server never needs, so they load when they are first called.

export const importCollection: typeof import("./import/index.js").importCollection = async (...args) =>
  (await import("./import/index.js")).importCollection(...args);

export const publishFolder: typeof import("./services/ipfs/publish.js").publishFolder = async (...args) =>
  (await import("./services/ipfs/publish.js")).publishFolder(...args);
