// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Kind, TraitSpec, UNLIMITED} from "./TraitTypes.sol";

/// @dev All that a write needs to know of a trait, in one storage word. Zero means that there is no such trait.
///
/// | span: 96 | min: 96 | changeLimit: 16 | flags: 5 | kind: 3 | index: 8 | group: 8 | recordBits: 8 | offset: 8 |
/// | fixedInDeck: 1 | bits: 7 |
///
/// `span` is the number of values from `min` up; for text they are lengths. A wide number keeps its bounds elsewhere.
type Trait is uint256;

using Traits for Trait global;

/// @title Reads and builds a `Trait`
library Traits {
    uint256 private constant FIXED_IN_DECK = 1 << 7;
    uint256 private constant HOLDER_CAN_UPDATE = 1 << 43;
    uint256 private constant ZERO_CLEARS = 1 << 44;
    uint256 private constant FROZEN = 1 << 45;
    uint256 private constant HAS_DECK = 1 << 46;
    uint256 private constant SHUFFLED = 1 << 47;
    uint256 private constant CHANGE_LIMIT = uint256(UNLIMITED) << 48;

    /// @dev Returns zero if the spec is not valid. The caller makes sure that the other arguments fit in 8 bits.
    function from(
        TraitSpec memory spec,
        uint256 index_,
        uint256 group_,
        uint256 recordBits_,
        uint256 offset_
    ) internal pure returns (Trait self) {
        if (spec.bits > 96) return Trait.wrap(0);
        uint256 word = spec.bits | (offset_ << 8) | (recordBits_ << 16) | (group_ << 24) | (index_ << 32);
        word |= (uint256(spec.kind) << 40) | (uint256(spec.changeLimit) << 48);
        if (spec.holderCanUpdate) word |= HOLDER_CAN_UPDATE;
        if (spec.zeroClears) word |= ZERO_CLEARS;
        self = Trait.wrap(word);
        if (self.isA(Kind.WideNumber)) return self.bits() == 1 ? self : Trait.wrap(0);

        (uint256 min_, uint256 max_) = (spec.min, spec.max);
        uint256 span_;
        unchecked {
            span_ = max_ - min_ + 1;
        }
        self = Trait.wrap(word | (uint256(uint96(min_)) << 64) | (span_ << 160));
        // Reading the bounds back shows whether they fit their fields.
        if (self.min() != min_ || self.span() != span_ || !_suitsKind(self, max_)) return Trait.wrap(0);
    }

    function exists(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) != 0;
    }

    function bits(Trait self) internal pure returns (uint256) {
        return Trait.unwrap(self) & 127;
    }

    function offset(Trait self) internal pure returns (uint256) {
        return uint8(Trait.unwrap(self) >> 8);
    }

    function recordBits(Trait self) internal pure returns (uint256) {
        return uint8(Trait.unwrap(self) >> 16);
    }

    function group(Trait self) internal pure returns (uint256) {
        return uint8(Trait.unwrap(self) >> 24);
    }

    function index(Trait self) internal pure returns (uint256) {
        return uint8(Trait.unwrap(self) >> 32);
    }

    function kind(Trait self) internal pure returns (Kind) {
        return Kind(_kind(self));
    }

    function isA(Trait self, Kind kind_) internal pure returns (bool) {
        return _kind(self) == uint256(kind_);
    }

    function isWide(Trait self) internal pure returns (bool) {
        return _kind(self) >= uint256(Kind.Text);
    }

    /// @dev Whether a cell is simply the value's distance from `min`, plus one.
    function isRange(Trait self) internal pure returns (bool) {
        return _kind(self) <= uint256(Kind.List);
    }

    function holderCanUpdate(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & HOLDER_CAN_UPDATE != 0;
    }

    function zeroClears(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & ZERO_CLEARS != 0;
    }

    function isFrozen(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & FROZEN != 0;
    }

    /// @dev Some tokens' first values for the trait's group are in the deck.
    function hasDeck(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & HAS_DECK != 0;
    }

    /// @dev It was fixed before any token had a row, so no write can ever differ from the deck.
    function isFixedInDeck(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & FIXED_IN_DECK != 0;
    }

    function isShuffled(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & SHUFFLED != 0;
    }

    /// @dev Neither frozen nor limited.
    function isDynamic(Trait self) internal pure returns (bool) {
        return Trait.unwrap(self) & (FROZEN | CHANGE_LIMIT) == CHANGE_LIMIT;
    }

    function changeLimit(Trait self) internal pure returns (uint16) {
        return uint16(Trait.unwrap(self) >> 48);
    }

    /// @dev As a word: in two's complement if it is negative.
    function min(Trait self) internal pure returns (uint256) {
        return uint256(int256(int96(uint96(Trait.unwrap(self) >> 64))));
    }

    function span(Trait self) internal pure returns (uint256) {
        return Trait.unwrap(self) >> 160;
    }

    function frozen(Trait self) internal pure returns (Trait) {
        return Trait.wrap(Trait.unwrap(self) | FROZEN);
    }

    /// @dev Only as the group gets its first page.
    function withDeck(Trait self) internal pure returns (Trait) {
        return Trait.wrap(Trait.unwrap(self) | HAS_DECK | (self.changeLimit() == 0 ? FIXED_IN_DECK : 0));
    }

    function shuffled(Trait self) internal pure returns (Trait) {
        return Trait.wrap(Trait.unwrap(self) | SHUFFLED);
    }

    function withChangeLimit(Trait self, uint16 limit) internal pure returns (Trait) {
        return Trait.wrap((Trait.unwrap(self) & ~CHANGE_LIMIT) | (uint256(limit) << 48));
    }

    /// @dev `span_` must fit in the trait's bits.
    function withSpan(Trait self, uint256 span_) internal pure returns (Trait) {
        return Trait.wrap(uint160(Trait.unwrap(self)) | (span_ << 160));
    }

    function _suitsKind(Trait self, uint256 max) private pure returns (bool) {
        if (self.isA(Kind.Text)) return self.bits() == 1 && self.min() <= max && max <= 32;
        if (self.bits() == 0 || self.span() >> self.bits() != 0) return false;
        return self.isA(Kind.Number) ? self.span() != 0 : self.min() == 1 && (self.isA(Kind.List) || max == 0);
    }

    function _kind(Trait self) private pure returns (uint256) {
        return (Trait.unwrap(self) >> 40) & 7;
    }
}
