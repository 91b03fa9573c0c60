// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DeckPage, DeckPages} from "./DeckPage.sol";
import {Shuffle} from "./Shuffle.sol";

/// @title Where the deck's pages are noted, and how to find a row
/// @dev Every collection can read a deck. Only one that inherits `TraitDeck` can get one.
abstract contract DeckTable {
    /// @dev All that a purchase has to know, in one word. It is zero until the deck is sealed.
    struct Dealing {
        address dealer;
        uint40 firstId;
        uint32 size;
        bool isShuffled;
        bool isOver;
    }

    /// @custom:storage-location erc7201:traitkit.storage.Deck
    struct DeckStorage {
        // A block's pages in the order in which they came. Most blocks have one.
        mapping(uint256 group => mapping(uint256 index => mapping(uint256 order => DeckPage))) pages;
        Shuffle shuffle;
        Dealing dealing;
        // How many groups there were when the deck was sealed. None of those takes a load.
        uint256 sealedGroups;
    }

    bytes32 private constant DECK_STORAGE = 0xdc777f169fc2b88b6635d02b03857793b36870d5484d8e87f588b7b21a772300;

    /// @notice The tokens of a shuffled deck take no write and no freeze before its reveal.
    error DeckNotRevealed();

    /// @dev The page that holds a row, or zero, and the row's place in its block.
    function _deckPageWith(
        uint256 group,
        uint256 recordBits,
        uint256 rowId
    ) internal view returns (DeckPage page, uint256 place) {
        uint256 index;
        (index, place, ) = DeckPages.locate(recordBits, rowId);
        mapping(uint256 order => DeckPage) storage pages = _deckTable().pages[group][index];
        unchecked {
            for (uint256 order; ; ++order) {
                page = pages[order];
                if (page.holds(place) || !page.exists()) break;
            }
        }
    }

    function _requireDeckRevealed() internal view {
        if (_deckTable().shuffle.awaitsSeed()) revert DeckNotRevealed();
    }

    function _deckTable() internal pure returns (DeckStorage storage $) {
        assembly {
            $.slot := DECK_STORAGE
        }
    }
}
