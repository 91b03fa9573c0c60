// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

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
    /// that of the writer of all traits too. A token in any load has then had its first values in every group. One in
    /// none can get them later, from `loadTraits`.
    function mintLots(Lot[] calldata lots, TraitLoad[] calldata loads) external virtual {
        _requireMinterRole();
        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            (uint256 firstId, uint256 lastId) = (lot.firstId, lot.lastId);
            if (lastId < firstId) revert InvalidRange();
            _mintRange(lot.to, firstId, lastId, lot.amount);
            _noteMinted(firstId, lastId);
        }
        if (loads.length != 0) loadTraits(loads);
        _sealLoaded(loads);
        _onLotsMinted(lots);

        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            _afterMinting(lot.to, lot.firstId, lot.lastId, lot.amount);
        }
        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            _notifyReceiverOfRange(lot.to, lot.firstId, lot.lastId, lot.amount);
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
        _requireMinterRole();
        _mintRange(to, tokenId, tokenId, amount);
        _initTraits(tokenId, traitKeys, values);
        _concludeMint(to, tokenId, tokenId, amount);
    }

    /// @dev For `TraitDeck`, which announces the rows of all lots together.
    function _onLotsMinted(Lot[] calldata lots) internal virtual {}

    function _afterBurn(uint256 tokenId) internal virtual override(TokenExtension, TraitStore) {
        super._afterBurn(tokenId);
    }

    /// @dev The loads of several groups usually follow each other with one range, which is then sealed once.
    function _sealLoaded(TraitLoad[] calldata loads) private {
        (uint256 firstId, uint256 lastId) = (1, 0);
        for (uint256 i; i < loads.length; ++i) {
            TraitLoad calldata load = loads[i];
            if (load.firstId == firstId && load.lastId == lastId) continue;
            (firstId, lastId) = (load.firstId, load.lastId);
            _sealRecords(firstId, lastId);
        }
    }
}
