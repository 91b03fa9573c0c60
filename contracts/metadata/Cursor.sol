// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice What is left to read of some bytes, as addresses in memory.
struct Cursor {
    uint256 next;
    uint256 end;
}

using Cursors for Cursor global;

/// @title Reads the numbers and texts of a packed manifest, one after the other
library Cursors {
    /// @notice The manifest is not laid out as its version says.
    error MalformedManifest();

    function over(bytes memory data) internal pure returns (Cursor memory cursor) {
        assembly ("memory-safe") {
            mstore(cursor, add(data, 32))
            mstore(add(cursor, 32), add(add(data, 32), mload(data)))
        }
    }

    /// @dev A big-endian number of `length` bytes, 32 at most.
    function number(Cursor memory cursor, uint256 length) internal pure returns (uint256 value) {
        bool isPastEnd;
        assembly ("memory-safe") {
            let next := mload(cursor)
            value := shr(sub(256, shl(3, length)), mload(next))
            mstore(cursor, add(next, length))
            isPastEnd := gt(add(next, length), mload(add(cursor, 32)))
        }
        if (isPastEnd) revert MalformedManifest();
    }

    /// @dev Bytes after their length, which is one byte, or 0xff and three more.
    function text(Cursor memory cursor) internal pure returns (bytes memory data) {
        bool isPastEnd;
        assembly ("memory-safe") {
            let next := add(mload(cursor), 1)
            let length := byte(0, mload(mload(cursor)))
            if eq(length, 0xff) {
                length := shr(232, mload(next))
                next := add(next, 3)
            }
            mstore(cursor, add(next, length))
            isPastEnd := gt(add(next, length), mload(add(cursor, 32)))
            data := mload(64)
            mstore(data, length)
            mcopy(add(data, 32), next, length)
            mstore(64, add(data, and(add(length, 63), not(31))))
        }
        if (isPastEnd) revert MalformedManifest();
    }
}
