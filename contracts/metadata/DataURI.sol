// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title JSON as a base64 data URI
/// @dev It encodes 24 bytes a step, as the lanes of one word, which takes a fraction of the gas of a table.
library DataURI {
    bytes29 private constant PREFIX = "data:application/json;base64,";
    uint256 private constant ONES = type(uint256).max / 0xff;

    // The low 48 bits of each lane of 128, the low 24 of each 64, and so on.
    uint256 private constant LOW_48 = (type(uint256).max / type(uint128).max) * 0xffffffffffff;
    uint256 private constant LOW_24 = (type(uint256).max / type(uint64).max) * 0xffffff;
    uint256 private constant LOW_12 = (type(uint256).max / type(uint32).max) * 0xfff;
    uint256 private constant LOW_6 = (type(uint256).max / type(uint16).max) * 0x3f;

    function ofJSON(bytes memory json) internal pure returns (string memory uri) {
        // Optimized for size, a long constant is worked out at each use. Memory is cheaper.
        uint256[10] memory words = [
            LOW_48,
            LOW_24,
            LOW_12,
            LOW_6,
            ONES,
            65 * ONES,
            102 * ONES,
            76 * ONES,
            uint256(bytes32(PREFIX)),
            type(uint96).max
        ];
        assembly ("memory-safe") {
            uri := mload(64)
            mstore(add(uri, 32), mload(add(words, 0x100)))
            let to := add(uri, 61)
            let end := add(add(json, 32), mload(json))
            let ones := mload(add(words, 0x80))
            for {
                let from := add(json, 32)
            } lt(from, end) {
                from := add(from, 24)
            } {
                let x := shr(64, and(mload(from), not(shr(shl(3, sub(end, from)), not(0)))))
                // Each half of a lane moves to a lane of its own, until 6 bits have a byte.
                x := or(and(x, mload(add(words, 0x120))), shl(128, shr(96, x)))
                let mask := mload(words)
                x := or(and(x, mask), shl(64, and(shr(48, x), mask)))
                mask := mload(add(words, 0x20))
                x := or(and(x, mask), shl(32, and(shr(24, x), mask)))
                mask := mload(add(words, 0x40))
                x := or(and(x, mask), shl(16, and(shr(12, x), mask)))
                mask := mload(add(words, 0x60))
                x := or(and(x, mask), shl(8, and(shr(6, x), mask)))
                // Adding 128 - n sets a byte's top bit if it is n or more: a-z start at 26, 0-9 at 52, + at 62, / at 63.
                let upper := add(x, mload(add(words, 0xa0)))
                let digits := add(upper, mul(6, and(shr(7, add(x, mload(add(words, 0xc0)))), ones)))
                digits := add(digits, mul(3, and(shr(7, upper), ones)))
                digits := sub(digits, mul(75, and(shr(7, add(x, mload(add(words, 0xe0)))), ones)))
                mstore(to, sub(digits, mul(15, and(shr(7, add(upper, ones)), ones))))
                to := add(to, 32)
            }
            mstore(uri, add(29, shl(2, div(add(mload(json), 2), 3))))
            end := add(add(uri, 32), mload(uri))
            mstore(sub(end, mod(sub(3, mod(mload(json), 3)), 3)), "==")
            mstore(64, and(add(end, 31), not(31)))
        }
    }
}
