// Trait keys and role ids, typed so that viem takes them. Apart from hex-results.ts, because a page bundles these.
import * as roles from "./chain/roles.js";
import type { Hex } from "./common/hex.js";
import type { Json } from "./common/json.js";
import * as documents from "./traits/document.js";
import * as traits from "./traits/trait.js";

/** Reads a trait document, and holds it to the rules of ERC-7496, which are stricter than its schema. */
export const parseDocument = documents.parseDocument as (json: Json) => documents.ParsedDocument;

/** The key of the trait that a document calls `name`: the name itself if it is 32 bytes of hex, else its hash. */
export const traitKey = traits.traitKey as (name: string) => Hex;

/** The ids of a collection's roles. */
export const ROLES = roles.ROLES as Readonly<Record<roles.RoleName, Hex>>;

/** The id of the role that writes one trait of every token. */
export const writerRoleOf = roles.writerRoleOf as (traitKey: string) => Hex;
