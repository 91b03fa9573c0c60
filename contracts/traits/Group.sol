// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @dev The traits that share a record: those from index `start` up to, but not including, `end`.
///
/// | hasDeck: 1 | start: 16 | end: 16 | recordBits: 8 |
type Group is uint256;

using Groups for Group global;

/// @title Reads and builds a `Group`
library Groups {
    uint256 private constant HAS_DECK = 1 << 40;

    function from(uint256 start, uint256 end, uint256 recordBits) internal pure returns (Group) {
        return Group.wrap((start << 24) | (end << 8) | recordBits);
    }

    function unpack(Group self) internal pure returns (uint256 start, uint256 end, uint256 recordBits) {
        return (uint16(Group.unwrap(self) >> 24), uint16(Group.unwrap(self) >> 8), uint8(Group.unwrap(self)));
    }

    function hasDeck(Group self) internal pure returns (bool) {
        return Group.unwrap(self) & HAS_DECK != 0;
    }

    function withDeck(Group self) internal pure returns (Group) {
        return Group.wrap(Group.unwrap(self) | HAS_DECK);
    }
}
