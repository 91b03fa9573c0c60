// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {IDealer} from "../interfaces/IDealer.sol";
import {ITraitDeck} from "../interfaces/ITraitDeck.sol";
import {Lot} from "../minting/TraitMinting.sol";
import {DynamicCollection} from "../presets/DynamicCollection.sol";
import {DeckLoader} from "./DeckLoader.sol";
import {Shuffle} from "./Shuffle.sol";

/// @title First values as contract code, for an ERC-721 with dense ids
/// @dev The token must implement `_tokensEverMinted`, and call `_onIdsCreated` whenever ids come to exist. A child
/// that overrides `mintLots` must call `_onLotsMinted`, which gives the rows and holds the seal.
///
/// Invariants:
/// - A row is checked and attached before its token exists, and never changes.
/// - Whatever gives a token its row emits a trait event for it.
/// - Once the deck is sealed, it gains no row, and no function but `deal` mints. `deal` mints each of its ids at most
///   once, and none after the reveal.
abstract contract TraitDeck is DynamicCollection, ITraitDeck {
    enum DeckUse {
        None,
        Attached,
        Sealed
    }

    /// @dev Not in the namespace, so that it shares a word which a mint reads anyway.
    DeckUse private _deckUse;

    /// @inheritdoc ITraitDeck
    function attachDeck(
        uint256 group,
        uint256 firstId,
        uint256 lastId,
        address[] calldata pages,
        address writer
    ) external virtual {
        _requireMinterRole();
        _requireRole(Roles.TRAIT_WRITER);
        if (_tokensEverMinted() != 0) {
            for (uint256 tokenId = firstId; tokenId <= lastId; ++tokenId) {
                if (_tokenExists(tokenId)) revert TokenAlreadyMinted(tokenId);
            }
        }
        _deckUse = DeckUse.Attached;
        (group, pages, writer);
        _runRegistrar();
    }

    /// @inheritdoc ITraitDeck
    function sealDeck(address dealer, uint40 firstId, uint32 size, bool isShuffled) external virtual {
        _requireRole(Roles.ADMIN);
        if (_tokensEverMinted() != 0) revert DeckCannotBeSealed();
        _deckUse = DeckUse.Sealed;
        (dealer, firstId, size, isShuffled);
        _runRegistrar();
    }

    /// @inheritdoc ITraitDeck
    function deal(address to, uint256 quantity) external virtual returns (uint256 firstId, uint256 left) {
        Dealing storage dealing = _requireDealer();
        uint256 dealt = _tokensEverMinted();
        if (quantity == 0) revert InvalidMintAmount(0);
        if (!dealing.isOver) left = dealing.size - dealt;
        if (quantity > left) revert DeckExhausted(left);
        unchecked {
            // The size and the first id are small.
            (firstId, left) = (dealing.firstId + dealt, left - quantity);
            uint256 lastId = firstId + quantity - 1;
            _mintRange(to, firstId, lastId, 1);
            if (!dealing.isShuffled) _giveRows(firstId, lastId);
            _concludeMint(to, firstId, lastId, 1);
        }
    }

    /// @inheritdoc ITraitDeck
    function mintTo(address to, uint256 quantity) external virtual {
        address dealer = _deckTable().dealing.dealer;
        if (dealer == address(0)) revert NotTheDealer(msg.sender);
        IDealer(dealer).dealFor(msg.sender, to, quantity);
    }

    /// @inheritdoc ITraitDeck
    function revealDeck(uint160 seed) external virtual {
        Dealing storage dealing = _requireDealer();
        Shuffle shuffle = _deckTable().shuffle;
        if (!shuffle.awaitsSeed() || seed == 0) revert InvalidReveal();
        (_deckTable().shuffle, dealing.isOver) = (shuffle.withSeed(seed), true);
        emit DeckRevealed(seed);
        // `_afterFirstValues` is not asked: no rule may refuse a draw for what it gives.
        (uint256 firstId, uint256 dealt) = (dealing.firstId, _tokensEverMinted());
        if (dealt == 0) return;
        // A deck may have no trait, and still give each token another picture.
        _announceRows(firstId, firstId + dealt - 1);
        _announce(firstId, firstId + dealt - 1);
    }

    /// @inheritdoc ITraitDeck
    function deckState()
        external
        view
        virtual
        returns (address dealer, uint256 firstId, uint256 size, uint256 dealt, bool isShuffled, uint256 seed)
    {
        Dealing storage dealing = _deckTable().dealing;
        (dealer, firstId, size, isShuffled) = (dealing.dealer, dealing.firstId, dealing.size, dealing.isShuffled);
        (dealt, seed) = (_tokensEverMinted(), _deckTable().shuffle.seed());
    }

    /// @inheritdoc ITraitDeck
    function rowOfToken(uint256 tokenId) external view virtual returns (bool isKnown, uint256 rowId) {
        Shuffle shuffle = _deckTable().shuffle;
        return shuffle.exists() ? shuffle.rowOf(tokenId) : (true, tokenId);
    }

    /// @inheritdoc ITraitDeck
    function deckPageFor(
        uint256 group,
        uint256 rowId
    ) external view virtual returns (address page, uint256 firstId, uint256 lastId) {
        (group, rowId, page, firstId, lastId);
        _askRegistrar();
    }

    /// @dev How many tokens have ever been minted, burned ones too.
    function _tokensEverMinted() internal view virtual returns (uint256);

    /// @dev `deal` and `mintLots` mint in many small steps, and give the rows of all those at once.
    function _onIdsCreated(uint256 firstId, uint256 lastId) internal {
        if (msg.sig == this.deal.selector || msg.sig == this.mintLots.selector) return;
        if (_hasOpenDeck()) _giveRows(firstId, lastId);
    }

    function _onLotsMinted(Lot[] calldata lots) internal virtual override {
        super._onLotsMinted(lots);
        if (!_hasOpenDeck() || lots.length == 0) return;
        (uint256 firstId, uint256 lastId) = (0, 0);
        for (uint256 i; i < lots.length; ++i) {
            Lot calldata lot = lots[i];
            if (i == 0) firstId = lot.firstId;
            else if (lot.firstId == 0 || lot.firstId - 1 != lastId) {
                _giveRows(firstId, lastId);
                firstId = lot.firstId;
            }
            lastId = lot.lastId;
        }
        _giveRows(firstId, lastId);
    }

    /// @dev Reverts once the deck is sealed, since only `deal` may mint then.
    function _hasOpenDeck() private view returns (bool) {
        DeckUse use = _deckUse;
        if (use == DeckUse.Sealed) revert DeckIsSealed();
        return use == DeckUse.Attached;
    }

    function _giveRows(uint256 firstId, uint256 lastId) private {
        if (!_announceRows(firstId, lastId)) return;
        _announce(firstId, lastId);
        _afterFirstValues(firstId, lastId);
    }

    function _announceRows(uint256 firstId, uint256 lastId) private returns (bool hasRows) {
        hasRows = abi.decode(_callRegistrar(abi.encodeCall(DeckLoader.giveRows, (firstId, lastId))), (bool));
    }

    function _requireDealer() private view returns (Dealing storage dealing) {
        dealing = _deckTable().dealing;
        if (msg.sender != dealing.dealer) revert NotTheDealer(msg.sender);
    }
}
