// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {TOKEN_RETIRED} from "../interfaces/IDynamicTraits.sol";
import {MintHooks} from "../tokens/MintHooks.sol";

/// @title Numbered series of unique items
/// @dev Series are numbered from 0 and their items from 1. The ids are hashes, so no two share a storage word.
/// A series with an id that was taken in another way is passed over.
abstract contract NumberedSeries is MintHooks {
    uint256 private _seriesCount;

    /// @notice A new series was minted.
    event CollectionMinted(uint256 indexed collection, uint256 itemsCount);

    /// @notice Mints the next free series, one copy of each item. Needs the minter role.
    /// @return collection The number of the series.
    function mintCollection(address beneficiary, uint256 itemsCount) external virtual returns (uint256 collection) {
        _requireMinterRole();
        if (itemsCount == 0) revert InvalidMintAmount(0);
        for (collection = _seriesCount; !_isSeriesFree(collection, itemsCount);) ++collection;
        _seriesCount = collection + 1;
        emit CollectionMinted(collection, itemsCount);
        for (uint256 num = 1; num <= itemsCount; ++num) {
            uint256 tokenId = getId(collection, num);
            _mintRange(beneficiary, tokenId, tokenId, 1);
            _concludeMint(beneficiary, tokenId, tokenId, 1);
        }
    }

    /// @notice The id of item `num` in a series.
    function getId(uint256 collection, uint256 num) public pure returns (uint256) {
        return uint256(Hashes.efficientKeccak256(bytes32(collection), bytes32(num)));
    }

    function _isSeriesFree(uint256 collection, uint256 itemsCount) private view returns (bool) {
        for (uint256 num = 1; num <= itemsCount; ++num) {
            uint256 tokenId = getId(collection, num);
            if (_tokenExists(tokenId) || _marksOf(tokenId) & TOKEN_RETIRED != 0) return false;
        }
        return true;
    }
}
