// The library's functions that give addresses or hex, typed so that viem takes their results. Inside, hex is `string`,
// as ethers has it.
import * as launch from "./chain/launch/index.js";
import * as market from "./chain/market/index.js";
import * as data from "./chain/token-data.js";
import * as vouchers from "./chain/vouchers/index.js";
import type { AsHex, DeepHex, Hex } from "./common/hex.js";
import * as immutableX from "./services/immutable-x.js";

type SaleField = "zone" | "zoneHash" | "extraData" | "recipientAddress" | "token" | "traitKey" | "value";
type VoucherField = "contract" | "signature" | "signer" | "holder" | "to" | "fingerprint" | "traitKeys" | "values";

/** Puts a collection folder on the signer's chain. It does only what is missing, so it is safe to run again. */
export const launchCollection = launch.launchCollection as DeepHex<typeof launch.launchCollection, "address">;

/** What to add to a Seaport order so that it fills only while its items' traits hold. */
export const protectOrder = market.protectOrder as DeepHex<typeof market.protectOrder, SaleField>;

/** What to give Seaport to fill a protected order, with the buyer's own conditions. */
export const protectFill = market.protectFill as DeepHex<typeof market.protectFill, SaleField>;

/** The `extraData` and the `zoneHash` that stand for sale conditions. */
export const encodeConditions = market.encodeConditions as DeepHex<typeof market.encodeConditions, SaleField>;

/** The sale conditions in an order's `extraData`. */
export const decodeConditions = market.decodeConditions as DeepHex<typeof market.decodeConditions, SaleField>;

/** Reads the collection's traits once, and signs vouchers by their names. The key needs a provider, but no funds. */
export const openVoucherSigner = vouchers.openVoucherSigner as DeepHex<typeof vouchers.openVoucherSigner, VoucherField>;

/** A Merkle tree of keys and values, whose root a holder stores as a token's data. */
export const buildDataTree = data.buildDataTree as (...args: Parameters<typeof data.buildDataTree>) => {
  readonly root: Hex;
  prove(key: data.Datum): AsHex<data.DataProof>;
};

/** The account that signed an Immutable X mint request. */
export const mintSignerOf = immutableX.mintSignerOf as (request: immutableX.SignedMint) => Hex;
