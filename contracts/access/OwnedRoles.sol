// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {Roles} from "./Roles.sol";

/// @title Roles with one admin, who is `owner()`
/// @dev Invariant: the owner holds the admin role, and nobody else does. It moves only with ownership, in two steps.
/// The other roles stay where they are when ownership moves.
abstract contract OwnedRoles is Ownable2Step, AccessControl {
    /// @notice The admin role cannot be granted, revoked or renounced. Transfer or renounce ownership instead.
    error AdminRoleFollowsOwnership();

    /// @param admin The first owner, who starts with every role.
    constructor(address admin) Ownable(admin) {
        _grantRole(Roles.MINTER, admin);
        _grantRole(Roles.TRAIT_WRITER, admin);
        _grantRole(Roles.METADATA, admin);
    }

    function _transferOwnership(address newOwner) internal virtual override {
        AccessControl._revokeRole(Roles.ADMIN, owner());
        super._transferOwnership(newOwner);
        if (newOwner != address(0)) AccessControl._grantRole(Roles.ADMIN, newOwner);
    }

    function _grantRole(bytes32 role, address account) internal virtual override returns (bool) {
        if (role == Roles.ADMIN) revert AdminRoleFollowsOwnership();
        return super._grantRole(role, account);
    }

    function _revokeRole(bytes32 role, address account) internal virtual override returns (bool) {
        if (role == Roles.ADMIN) revert AdminRoleFollowsOwnership();
        return super._revokeRole(role, account);
    }
}
