// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC7496} from "../interfaces/IERC7496.sol";
import {ITraitDeckSignals} from "../interfaces/ITraitDeck.sol";
import {CodeData} from "../metadata/CodeData.sol";
import {Limits} from "../traits/Limits.sol";
import {Records} from "../traits/Records.sol";
import {Trait} from "../traits/Trait.sol";
import {WordLoader} from "../traits/WordLoader.sol";
import {DeckPage, DeckPages} from "./DeckPage.sol";
import {Shuffles} from "./Shuffle.sol";

/// @title Checks, attaches, seals and announces a deck
/// @dev A part of `TraitRegistrar`. It knows nothing of roles or of which tokens exist: `TraitDeck` checks those.
abstract contract DeckLoader is WordLoader, ITraitDeckSignals {
    struct Rows {
        address pointer;
        bytes data;
        bool isPermanent;
    }

    /// @dev An EIP-7702 account has this much code, and is no contract.
    uint256 private constant DELEGATION_SIZE = 23;

    /// @notice The work of `TraitDeck.attachDeck`.
    function attachDeck(
        uint256 group,
        uint256 firstId,
        uint256 lastId,
        address[] calldata pages,
        address writer
    ) external {
        if (_deckTable().dealing.dealer != address(0)) revert DeckIsSealed();
        Limits memory limits = _limitsOf(group);
        if (limits.recordBits == 0 || firstId > lastId) revert InvalidDeck(group);
        if (!_hasDeck(group)) _noteFirstPage(group);
        emit DeckAttached(group, firstId, lastId);

        for (uint256 i; i < pages.length; ++i) {
            uint256 endId = _attachPage(group, limits, firstId, lastId, _readPage(pages[i], writer));
            if (endId == lastId) {
                if (i + 1 == pages.length) return;
                break;
            }
            firstId = endId + 1;
        }
        revert InvalidDeck(group);
    }

    /// @notice The work of `TraitDeck.sealDeck`.
    function sealDeck(address dealer, uint40 firstId, uint32 size, bool isShuffled) external {
        DeckStorage storage $ = _deckTable();
        if ($.dealing.dealer != address(0)) revert DeckIsSealed();
        if (dealer.code.length <= DELEGATION_SIZE || size == 0 || _isCollectionFrozen()) revert DeckCannotBeSealed();
        for (uint256 group; group < _traitTable().groupCount; ++group) {
            if (_hasDeck(group)) _sealGroup(group, firstId, uint256(firstId) + size - 1, isShuffled);
        }
        $.sealedGroups = _traitTable().groupCount;
        $.dealing = Dealing(dealer, firstId, size, isShuffled, false);
        if (isShuffled) $.shuffle = Shuffles.from(firstId, size);
        emit DeckSealed(dealer, firstId, size, isShuffled);
    }

    /// @notice Announces the rows that these tokens have just got. They have then had their first values in every group.
    function giveRows(uint256 firstId, uint256 lastId) external returns (bool hasRows) {
        uint256 groupCount = _traitTable().groupCount;
        for (uint256 group; group < groupCount; ++group) {
            if (!_hasRowsIn(group, firstId, lastId)) continue;
            hasRows = true;
            (uint256 start, uint256 end, ) = _groupAt(group);
            for (uint256 i = start; i < end; ++i) {
                bytes32 traitKey = _keyAt(i);
                Trait trait = _requireTrait(traitKey);
                if (trait.isFrozen()) _requireUnsetInRows(trait, firstId, lastId);
                emit IERC7496.TraitUpdatedRange(traitKey, firstId, lastId);
            }
            // A sealed deck closes the other groups for all its tokens at once.
            if (groupCount > 1 && _deckTable().dealing.dealer == address(0)) _sealWithRows(group, firstId, lastId);
        }
    }

    /// @notice The work of `TraitDeck.deckPageFor`.
    function deckPageFor(uint256 group, uint256 rowId) public view returns (address, uint256 firstId, uint256 lastId) {
        (, , uint256 recordBits) = _groupAt(group);
        (DeckPage page, uint256 place) = _deckPageWith(group, recordBits, rowId);
        if (!page.exists()) return (address(0), 0, 0);
        firstId = rowId - (place - page.start());
        return (page.pointer(), firstId, firstId + (page.count() - 1));
    }

    function _sealWithRows(uint256 group, uint256 tokenId, uint256 lastId) private {
        for (; ; ++tokenId) {
            (bool hasRows, uint256 endId) = _runOfRows(group, tokenId, lastId);
            if (hasRows) sealRecords(tokenId, endId);
            if ((tokenId = endId) == lastId) return;
        }
    }

    function _requireUnsetInRows(Trait trait, uint256 tokenId, uint256 lastId) private view {
        for (; ; ++tokenId) {
            (DeckPage page, uint256 place) = _deckPageWith(trait.group(), trait.recordBits(), tokenId);
            bool isSet = page.exists() && Records.cellOf(page.rowAt(trait.recordBits(), place), trait, 1) != 0;
            if (isSet && _marksOf(tokenId) == 0) revert DeckHasFrozenTrait(_keyOf(trait));
            if (tokenId == lastId) return;
        }
    }

    function _readPage(address pointer, address writer) private view returns (Rows memory) {
        bytes memory data = CodeData.read(pointer);
        return Rows(pointer, data, pointer == CodeData.addressOf(writer, data));
    }

    function _noteFirstPage(uint256 group) private {
        RegistryStorage storage $ = _traitTable();
        $.groups[group] = $.groups[group].withDeck();
        (uint256 start, uint256 end, ) = _groupAt(group);
        for (uint256 i = start; i < end; ++i) $.traits[_keyAt(i)] = _traitAt(i).withDeck();
    }

    /// @return endId The id of the page's last row: `lastId`, or the last of its block.
    function _attachPage(
        uint256 group,
        Limits memory limits,
        uint256 firstId,
        uint256 lastId,
        Rows memory page
    ) private returns (uint256 endId) {
        (uint256 index, uint256 start, uint256 count) = DeckPages.locate(limits.recordBits, firstId);
        count = lastId - firstId < count - start ? lastId - firstId + 1 : count - start;
        if (!page.isPermanent || !limits.allowRows(page.data, count)) revert InvalidDeckPage(group, firstId);

        (bool overlaps, uint256 order) = _searchBlock(group, index, start, start + count - 1);
        if (overlaps) revert DeckRowsTaken(group, firstId);
        _deckTable().pages[group][index][order] = DeckPages.from(page.pointer, start, count);
        return firstId + (count - 1);
    }

    function _sealGroup(uint256 group, uint256 tokenId, uint256 lastId, bool isShuffled) private {
        while (tokenId <= lastId) {
            (address page, , uint256 endId) = deckPageFor(group, tokenId);
            if (page == address(0)) revert DeckIsNotWhole(group, tokenId);
            tokenId = endId + 1;
        }
        (uint256 start, uint256 end, ) = _groupAt(group);
        for (uint256 i = start; i < end; ++i) {
            Trait trait = _traitAt(i);
            if (trait.isFrozen()) revert DeckHasFrozenTrait(_keyAt(i));
            if (isShuffled) _traitTable().traits[_keyAt(i)] = trait.shuffled();
        }
    }
}
