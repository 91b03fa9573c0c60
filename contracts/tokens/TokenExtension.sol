// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IAccessControl} from "@openzeppelin/contracts/access/IAccessControl.sol";
import {TOKEN_FROZEN, TOKEN_RETIRED, TOKEN_WAS_BURNED} from "../interfaces/IDynamicTraits.sol";

/// @title What every extension needs of a token, whatever its standard
/// @dev The hosts in this folder implement it for OpenZeppelin's ERC-721 and ERC-1155 and for ERC721A. Any other token
/// must implement the three abstract functions and keep two invariants:
/// - it calls `_beforeMint` before an id comes to exist;
/// - it calls `_afterBurn` when an id ceases to exist, before any call to another contract.
///
/// The extensions write no storage as they are constructed, so they work behind a proxy. `OwnedRoles` and the presets
/// do, and would have no owner there. This contract and those in traits/ keep their state in ERC-7201 namespaces.
/// The others use ordinary slots, which take less code, so an upgrade must keep their order.
abstract contract TokenExtension {
    /// @custom:storage-location erc7201:traitkit.storage.Tokens
    struct TokenStorage {
        // Four `TOKEN_*` bits an id, so 64 ids a word. A mark is never taken back.
        mapping(uint256 index => uint256) marks;
        // Every id from runStart up to, but not including, runEnd has been minted.
        uint256 runStart;
        uint256 runEnd;
    }

    bytes32 private constant TOKEN_STORAGE = 0x04d0445e81ccffd018384616ae3445d610adf4e2bb87a540351aed928ae8e600;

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

    function _mark(uint256 tokenId, uint256 marks) internal {
        _tokenStorage().marks[tokenId >> 6] |= marks << ((tokenId & 63) << 2);
    }

    function _marksOf(uint256 tokenId) internal view returns (uint256) {
        return (_tokenStorage().marks[tokenId >> 6] >> ((tokenId & 63) << 2)) & 15;
    }

    function _isFrozen(uint256 tokenId) internal view returns (bool) {
        return _marksOf(tokenId) & TOKEN_FROZEN != 0;
    }

    /// @dev Optional: remembers that the ids were minted, which lets a packed load skip a storage read for each.
    function _noteMinted(uint256 firstId, uint256 lastId) internal {
        TokenStorage storage $ = _tokenStorage();
        if (firstId != $.runEnd) $.runStart = firstId;
        // After the largest id this wraps to zero, which leaves the run empty.
        unchecked {
            $.runEnd = lastId + 1;
        }
    }

    /// @dev True only if every id in the range exists and none is frozen. False proves nothing.
    function _areUntouched(uint256 firstId, uint256 lastId) internal view returns (bool) {
        TokenStorage storage $ = _tokenStorage();
        if (firstId < $.runStart || lastId >= $.runEnd) return false;
        uint256 end = (lastId >> 6) + 1;
        for (uint256 index = firstId >> 6; index < end; ++index) {
            if ($.marks[index] != 0) return false;
        }
        return true;
    }

    function _tokenStorage() private pure returns (TokenStorage storage $) {
        assembly {
            $.slot := TOKEN_STORAGE
        }
    }
}
