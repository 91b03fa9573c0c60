// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {DeckPage} from "../deck/DeckPage.sol";
import {TOKEN_FROZEN, TOKEN_RETIRED, TOKEN_WAS_BURNED} from "../interfaces/IDynamicTraits.sol";
import {Records} from "./Records.sol";
import {RecordTable} from "./RecordTable.sol";
import {Trait} from "./Trait.sol";
import {TraitRegistry} from "./TraitRegistry.sol";
import {TraitLoad} from "./TraitTypes.sol";
import {WordLoader} from "./WordLoader.sol";

/// @title The tokens' values
/// @dev With `WordLoader`, the only contract that writes them. It checks values and mutability; its callers check permission and emit.
///
/// Invariants:
/// - A record is open only while its token exists and is not frozen. A write to an open record therefore needs no
///   other storage read to know that, which is what makes writes cheap.
/// - A record that is not open is all zero, unless its token is frozen.
/// - A record takes first values once: from its mint, if that gives the token any, or else from one packed load. No
///   other write ends that chance. One that opens a record before then notes it in `awaitsLoad`.
/// - A token with a row in the deck has had its first values. It shows that row while its record is not open. The row
///   is copied to the record by the token's first write in the group, or by its freeze, and a burn ends its use.
/// - A wide value counts only while its cell is set.
abstract contract TraitStore is TraitRegistry, RecordTable {
    using Records for uint256;

    /// @notice The token is frozen for good.
    error TokenIsFrozen(uint256 tokenId);
    /// @notice The trait is fixed, or this token has used up its changes.
    error NoChangesLeft(uint256 tokenId, bytes32 traitKey);
    /// @notice The load does not fit its group and range, or its word for `tokenId` holds a value that is not allowed.
    error InvalidTraitLoad(uint256 group, uint256 tokenId);
    /// @notice A token in the same word as `tokenId` has had its first values in this group.
    error TraitsAlreadyLoaded(uint256 group, uint256 tokenId);

    /// @dev Stores one value. Storing the value that is there already changes nothing and always succeeds.
    /// @param isFirst The token is being minted, so this is not a change and a fixed trait takes it.
    function _store(Trait trait, uint256 tokenId, bytes32 value, bool isFirst) internal {
        uint256 cell = _cellFor(trait, value);
        (Word storage stored, uint256 lane, uint256 open) = _recordOf(trait.group(), trait.recordBits(), tokenId);
        uint256 word = stored.bits;
        if (word & open == 0) word |= _dealtRecord(trait, tokenId, lane);
        uint256 next = word.withCell(trait, lane, cell);
        // A cell does not tell a wide value, nor a zero that a load has stored where zero clears.
        if (SafeCast.toUint(next == word) | SafeCast.toUint(cell == 0) != 0) {
            (bytes32 present, , ) = _read(trait, tokenId);
            if (present == value) return _requireToken(tokenId);
        }

        if (word & open == 0) {
            _requireWritable(tokenId);
            _requireDeckRevealed();
            if (!isFirst) _flipAwaitsLoad(trait.group(), tokenId);
        }
        if (!isFirst) _beforeTraitWrite(trait, tokenId, value);
        else if (_dealtRecord(trait, tokenId, 1) != 0) revert TraitsAlreadyLoaded(trait.group(), tokenId);
        if (!trait.isDynamic()) _spendChange(trait, tokenId, isFirst);
        stored.bits = next | open;
        // A wide value's cell is 1, and that test is the cheaper.
        if (cell == 1) _storeIfWide(trait, tokenId, value);
    }

    /// @dev Stores one value for every token in a range that exists and is not frozen.
    /// @return skipped Whether there was any other.
    function _fill(Trait trait, uint256 firstId, uint256 lastId, bytes32 value) internal returns (bool skipped) {
        uint256 cell = _cellFor(trait, value);
        bool byWord = trait.isDynamic() && !trait.isWide();
        unchecked {
            for (uint256 tokenId = firstId; ; ++tokenId) {
                bool filled;
                if (byWord) (filled, tokenId) = _fillWord(trait, tokenId, lastId, cell, value);
                if (!filled) {
                    if (_isWritable(tokenId)) _store(trait, tokenId, value, false);
                    else skipped = true;
                }
                if (tokenId == lastId) return skipped;
            }
        }
    }

    /// @dev Stores whole words of first values, checking all cells of a word at once. It passes over burned tokens, and
    /// over values that were written before it, so that no holder can make it fail.
    /// @return start The index of the group's first trait.
    /// @return end The index after its last.
    function _load(TraitLoad calldata load) internal returns (uint256 start, uint256 end) {
        (uint256 group, uint256 firstId, uint256 lastId) = (load.group, load.firstId, load.lastId);
        _callRegistrar(abi.encodeCall(WordLoader.loadWords, (group, firstId, lastId, load.words)));
        _keepToLiveTokens(firstId, lastId);
        (start, end, ) = _groupAt(group);

        uint256 used;
        for (uint256 i = start; i < end; ++i) {
            Trait trait = _traitAt(i);
            if (trait.isWide()) used = _loadWideValues(load, trait, used);
        }
        if (used != load.wideValues.length) revert InvalidTraitLoad(group, lastId);
    }

    /// @dev Ends a mint's first values: what it left unset in any group, no load can give later.
    function _sealRecords(uint256 firstId, uint256 lastId) internal {
        _callRegistrar(abi.encodeCall(WordLoader.sealRecords, (firstId, lastId)));
        _keepToLiveTokens(firstId, lastId);
    }

    /// @dev The token must exist.
    function _freezeToken(uint256 tokenId) internal virtual {
        _requireDeckRevealed();
        _closeRecords(tokenId, false);
        _mark(tokenId, TOKEN_FROZEN);
    }

    function _afterBurn(uint256 tokenId) internal virtual override {
        super._afterBurn(tokenId);
        // Minting a frozen id again would be a way to change its JSON.
        if (_isFrozenForGood(tokenId)) _mark(tokenId, TOKEN_RETIRED);
        _closeRecords(tokenId, true);
        for (uint256 i; i << 4 < _traitCount(); ++i) delete _changesOf(tokenId)[i];
    }

    /// @dev Override this to add a rule: revert to refuse the change. Every setter passes through here for each value
    /// that it changes, after the document's checks of the value. `_keyOf(trait)` is the trait's key, and
    /// `getTraitValue` still gives the old value. It is a view, so that no rule can disturb the write around it.
    function _beforeTraitWrite(Trait trait, uint256 tokenId, bytes32 value) internal view virtual {}

    /// @dev Does not check that the token exists; one that does not has no values. A row counts as an open record.
    function _read(Trait trait, uint256 tokenId) internal view returns (bytes32 value, bool isSet, bool isOpen) {
        uint256 word;
        if (trait.isFixedInDeck()) word = _dealtRecord(trait, tokenId, 1);
        uint256 lane = 1;
        isOpen = true;
        if (word == 0) {
            Word storage stored;
            uint256 open;
            (stored, lane, open) = _recordOf(trait.group(), trait.recordBits(), tokenId);
            word = stored.bits;
            if (word & open == 0) {
                word |= _dealtRecord(trait, tokenId, lane);
                isOpen = word & open != 0;
            }
        }
        uint256 cell = word.cellOf(trait, lane);
        value = _valueOfCell(trait, tokenId, cell);
        return (value, value != 0 || (cell != 0 && !trait.zeroClears()), isOpen);
    }

    function _valueOfCell(Trait trait, uint256 tokenId, uint256 cell) internal view returns (bytes32) {
        if (cell == 0) return 0;
        unchecked {
            if (trait.isRange()) return bytes32(trait.min() + cell - 1);
        }
        return trait.isWide() ? _wideValuesOf(trait)[tokenId] : _valueIn(trait, cell);
    }

    /// @dev The token's row for the trait's group, as an open record in `lane`. Zero if it has none, or none yet.
    function _dealtRecord(Trait trait, uint256 tokenId, uint256 lane) internal view returns (uint256) {
        if (!trait.hasDeck() || _marksOf(tokenId) != 0 || !_tokenExists(tokenId)) return 0;
        if (trait.isShuffled()) {
            bool isKnown;
            (isKnown, tokenId) = _deckTable().shuffle.rowOf(tokenId);
            if (!isKnown) return 0;
        }
        uint256 recordBits = trait.recordBits();
        (DeckPage page, uint256 place) = _deckPageWith(trait.group(), recordBits, tokenId);
        if (!page.exists()) return 0;
        unchecked {
            return (page.rowAt(recordBits, place) | Records.openBits(recordBits, 1)) * lane;
        }
    }

    function _changesMade(Trait trait, uint256 tokenId) internal view returns (uint256) {
        return uint16(_changesOf(tokenId)[trait.index() >> 4] >> ((trait.index() & 15) << 4));
    }

    /// @dev By itself or with the collection.
    function _isFrozenForGood(uint256 tokenId) internal view returns (bool) {
        return _isFrozen(tokenId) || _isCollectionFrozen();
    }

    function _isWritable(uint256 tokenId) internal view returns (bool) {
        return _tokenExists(tokenId) && !_isFrozen(tokenId);
    }

    /// @dev Stores a cell for the ids from `firstId` on that share its word, if all their records are open.
    /// @return filled Whether they were.
    /// @return reached The last id that was written, or else `firstId`.
    function _fillWord(
        Trait trait,
        uint256 firstId,
        uint256 lastId,
        uint256 cell,
        bytes32 value
    ) private returns (bool filled, uint256 reached) {
        uint256 lanes;
        Word storage stored;
        {
            uint256 index;
            (index, lanes, reached) = Records.locateRun(trait.recordBits(), firstId, lastId);
            stored = _wordAt(trait.group(), index);
        }
        uint256 word = stored.bits;
        if (Records.openBits(trait.recordBits(), lanes) & ~word != 0) return (false, firstId);
        uint256 next = word.withCell(trait, lanes, cell);
        _beforeEachWrite(trait, firstId, reached, word ^ next, value);
        stored.bits = next;
        return (true, reached);
    }

    /// @param changed The bits in which the tokens' word is about to change.
    function _beforeEachWrite(
        Trait trait,
        uint256 firstId,
        uint256 lastId,
        uint256 changed,
        bytes32 value
    ) private view {
        unchecked {
            for (uint256 left = lastId - firstId + 1; left != 0; --left) {
                uint256 tokenId = lastId - left + 1;
                (, uint256 lane) = Records.locate(trait.recordBits(), tokenId);
                if (changed.cellOf(trait, lane) != 0) _beforeTraitWrite(trait, tokenId, value);
            }
        }
    }

    function _storeIfWide(Trait trait, uint256 tokenId, bytes32 value) private {
        if (trait.isWide()) _wideValuesOf(trait)[tokenId] = value;
    }

    function _spendChange(Trait trait, uint256 tokenId, bool isFirst) private {
        if (trait.isFrozen()) revert TraitIsFrozen(_keyOf(trait));
        if (isFirst) return;
        if (_changesMade(trait, tokenId) >= trait.changeLimit()) revert NoChangesLeft(tokenId, _keyOf(trait));
        unchecked {
            // The count is below the limit, so it cannot run into the next trait's.
            _changesOf(tokenId)[trait.index() >> 4] += 1 << ((trait.index() & 15) << 4);
        }
    }

    function _loadWideValues(TraitLoad calldata load, Trait trait, uint256 used) private returns (uint256) {
        (uint256[] calldata words, bytes32[] calldata values) = (load.words, load.wideValues);
        (uint256 firstIndex, ) = Records.locate(trait.recordBits(), load.firstId);
        unchecked {
            for (uint256 tokenId = load.firstId; ; ++tokenId) {
                (uint256 index, uint256 lane) = Records.locate(trait.recordBits(), tokenId);
                if (words[index - firstIndex].cellOf(trait, lane) != 0) {
                    if (used == values.length) revert InvalidTraitLoad(load.group, tokenId);
                    _fillIfUnset(trait, tokenId, values[used++]);
                }
                if (tokenId == load.lastId) break;
            }
        }
        return used;
    }

    function _fillIfUnset(Trait trait, uint256 tokenId, bytes32 value) private {
        (, bool isSet, bool isOpen) = _read(trait, tokenId);
        if (isOpen && !isSet) _store(trait, tokenId, value, true);
    }

    /// @dev Restores the invariants after a range's records were opened by the word: it erases those of burned tokens,
    /// and reverts for any other token that is missing or frozen.
    function _keepToLiveTokens(uint256 firstId, uint256 lastId) private {
        if (firstId != lastId && _areUntouched(firstId, lastId)) return;
        for (uint256 tokenId = firstId; ; ++tokenId) {
            if (!_tokenExists(tokenId) && _marksOf(tokenId) & TOKEN_WAS_BURNED != 0) _closeRecords(tokenId, true);
            else _requireWritable(tokenId);
            if (tokenId == lastId) return;
        }
    }

    function _closeRecords(uint256 tokenId, bool erase) private {
        for (uint256 group; ; ++group) {
            (uint256 start, , uint256 recordBits) = _groupAt(group);
            if (recordBits == 0) return;
            (Word storage stored, uint256 lane, uint256 open) = _recordOf(group, recordBits, tokenId);
            uint256 word = stored.bits;
            if (erase) word &= ~Records.cellBits(recordBits, lane);
            else if (word & open == 0) word |= _dealtRecord(_traitAt(start), tokenId, lane);
            stored.bits = word & ~open;
            if (_awaitsLoad(group, tokenId)) _flipAwaitsLoad(group, tokenId);
        }
    }

    function _requireWritable(uint256 tokenId) private view {
        _requireToken(tokenId);
        if (_isFrozen(tokenId)) revert TokenIsFrozen(tokenId);
    }
}
