// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IAccessControl} from "@openzeppelin/contracts/access/IAccessControl.sol";
import {TOKEN_RETIRED, TOKEN_WAS_BURNED} from "../interfaces/IDynamicTraits.sol";
import {TokenMarks} from "./TokenMarks.sol";

/// @title What every extension needs of a token, whatever its standard
/// @dev The hosts in this folder implement it for OpenZeppelin's ERC-721 and ERC-1155 and for ERC721A. Any other token
/// must implement the three abstract functions and keep two invariants:
/// - it calls `_beforeMint` before an id comes to exist;
/// - it calls `_afterBurn` when an id ceases to exist, before any call to another contract.
///
/// The extensions write no storage as they are constructed, so they work behind a proxy. `OwnedRoles` and the presets
/// do, and would have no owner there. This contract and those in traits/ keep their state in ERC-7201 namespaces.
/// The others use ordinary slots, which take less code, so an upgrade must keep their order.
abstract contract TokenExtension is TokenMarks {
    /// @notice No token has this id.
    error TokenDoesNotExist(uint256 tokenId);
    /// @notice This id was frozen or had a blueprint when it was burned, so it cannot be minted again.
    error TokenRetired(uint256 tokenId);

    /// @dev Whether the id exists now. Its cost must not depend on the id.
    function _tokenExists(uint256 tokenId) internal view virtual returns (bool);

    /// @dev Whether `account` holds all of an existing token. An approved operator does not.
    function _isHolder(uint256 tokenId, address account) internal view virtual returns (bool);

    /// @dev Whether `account` has one of the `Roles`.
    function _hasRole(bytes32 role, address account) internal view virtual returns (bool);

    /// @dev Extensions override this to forget what they keep for the token.
    function _afterBurn(uint256 tokenId) internal virtual {
        _mark(tokenId, TOKEN_WAS_BURNED);
    }

    function _beforeMint(uint256 tokenId) internal view {
        if (_marksOf(tokenId) & TOKEN_RETIRED != 0) revert TokenRetired(tokenId);
    }

    function _requireRole(bytes32 role) internal view {
        if (!_hasRole(role, msg.sender)) revert IAccessControl.AccessControlUnauthorizedAccount(msg.sender, role);
    }

    function _requireToken(uint256 tokenId) internal view {
        if (!_tokenExists(tokenId)) revert TokenDoesNotExist(tokenId);
    }
}
