import { concat, encodeBytes32String, keccak256, ZeroHash } from "ethers";
import type { DynamicCollection } from "../bindings/index.js";
import { TraitkitError } from "../common/errors.js";

/** The ids of a collection's roles. Mirrors contracts/access/Roles.sol. */
export const ROLES = {
  admin: ZeroHash,
  minter: encodeBytes32String("MINTER_ROLE"),
  writer: encodeBytes32String("TRAIT_WRITER_ROLE"),
  metadata: encodeBytes32String("METADATA_ROLE"),
} as const;
export type RoleName = keyof typeof ROLES;

/** The id of the role that writes one trait of every token. */
export function writerRoleOf(traitKey: string): string {
  return keccak256(concat([ROLES.writer, traitKey]));
}

/** Fails unless the account has the role. `purpose` completes "which it needs to ...". */
export async function requireRole(
  contract: DynamicCollection,
  account: string,
  role: RoleName,
  purpose: string,
): Promise<void> {
  if (await contract.hasRole(ROLES[role], account)) return;
  const remedy = role === "admin" ? "Send from the owner's account" : 'The owner can grant it with "nft roles"';
  throw new TraitkitError(
    `${account} lacks the ${role} role, which it needs to ${purpose}. ${remedy}. Nothing was sent.`,
  );
}
