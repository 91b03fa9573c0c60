// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {CodeData} from "../metadata/CodeData.sol";

/// @dev Rows that are stored as code. Ids are cut into blocks, each as long as a full page, and a page holds `count`
/// neighbouring rows of one block, from its place `start` on. Zero means that there is no page.
///
/// | start: 16 | count: 16 | pointer: 160 |
type DeckPage is uint256;

using DeckPages for DeckPage global;

/// @title Reads and builds a `DeckPage`
library DeckPages {
    /// @dev One page must fit in a transaction where a byte of code costs 1,530 gas, as it does since Glamsterdam.
    uint256 private constant FULL_PAGE_BYTES = 8192;

    function from(address pointer_, uint256 start_, uint256 count_) internal pure returns (DeckPage) {
        return DeckPage.wrap((start_ << 176) | (count_ << 160) | uint160(pointer_));
    }

    /// @dev A row is a record without its open bit.
    function rowBytes(uint256 recordBits) internal pure returns (uint256) {
        unchecked {
            return (recordBits + 6) >> 3;
        }
    }

    /// @dev The block of a row, its place in that block, and how many places a block has.
    function locate(
        uint256 recordBits,
        uint256 rowId
    ) internal pure returns (uint256 index, uint256 place, uint256 size) {
        size = rowBytes(recordBits);
        assembly ("memory-safe") {
            size := div(FULL_PAGE_BYTES, size)
            index := div(rowId, size)
            place := mod(rowId, size)
        }
    }

    function exists(DeckPage self) internal pure returns (bool) {
        return DeckPage.unwrap(self) != 0;
    }

    function pointer(DeckPage self) internal pure returns (address) {
        return address(uint160(DeckPage.unwrap(self)));
    }

    function start(DeckPage self) internal pure returns (uint256) {
        return DeckPage.unwrap(self) >> 176;
    }

    function count(DeckPage self) internal pure returns (uint256) {
        return uint16(DeckPage.unwrap(self) >> 160);
    }

    function holds(DeckPage self, uint256 place) internal pure returns (bool) {
        unchecked {
            // The subtraction wraps, so one comparison covers both ends.
            return place - self.start() < self.count();
        }
    }

    /// @dev The page must hold the place.
    function rowAt(DeckPage self, uint256 recordBits, uint256 place) internal view returns (uint256) {
        uint256 length = rowBytes(recordBits);
        unchecked {
            return CodeData.readUint(self.pointer(), (place - self.start()) * length, length);
        }
    }
}
