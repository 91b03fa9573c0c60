// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {TOKEN_FROZEN, TOKEN_RETIRED} from "../interfaces/IDynamicTraits.sol";
import {Records} from "./Records.sol";
import {Trait} from "./Trait.sol";
import {TraitRegistry} from "./TraitRegistry.sol";
import {TraitLoad} from "./TraitTypes.sol";

/// @title The tokens' values
/// @dev The only contract that writes them. It checks values and mutability; its callers check permission and emit.
///
/// Invariants:
/// - A record is open only while its token exists and is not frozen. A write to an open record therefore needs no
///   other storage read to know that, which is what makes writes cheap.
/// - A record that is not open is all zero, unless its token is frozen. Only such a record takes a packed load.
/// - A wide value counts only while its cell is set.
abstract contract TraitStore is TraitRegistry {
    using Records for uint256;

    struct Word {
        uint256 bits;
    }

    /// @custom:storage-location erc7201:traitkit.storage.TraitStore
    struct StoreStorage {
        mapping(uint256 group => mapping(uint256 index => Word)) words;
        mapping(uint256 traitIndex => mapping(uint256 tokenId => bytes32)) wideValues;
        // Changes since the mint, counted while the trait has a limit: 16 bits a trait, so 16 traits a word.
        mapping(uint256 tokenId => mapping(uint256 index => uint256)) changes;
    }

    bytes32 private constant STORE_STORAGE = 0xb1362eafab52eb616bd5aad7c0697804365968664e1949e3c6ec3a7137993400;

    /// @notice The token is frozen for good.
    error TokenIsFrozen(uint256 tokenId);
    /// @notice The trait is fixed, or this token has used up its changes.
    error NoChangesLeft(uint256 tokenId, bytes32 traitKey);
    /// @notice The load does not fit its group and range, or its word for `tokenId` holds a value that is not allowed.
    error InvalidTraitLoad(uint256 group, uint256 tokenId);
    /// @notice A token in the same word as `tokenId` already has values in this group.
    error TraitsAlreadyLoaded(uint256 group, uint256 tokenId);

    /// @dev Stores one value. Storing the value that is there already changes nothing and always succeeds.
    /// @param isFirst The token is being minted, so this is not a change and a fixed trait takes it.
    function _store(Trait trait, uint256 tokenId, bytes32 value, bool isFirst) internal {
        uint256 cell = _cellFor(trait, value);
        (Word storage stored, uint256 lane, uint256 open) = _recordOf(trait.group(), trait.recordBits(), tokenId);
        uint256 word = stored.bits;
        uint256 next = word.withCell(trait, lane, cell);
        bool changed = next != word;
        if (trait.isWide()) changed = (cell != 0 && _storeWide(trait, tokenId, value)) || changed;
        if (!changed) return _requireToken(tokenId);

        if (word & open == 0) _requireWritable(tokenId);
        if (!trait.isDynamic()) _spendChange(trait, tokenId, isFirst);
        stored.bits = next | open;
    }

    /// @dev Stores one value for every token in a range that exists and is not frozen.
    /// @return skipped Whether there was any other.
    function _fill(Trait trait, uint256 firstId, uint256 lastId, bytes32 value) internal returns (bool skipped) {
        uint256 cell = _cellFor(trait, value);
        bool byWord = trait.isDynamic() && !trait.isWide();
        mapping(uint256 => Word) storage words = _values().words[trait.group()];
        unchecked {
            for (uint256 tokenId = firstId; ; ++tokenId) {
                bool filled;
                if (byWord) (filled, tokenId) = _fillWord(words, trait, tokenId, lastId, cell);
                if (!filled) {
                    if (_isWritable(tokenId)) _store(trait, tokenId, value, false);
                    else skipped = true;
                }
                if (tokenId == lastId) return skipped;
            }
        }
    }

    /// @dev Stores whole words of first values, checking all cells of a word at once.
    /// @return start The index of the group's first trait.
    /// @return end The index after its last.
    function _load(TraitLoad calldata load) internal returns (uint256 start, uint256 end) {
        (uint256 group, uint256 firstId, uint256 lastId) = (load.group, load.firstId, load.lastId);
        uint256 recordBits;
        (start, end, recordBits) = _groupAt(group);
        if (recordBits == 0 || firstId > lastId) revert InvalidTraitLoad(group, firstId);
        if (!_areUntouched(firstId, lastId)) {
            for (uint256 tokenId = firstId; tokenId < lastId; ++tokenId) _requireWritable(tokenId);
            _requireWritable(lastId);
        }

        (uint256 headroom, uint256 carries) = (0, 0);
        for (uint256 i = start; i < end; ++i) {
            Trait trait = _traitAt(i);
            uint256 limit =
                trait.isFrozen()
                    ? 0
                    : trait.isWide()
                        ? 1
                        : trait.span();
            (uint256 ownHeadroom, uint256 ownCarry) = Records.limitPatterns(trait, limit);
            (headroom, carries) = (headroom | ownHeadroom, carries | ownCarry);
        }
        _loadWords(load, recordBits, headroom, carries);

        uint256 used;
        for (uint256 i = start; i < end; ++i) {
            Trait trait = _traitAt(i);
            if (trait.isWide()) used = _loadWideValues(load, trait, used);
        }
        if (used != load.wideValues.length) revert InvalidTraitLoad(group, lastId);
    }

    /// @dev The token must exist.
    function _freezeToken(uint256 tokenId) internal virtual {
        _mark(tokenId, TOKEN_FROZEN);
        _closeRecords(tokenId, false);
    }

    function _afterBurn(uint256 tokenId) internal virtual override {
        super._afterBurn(tokenId);
        // Minting a frozen id again would be a way to change its JSON.
        if (_isFrozenForGood(tokenId)) _mark(tokenId, TOKEN_RETIRED);
        _closeRecords(tokenId, true);
        for (uint256 i; i << 4 < _traitCount(); ++i) delete _values().changes[tokenId][i];
    }

    /// @dev Does not check that the token exists; one that does not has no values.
    function _read(Trait trait, uint256 tokenId) internal view returns (bytes32 value, bool isSet, bool isOpen) {
        (Word storage stored, uint256 lane, uint256 open) = _recordOf(trait.group(), trait.recordBits(), tokenId);
        uint256 word = stored.bits;
        uint256 cell = word.cellOf(trait, lane);
        if (cell != 0) value = trait.isWide() ? _values().wideValues[trait.index()][tokenId] : _valueIn(trait, cell);
        return (value, cell != 0, word & open != 0);
    }

    function _changesMade(Trait trait, uint256 tokenId) internal view returns (uint256) {
        return uint16(_values().changes[tokenId][trait.index() >> 4] >> ((trait.index() & 15) << 4));
    }

    /// @dev By itself or with the collection.
    function _isFrozenForGood(uint256 tokenId) internal view returns (bool) {
        return _isFrozen(tokenId) || _isCollectionFrozen();
    }

    function _isWritable(uint256 tokenId) internal view returns (bool) {
        return _tokenExists(tokenId) && !_isFrozen(tokenId);
    }

    function _storeWide(Trait trait, uint256 tokenId, bytes32 value) private returns (bool changed) {
        mapping(uint256 => bytes32) storage wideValues = _values().wideValues[trait.index()];
        changed = wideValues[tokenId] != value;
        wideValues[tokenId] = value;
    }

    /// @dev Stores a cell for the ids from `firstId` on that share its word, if all their records are open.
    /// @return filled Whether they were.
    /// @return reached The last id that was written, or else `firstId`.
    function _fillWord(
        mapping(uint256 => Word) storage words,
        Trait trait,
        uint256 firstId,
        uint256 lastId,
        uint256 cell
    ) private returns (bool filled, uint256 reached) {
        uint256 lanes;
        Word storage stored;
        {
            uint256 index;
            (index, lanes, reached) = Records.locateRun(trait.recordBits(), firstId, lastId);
            stored = words[index];
        }
        uint256 word = stored.bits;
        if (Records.openBits(trait.recordBits(), lanes) & ~word != 0) return (false, firstId);
        stored.bits = word.withCell(trait, lanes, cell);
        return (true, reached);
    }

    function _spendChange(Trait trait, uint256 tokenId, bool isFirst) private {
        if (trait.isFrozen()) revert TraitIsFrozen(_keyOf(trait));
        if (isFirst) return;
        if (_changesMade(trait, tokenId) >= trait.changeLimit()) revert NoChangesLeft(tokenId, _keyOf(trait));
        unchecked {
            // The count is below the limit, so it cannot run into the next trait's.
            _values().changes[tokenId][trait.index() >> 4] += 1 << ((trait.index() & 15) << 4);
        }
    }

    function _loadWords(TraitLoad calldata load, uint256 recordBits, uint256 headroom, uint256 carries) private {
        mapping(uint256 => Word) storage words = _values().words[load.group];
        uint256[] calldata packed = load.words;
        (uint256 tokenId, uint256 lastId) = (load.firstId, load.lastId);
        unchecked {
            for (uint256 i; i < packed.length; ++i) {
                (uint256 index, uint256 lanes, uint256 endId) = Records.locateRun(recordBits, tokenId, lastId);
                uint256 word = packed[i];
                if (word & ~Records.cellBits(recordBits, lanes) != 0 || word.exceedsLimits(lanes, headroom, carries))
                    break;

                uint256 open = Records.openBits(recordBits, lanes);
                Word storage stored = words[index];
                if (stored.bits & open != 0) revert TraitsAlreadyLoaded(load.group, tokenId);
                stored.bits |= word | open;

                if (endId == lastId) {
                    if (i + 1 == packed.length) return;
                    break;
                }
                tokenId = endId + 1;
            }
        }
        revert InvalidTraitLoad(load.group, tokenId);
    }

    function _loadWideValues(TraitLoad calldata load, Trait trait, uint256 used) private returns (uint256) {
        unchecked {
            for (uint256 tokenId = load.firstId; ; ++tokenId) {
                (, bool isSet, ) = _read(trait, tokenId);
                if (isSet) {
                    if (used == load.wideValues.length) revert InvalidTraitLoad(load.group, tokenId);
                    _store(trait, tokenId, load.wideValues[used++], true);
                }
                if (tokenId == load.lastId) break;
            }
        }
        return used;
    }

    function _closeRecords(uint256 tokenId, bool erase) private {
        for (uint256 group; ; ++group) {
            (, , uint256 recordBits) = _groupAt(group);
            if (recordBits == 0) return;
            (Word storage stored, uint256 lane, uint256 open) = _recordOf(group, recordBits, tokenId);
            stored.bits &= ~(erase ? open | Records.cellBits(recordBits, lane) : open);
        }
    }

    /// @dev The word that holds a token's record, the record's lane in it, and its open bit.
    function _recordOf(
        uint256 group,
        uint256 recordBits,
        uint256 tokenId
    ) private view returns (Word storage stored, uint256 lane, uint256 open) {
        uint256 index;
        (index, lane) = Records.locate(recordBits, tokenId);
        return (_values().words[group][index], lane, Records.openBits(recordBits, lane));
    }

    function _requireWritable(uint256 tokenId) private view {
        _requireToken(tokenId);
        if (_isFrozen(tokenId)) revert TokenIsFrozen(tokenId);
    }

    function _values() private pure returns (StoreStorage storage $) {
        assembly {
            $.slot := STORE_STORAGE
        }
    }
}
