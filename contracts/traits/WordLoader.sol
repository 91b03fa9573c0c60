// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Limits} from "./Limits.sol";
import {Records} from "./Records.sol";
import {RecordTable} from "./RecordTable.sol";
import {TraitTable} from "./TraitTable.sol";

/// @title The part of a packed load that works on whole words
/// @dev A part of `TraitRegistrar`. It knows nothing of tokens: `TraitStore` checks that they exist, and stores wide values.
abstract contract WordLoader is TraitTable, RecordTable {
    using Records for uint256;

    /// @notice As in `TraitStore`.
    error InvalidTraitLoad(uint256 group, uint256 tokenId);
    /// @notice As in `TraitStore`.
    error TraitsAlreadyLoaded(uint256 group, uint256 tokenId);

    /// @notice Checks a `TraitLoad`'s words, stores their narrow cells, and opens their records.
    function loadWords(uint256 group, uint256 tokenId, uint256 lastId, uint256[] calldata words) external {
        Limits memory limits = _limitsOf(group);
        if (limits.recordBits == 0 || tokenId > lastId) revert InvalidTraitLoad(group, tokenId);
        unchecked {
            for (uint256 i; i < words.length; ++i) {
                (uint256 index, uint256 lanes, uint256 endId) = Records.locateRun(limits.recordBits, tokenId, lastId);
                uint256 word = words[i];
                if (!limits.allow(word, lanes)) break;

                // A wide trait's cell is set together with its value.
                word &= ~(limits.wideCells * lanes);
                lanes = Records.openBits(limits.recordBits, lanes);
                Word storage stored = _wordAt(group, index);
                if (stored.bits & lanes != 0) word = _lessWrittenCells(word, group, tokenId, endId);
                stored.bits |= word | lanes;

                if (endId == lastId) {
                    if (i + 1 == words.length) return;
                    break;
                }
                tokenId = endId + 1;
            }
        }
        revert InvalidTraitLoad(group, tokenId);
    }

    /// @notice Opens a range's records in every group, and ends their wait for first values.
    function sealRecords(uint256 firstId, uint256 lastId) external {
        for (uint256 group; group < _traitTable().groupCount; ++group) {
            (, , uint256 recordBits) = _groupAt(group);
            for (uint256 tokenId = firstId; ; ++tokenId) {
                (uint256 index, uint256 lanes, uint256 endId) = Records.locateRun(recordBits, tokenId, lastId);
                _wordAt(group, index).bits |= Records.openBits(recordBits, lanes);
                if ((tokenId = endId) == lastId) break;
            }
            _endWaiting(group, firstId, lastId);
        }
    }

    /// @dev All zero past the last group.
    function _limitsOf(uint256 group) internal view returns (Limits memory limits) {
        (uint256 start, uint256 end, uint256 recordBits) = _groupAt(group);
        limits.recordBits = recordBits;
        for (uint256 i = start; i < end; ++i) limits.add(_traitAt(i));
    }

    /// @dev Takes what is set already out of a word, for records that were written before their first values.
    function _lessWrittenCells(uint256 word, uint256 group, uint256 firstId, uint256 lastId) private returns (uint256) {
        (uint256 start, uint256 end, uint256 recordBits) = _groupAt(group);
        for (uint256 tokenId = firstId; ; ++tokenId) {
            (Word storage stored, uint256 lane, uint256 open) = _recordOf(group, recordBits, tokenId);
            if (stored.bits & open != 0) {
                if (!_awaitsLoad(group, tokenId)) revert TraitsAlreadyLoaded(group, firstId);
                _flipAwaitsLoad(group, tokenId);
                for (uint256 i = start; i < end; ++i) word = word.withoutSetCell(stored.bits, _traitAt(i), lane);
            }
            if (tokenId == lastId) break;
        }
        return word;
    }
}
