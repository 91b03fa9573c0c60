import { ZeroAddress } from "ethers";
import { ROLES, writerRoleOf } from "../../../src/chain/roles.js";
import { as, refuses, returns, word } from "../../support/evm.js";
import { KEY, type Preset } from "../../support/preset.js";

export function shouldBehaveLikeOwnedRoles(p: Preset): void {
  const rolesOf = (account: unknown) => Promise.all(Object.values(ROLES).map((role) => p.token.hasRole(role, account)));

  describe("roles", () => {
    it("starts its owner with every role", async () => {
      await returns(p.token.owner(), p.admin);
      await returns(rolesOf(p.admin), [true, true, true, true]);
    });

    it("hands the admin role over with ownership, in two steps, and no other role", async () => {
      await p.token.transferOwnership(p.other);
      await returns(Promise.all([p.token.owner(), rolesOf(p.other)]), [p.admin, [false, false, false, false]]);
      await as(p.token, p.other).acceptOwnership();
      await returns(Promise.all([p.token.owner(), rolesOf(p.other)]), [p.other, [true, false, false, false]]);
      await returns(rolesOf(p.admin), [false, true, true, true]);
    });

    it("keeps the admin role through a handover to the same owner", async () => {
      await p.token.transferOwnership(p.admin);
      await p.token.acceptOwnership();
      await returns(p.token.hasRole(ROLES.admin, p.admin), true);
    });

    it("has no admin and no pending owner once ownership is renounced", async () => {
      await p.token.transferOwnership(p.other);
      await p.token.renounceOwnership();
      for (const account of [p.admin, ZeroAddress]) await returns(p.token.hasRole(ROLES.admin, account), false);
      await refuses(as(p.token, p.other).acceptOwnership(), "OwnableUnauthorizedAccount", p.other);
    });

    it("moves the admin role in no other way", async () => {
      await refuses(p.token.grantRole(ROLES.admin, p.other), "AdminRoleFollowsOwnership");
      await refuses(p.token.revokeRole(ROLES.admin, p.admin), "AdminRoleFollowsOwnership");
      await refuses(p.token.renounceRole(ROLES.admin, p.admin), "AdminRoleFollowsOwnership");
    });

    it("confines the writer of one trait to that trait, until the role is revoked", async () => {
      const oracle = as(p.token, p.stranger);
      await p.token.grantRole(writerRoleOf(KEY.Level), p.stranger);
      await oracle.setTrait(1, KEY.Level, word(2));
      const both = oracle.setTraits(1, [KEY.Level, KEY.Luck], [word(3), word(3)]);
      await refuses(both, "TraitWriteDenied", p.stranger, KEY.Luck);
      await refuses(oracle.setTraitRangeUniform(KEY.Luck, 1, 2, word(3)), "TraitWriteDenied", p.stranger, KEY.Luck);
      await p.token.revokeRole(writerRoleOf(KEY.Level), p.stranger);
      await refuses(oracle.setTrait(1, KEY.Level, word(3)), "TraitWriteDenied", p.stranger, KEY.Level);
    });
  });
}
