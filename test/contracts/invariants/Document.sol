// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Kind, TraitSpec, UNLIMITED} from "../../../contracts/traits/TraitTypes.sol";

// The ids straddle 64, where the words of both groups and of the marks end.
uint256 constant FIRST_ID = 58;
uint256 constant ID_COUNT = 12;
uint256 constant TRAIT_COUNT = 6;

/// @title The traits of the invariant tests: one of each kind. A trait's key is its number.
/// @dev Traits 0 to 3 form a group with four records a word, and traits 4 and 5 one with 64.
library Document {
    bytes32 internal constant GOLD_BADGE = keccak256("gold");
    bytes32 internal constant IRON_BADGE = keccak256("iron");

    function spec(uint256 trait) internal pure returns (TraitSpec memory) {
        bytes32 key = bytes32(trait);
        if (trait == 0) return TraitSpec(key, Kind.Number, 7, 1, 99, UNLIMITED, false, false);
        if (trait == 1) return TraitSpec(key, Kind.List, 3, 1, 5, 0, false, false);
        if (trait == 2) return TraitSpec(key, Kind.Number, 40, uint256(int256(-9)), 9, 2, false, true);
        if (trait == 3) return TraitSpec(key, Kind.Text, 1, 0, 8, UNLIMITED, false, false);
        if (trait == 4) return TraitSpec(key, Kind.KeyedList, 2, 1, 0, UNLIMITED, true, true);
        return TraitSpec(key, Kind.WideNumber, 1, 0, 1 << 200, 3, false, false);
    }

    function groupOf(uint256 trait) internal pure returns (uint256) {
        return trait / 4;
    }

    /// @dev Three values that the trait allows, then one that it does not.
    function samples(uint256 trait) internal pure returns (bytes32[4] memory) {
        if (trait == 0) return [_word(1), _word(42), _word(99), _word(100)];
        if (trait == 1) return [_word(1), _word(2), _word(5), _word(6)];
        if (trait == 2) return [_word(-9), _word(0), _word(9), _word(10)];
        if (trait == 3) return [bytes32(0), "ab", unicode'"né"', "too long!"];
        if (trait == 4) return [bytes32(0), GOLD_BADGE, IRON_BADGE, _word(3)];
        return [_word(0), _word(7), _word(1 << 200), _word((1 << 200) + 1)];
    }

    function allows(uint256 trait, bytes32 value) internal pure returns (bool) {
        if (trait == 3) return value << 64 == 0;
        if (trait == 4) return value == 0 || value == GOLD_BADGE || value == IRON_BADGE;
        TraitSpec memory rules = spec(trait);
        return int256(rules.min) <= int256(uint256(value)) && int256(uint256(value)) <= int256(rules.max);
    }

    function _word(int256 number) private pure returns (bytes32) {
        return bytes32(uint256(number));
    }
}
