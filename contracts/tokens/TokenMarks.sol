// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {TOKEN_FROZEN} from "../interfaces/IDynamicTraits.sol";

/// @title What has happened to each id: whether it was burned, frozen or retired
abstract contract TokenMarks {
    /// @custom:storage-location erc7201:traitkit.storage.Tokens
    struct TokenStorage {
        // Four `TOKEN_*` bits an id, so 64 ids a word. A mark is never taken back.
        // `TOKEN_EXISTS` marks an item that outlives its copies.
        mapping(uint256 index => uint256) marks;
        // Every id from runStart up to, but not including, runEnd has been minted.
        uint256 runStart;
        uint256 runEnd;
    }

    bytes32 private constant TOKEN_STORAGE = 0x04d0445e81ccffd018384616ae3445d610adf4e2bb87a540351aed928ae8e600;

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

    /// @dev For an id with no mark: an id up to `lastId` such that none between them has one.
    function _endOfUnmarked(uint256 tokenId, uint256 lastId) internal view returns (uint256) {
        if (_tokenStorage().marks[tokenId >> 6] != 0) return tokenId;
        return lastId < (tokenId | 63) ? lastId : tokenId | 63;
    }

    function _tokenStorage() private pure returns (TokenStorage storage $) {
        assembly {
            $.slot := TOKEN_STORAGE
        }
    }
}
