// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {MintHooks} from "../tokens/MintHooks.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {BulkTraits} from "../traits/BulkTraits.sol";
import {TraitStore} from "../traits/TraitStore.sol";
import {TraitLoad} from "../traits/TraitTypes.sol";

/// @notice `amount` of each of the ids `firstId` to `lastId`, for one holder. The amount of an ERC-721 is 1.
struct Lot {
    address to;
    uint256 firstId;
    uint256 lastId;
    uint256 amount;
}

/// @title Mints tokens together with their first traits
/// @dev Receivers are called last, so a hook sees finished tokens and has nothing to get in before.
abstract contract TraitMinting is MintHooks, BulkTraits {
    /// @notice Mints new ids to many holders, and loads their traits. Needs the minter role, and with any loads
    /// that of the writer of all traits too.
    function mintLots(Lot[] calldata lots, TraitLoad[] calldata loads) external virtual {
        _requireRole(Roles.MINTER);
        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            (uint256 firstId, uint256 lastId) = (lot.firstId, lot.lastId);
            if (lastId < firstId) revert InvalidRange();
            _mintRange(lot.to, firstId, lastId, lot.amount);
            _noteMinted(firstId, lastId);
        }
        if (loads.length != 0) loadTraits(loads);

        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            address to = lot.to;
            if (to.code.length == 0) continue;
            for (uint256 tokenId = lot.firstId; ; ++tokenId) {
                _notifyReceiver(to, tokenId, lot.amount);
                if (tokenId == lot.lastId) break;
            }
        }
    }

    /// @notice Mints one new id with its first traits, fixed ones too. Needs the minter role.
    function mintWithTraits(
        address to,
        uint256 tokenId,
        uint256 amount,
        bytes32[] memory traitKeys,
        bytes32[] memory values
    ) external virtual {
        _requireRole(Roles.MINTER);
        _mintRange(to, tokenId, tokenId, amount);
        _initTraits(tokenId, traitKeys, values);
        _notifyReceiver(to, tokenId, amount);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TokenExtension, TraitStore) {
        super._afterBurn(tokenId);
    }
}
