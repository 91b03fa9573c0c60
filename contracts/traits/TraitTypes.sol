// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice How a trait is checked and stored. The first three sit in the token's record; the last two are "wide",
/// with a storage word for each token.
enum Kind {
    // From `min` to `max`, which may be negative. Booleans and dates too. Needs a `min` within 96 signed bits.
    Number,
    // The labels 1 to `max`.
    List,
    // Labels with keys of any 32 bytes, which `addLabels` gives.
    KeyedList,
    // Left-aligned UTF-8 of `min` to `max` bytes, or a mapped word.
    Text,
    // From `min` to `max`, of any size, or a mapped word.
    WideNumber
}

// The `changeLimit` of a trait that may change any number of times.
uint16 constant UNLIMITED = type(uint16).max;

/// @notice The rules of a trait.
/// @param bits Its width in the record: up to 96, holding 2^bits - 1 values. 1 for a wide kind.
/// @param min The lowest value, in two's complement if negative. 1 for a list.
/// @param max The highest value. For a list, the number of labels; a keyed list is defined with none.
/// @param changeLimit How often a token's value may change after the mint: 0 for fixed, or `UNLIMITED`.
/// @param holderCanUpdate The document's `tokenOwnerCanUpdateValue`.
/// @param zeroClears Whether writing zero makes the trait unset: true where the document maps zero.
struct TraitSpec {
    bytes32 key;
    Kind kind;
    uint8 bits;
    uint256 min;
    uint256 max;
    uint16 changeLimit;
    bool holderCanUpdate;
    bool zeroClears;
}

/// @notice The first values of one group of traits for the tokens `firstId` to `lastId`.
/// @param words The storage words that hold those tokens' records (see `Records`), with every other bit zero.
/// Where zero clears a trait, pack a value of zero as unset.
/// @param wideValues The values of the wide traits whose bit is set in `words`: trait by trait, then token by token.
struct TraitLoad {
    uint256 group;
    uint256 firstId;
    uint256 lastId;
    uint256[] words;
    bytes32[] wideValues;
}
