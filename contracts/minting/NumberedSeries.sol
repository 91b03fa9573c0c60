// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {Roles} from "../access/Roles.sol";
import {MintHooks} from "../tokens/MintHooks.sol";

/// @title Numbered series of unique items
/// @dev Series are numbered from 0 and their items from 1. The ids are hashes, so no two share a storage word.
/// Do not mint the ids of a future series in another way: while one of them exists, no further series can be minted.
abstract contract NumberedSeries is MintHooks {
    uint256 private _seriesCount;

    /// @notice A new series was minted.
    event CollectionMinted(uint256 indexed collection, uint256 itemsCount);

    /// @notice Mints the next series, one copy of each item. Needs the minter role.
    /// @return collection The number of the series.
    function mintCollection(address beneficiary, uint256 itemsCount) external virtual returns (uint256 collection) {
        _requireRole(Roles.MINTER);
        if (itemsCount == 0) revert InvalidMintAmount(0);
        collection = _seriesCount++;
        emit CollectionMinted(collection, itemsCount);
        for (uint256 num = 1; num <= itemsCount; ++num) {
            uint256 tokenId = getId(collection, num);
            _mintRange(beneficiary, tokenId, tokenId, 1);
            _notifyReceiver(beneficiary, tokenId, 1);
        }
    }

    /// @notice The id of item `num` in a series.
    function getId(uint256 collection, uint256 num) public pure returns (uint256) {
        return uint256(Hashes.efficientKeccak256(bytes32(collection), bytes32(num)));
    }
}
