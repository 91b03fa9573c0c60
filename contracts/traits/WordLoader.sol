// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {DeckPage, DeckPages} from "../deck/DeckPage.sol";
import {DeckTable} from "../deck/DeckTable.sol";
import {TokenMarks} from "../tokens/TokenMarks.sol";
import {Limits} from "./Limits.sol";
import {Records} from "./Records.sol";
import {RecordTable} from "./RecordTable.sol";
import {TraitTable} from "./TraitTable.sol";

/// @title The part of a packed load that works on whole words
/// @dev A part of `TraitRegistrar`. It knows nothing of tokens: `TraitStore` checks that they exist, and stores wide values.
abstract contract WordLoader is TokenMarks, TraitTable, DeckTable, RecordTable {
    using Records for uint256;

    /// @notice As in `TraitStore`.
    error InvalidTraitLoad(uint256 group, uint256 tokenId);
    /// @notice As in `TraitStore`.
    error TraitsAlreadyLoaded(uint256 group, uint256 tokenId);

    /// @notice Checks a `TraitLoad`'s words, stores their narrow cells, and opens their records.
    function loadWords(uint256 group, uint256 firstId, uint256 lastId, uint256[] calldata words) external {
        _requireDeckRevealed();
        if (group < _deckTable().sealedGroups) revert TraitsAlreadyLoaded(group, firstId);
        _storeWords(group, firstId, lastId, words);
        if (!_hasRowsIn(group, firstId, lastId)) return;
        for (uint256 tokenId = firstId; ; ++tokenId) {
            if (_hasRow(group, tokenId)) revert TraitsAlreadyLoaded(group, tokenId);
            if (tokenId == lastId) return;
        }
    }

    /// @notice Opens a range's records in every group, but for those with a row, and ends their wait for first values.
    function sealRecords(uint256 firstId, uint256 lastId) public {
        for (uint256 group; group < _traitTable().groupCount; ++group) {
            if (_hasRowsIn(group, firstId, lastId)) {
                for (uint256 tokenId = firstId; ; ++tokenId) {
                    (bool hasRows, uint256 endId) = _runOfRows(group, tokenId, lastId);
                    if (!hasRows) _openRecords(group, tokenId, endId);
                    if ((tokenId = endId) == lastId) break;
                }
            } else {
                _openRecords(group, firstId, lastId);
            }
            _endWaiting(group, firstId, lastId);
        }
    }

    function _hasDeck(uint256 group) internal view returns (bool) {
        return _traitTable().groups[group].hasDeck();
    }

    /// @dev Whether any id of a range has a row in the group. An id that is minted again by itself has none.
    function _hasRowsIn(uint256 group, uint256 firstId, uint256 lastId) internal view returns (bool overlaps) {
        if (!_hasDeck(group)) return false;
        if (firstId == lastId) return _hasRow(group, firstId);
        (, , uint256 recordBits) = _groupAt(group);
        (uint256 index, uint256 start, uint256 size) = DeckPages.locate(recordBits, firstId);
        (uint256 lastIndex, uint256 end, ) = DeckPages.locate(recordBits, lastId);
        for (; !overlaps && index <= lastIndex; (index, start) = (index + 1, 0)) {
            (overlaps, ) = _searchBlock(group, index, start, index == lastIndex ? end : size - 1);
        }
    }

    /// @dev Some ids from `tokenId` on that all have a row in the group, or else just that id.
    function _runOfRows(uint256 group, uint256 tokenId, uint256 lastId) internal view returns (bool, uint256 endId) {
        (, , uint256 recordBits) = _groupAt(group);
        (DeckPage page, uint256 place) = _deckPageWith(group, recordBits, tokenId);
        if (!page.exists() || _marksOf(tokenId) != 0) return (false, tokenId);
        endId = Math.min(lastId, tokenId + (page.start() + page.count() - 1 - place));
        return (true, _endOfUnmarked(tokenId, endId));
    }

    /// @return overlaps Whether a page of the block holds any place from `start` to `end`.
    /// @return order If none does, how many pages the block has.
    function _searchBlock(
        uint256 group,
        uint256 index,
        uint256 start,
        uint256 end
    ) internal view returns (bool overlaps, uint256 order) {
        for (; ; ++order) {
            DeckPage page = _deckTable().pages[group][index][order];
            if (!page.exists()) return (false, order);
            if (page.start() <= end && start < page.start() + page.count()) return (true, order);
        }
    }

    /// @dev All zero past the last group.
    function _limitsOf(uint256 group) internal view returns (Limits memory limits) {
        (uint256 start, uint256 end, uint256 recordBits) = _groupAt(group);
        limits.recordBits = recordBits;
        for (uint256 i = start; i < end; ++i) limits.add(_traitAt(i));
    }

    function _openRecords(uint256 group, uint256 tokenId, uint256 lastId) private {
        (, , uint256 recordBits) = _groupAt(group);
        for (; ; ++tokenId) {
            (uint256 index, uint256 lanes, uint256 endId) = Records.locateRun(recordBits, tokenId, lastId);
            _wordAt(group, index).bits |= Records.openBits(recordBits, lanes);
            if ((tokenId = endId) == lastId) return;
        }
    }

    function _storeWords(uint256 group, uint256 tokenId, uint256 lastId, uint256[] calldata words) private {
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

    /// @dev Whether the id has a row in the group, and has not been burned or frozen, which ends its use of that row.
    function _hasRow(uint256 group, uint256 tokenId) private view returns (bool) {
        (, , uint256 recordBits) = _groupAt(group);
        (DeckPage page, ) = _deckPageWith(group, recordBits, tokenId);
        return page.exists() && _marksOf(tokenId) == 0;
    }

    /// @dev Takes what is set already out of a word, for records that were written before their first values.
    function _lessWrittenCells(uint256 word, uint256 group, uint256 firstId, uint256 lastId) private returns (uint256) {
        (, , uint256 recordBits) = _groupAt(group);
        for (uint256 tokenId = firstId; ; ++tokenId) {
            (Word storage stored, uint256 lane, uint256 open) = _recordOf(group, recordBits, tokenId);
            if (stored.bits & open != 0) {
                if (!_awaitsLoad(group, tokenId)) revert TraitsAlreadyLoaded(group, firstId);
                _flipAwaitsLoad(group, tokenId);
                word = _lessSetCells(word, stored.bits, group, lane);
            }
            if (tokenId == lastId) break;
        }
        return word;
    }

    function _lessSetCells(uint256 word, uint256 stored, uint256 group, uint256 lane) private view returns (uint256) {
        (uint256 start, uint256 end, ) = _groupAt(group);
        for (uint256 i = start; i < end; ++i) word = word.withoutSetCell(stored, _traitAt(i), lane);
        return word;
    }
}
