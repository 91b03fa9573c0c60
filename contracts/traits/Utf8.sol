// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Checks the text in a word
library Utf8 {
    /// @dev What `measure` gives for a word that is not text.
    uint256 internal constant INVALID = type(uint256).max;

    /// @dev The length in bytes of left-aligned text, which must be well-formed UTF-8 with no zero byte inside.
    function measure(bytes32 text) internal pure returns (uint256 length) {
        unchecked {
            for (uint256 rest = uint256(text); rest != 0;) {
                uint256 pair = rest >> 240;
                uint256 size = 1;
                if (pair >= 0x8000) {
                    size =
                        pair < 0xe000
                            ? 2
                            : pair < 0xf000
                                ? 3
                                : 4;
                    // Every byte after the first must be 10xxxxxx.
                    uint256 unused = 8 * (4 - size);
                    if ((((rest >> 224) ^ 0x808080) & 0xc0c0c0) >> unused != 0 || !_canStart(pair)) return INVALID;
                } else if (pair < 0x0100) {
                    return INVALID;
                }
                rest <<= 8 * size;
                length += size;
            }
        }
    }

    /// @dev By a sequence's first two bytes, rules out overlong forms, surrogates and anything above U+10FFFF.
    function _canStart(uint256 pair) private pure returns (bool) {
        unchecked {
            return
                pair - 0xc280 < 0xf490 - 0xc280 &&
                pair - 0xe000 >= 0xa0 &&
                pair - 0xeda0 >= 0x60 &&
                pair - 0xf000 >= 0x90;
        }
    }
}
