// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Records} from "./Records.sol";
import {Trait} from "./Trait.sol";

/// @title Where the tokens' values are stored
/// @dev For `TraitStore`, which states the invariants, and `WordLoader`. Nothing else may write through these.
abstract contract RecordTable {
    struct Word {
        uint256 bits;
    }

    /// @custom:storage-location erc7201:traitkit.storage.TraitStore
    struct StoreStorage {
        mapping(uint256 group => mapping(uint256 index => Word)) words;
        mapping(uint256 traitIndex => mapping(uint256 tokenId => bytes32)) wideValues;
        // Changes since the mint, counted while the trait has a limit: 16 bits a trait, so 16 traits a word.
        mapping(uint256 tokenId => mapping(uint256 index => uint256)) changes;
        // One bit a token, so 256 tokens a word: the record is open, and has not had its first values.
        mapping(uint256 group => mapping(uint256 index => Word)) awaitsLoad;
    }

    bytes32 private constant STORE_STORAGE = 0xb1362eafab52eb616bd5aad7c0697804365968664e1949e3c6ec3a7137993400;

    function _flipAwaitsLoad(uint256 group, uint256 tokenId) internal {
        _awaitingWord(group, tokenId).bits ^= 1 << (tokenId & 255);
    }

    function _endWaiting(uint256 group, uint256 tokenId, uint256 lastId) internal {
        for (; ; ++tokenId) {
            // The bitmap is laid out like records of one bit.
            (, uint256 lanes, uint256 endId) = Records.locateRun(1, tokenId, lastId);
            Word storage waiting = _awaitingWord(group, tokenId);
            if (waiting.bits & lanes != 0) waiting.bits &= ~lanes;
            if ((tokenId = endId) == lastId) return;
        }
    }

    /// @dev For an open record: whether it can still take a packed load.
    function _awaitsLoad(uint256 group, uint256 tokenId) internal view returns (bool) {
        return (_awaitingWord(group, tokenId).bits >> (tokenId & 255)) & 1 != 0;
    }

    /// @dev The word that holds a token's record, the record's lane in it, and its open bit.
    function _recordOf(
        uint256 group,
        uint256 recordBits,
        uint256 tokenId
    ) internal view returns (Word storage stored, uint256 lane, uint256 open) {
        uint256 index;
        (index, lane) = Records.locate(recordBits, tokenId);
        return (_wordAt(group, index), lane, Records.openBits(recordBits, lane));
    }

    function _wordAt(uint256 group, uint256 index) internal view returns (Word storage) {
        return _values().words[group][index];
    }

    function _wideValuesOf(Trait trait) internal view returns (mapping(uint256 => bytes32) storage) {
        return _values().wideValues[trait.index()];
    }

    function _changesOf(uint256 tokenId) internal view returns (mapping(uint256 => uint256) storage) {
        return _values().changes[tokenId];
    }

    function _awaitingWord(uint256 group, uint256 tokenId) private view returns (Word storage) {
        return _values().awaitsLoad[group][tokenId >> 8];
    }

    function _values() private pure returns (StoreStorage storage $) {
        assembly {
            $.slot := STORE_STORAGE
        }
    }
}
