// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {CodeData} from "./CodeData.sol";
import {Cursor, Cursors} from "./Cursor.sol";
import {Texts} from "./Texts.sol";

/// @title A sorted table from numbers to bytes, of which a look-up reads one path and nothing else
/// @dev A node is part of a manifest's root, or a chunk of its own. It is one of these, big-endian:
///
/// | LINK | the address of a node |
/// | LEAF, INDEX or PARTS | keyLength: 1 byte | the first key | a page as in `TextTable` |
///
/// The values of an INDEX are the addresses of nodes, by their first keys. The one value of PARTS lists the addresses
/// of the pieces of a value that is too long for a leaf.
library TextTree {
    using CodeData for address;

    uint256 private constant LEAF = 0;
    uint256 private constant INDEX = 1;
    uint256 private constant PARTS = 2;
    uint256 private constant LINK = 3;

    /// @param position Where the table's first node is in `chunk`, which must be known to be data. Zero for an empty table.
    function lookUp(
        address chunk,
        uint256 position,
        uint256 key
    ) internal view returns (bool found, bytes memory value) {
        if (position == 0) return (false, value);
        while (true) {
            uint256 kind;
            // The code starts with a STOP, so data is one byte further on.
            assembly ("memory-safe") {
                extcodecopy(chunk, 0, add(position, 1), 32)
                kind := byte(0, mload(0))
                if eq(kind, LINK) {
                    chunk := shr(96, mload(1))
                }
            }
            if (kind != LINK) {
                (found, value) = _inNode(chunk, position, key, kind == INDEX);
                if (kind == LEAF || !found) return (found, value);
                if (kind == PARTS) return (true, _joined(value));
                if (kind != INDEX) revert Cursors.MalformedManifest();
                assembly ("memory-safe") {
                    chunk := shr(96, mload(add(value, 32)))
                    value := 0x60
                }
            }
            // A node that was never stored must not read as an empty one: it could be stored after a freeze.
            chunk.size();
            position = 0;
        }
    }

    /// @param orBelow Whether the nearest lower key will do.
    function _inNode(
        address chunk,
        uint256 position,
        uint256 key,
        bool orBelow
    ) private view returns (bool found, bytes memory value) {
        assembly ("memory-safe") {
            extcodecopy(chunk, 0, add(position, 1), 64)
            let size := byte(1, mload(0))
            let index := shr(sub(256, shl(3, size)), mload(2))
            found := iszero(lt(key, index))
            key := sub(key, index)
            position := add(add(position, 6), size)
            let count := shr(240, mload(add(size, 2)))
            size := byte(2, mload(add(size, 2)))
            index := key
            if size {
                // The last entry whose key is no higher. That of the first is zero.
                index := 0
                let isExact := iszero(key)
                for {
                    let high := count
                } gt(high, add(index, 1)) {} {
                    let middle := shr(1, add(index, high))
                    extcodecopy(chunk, 0, add(position, mul(middle, size)), 32)
                    let probe := shr(sub(256, shl(3, size)), mload(0))
                    if gt(probe, key) {
                        high := middle
                        continue
                    }
                    index := middle
                    isExact := eq(probe, key)
                }
                found := and(found, or(orBelow, isExact))
            }
            if iszero(lt(index, count)) {
                index := sub(count, 1)
                found := and(found, orBelow)
            }
            if found {
                position := add(position, mul(count, size))
                // The end of the value before, and this one's.
                extcodecopy(chunk, 0, sub(add(position, shl(1, index)), 2), 4)
                let start := mul(shr(240, mload(0)), gt(index, 0))
                size := and(sub(shr(224, mload(0)), start), 0xffff)
                value := mload(64)
                mstore(value, size)
                extcodecopy(chunk, add(value, 32), add(add(position, shl(1, count)), start), size)
                mstore(64, add(value, and(add(size, 63), not(31))))
            }
        }
    }

    function _joined(bytes memory pointers) private view returns (bytes memory) {
        Cursor memory cursor = Cursors.over(pointers);
        bytes[] memory pieces = new bytes[](pointers.length / 20);
        for (uint256 i; i < pieces.length; ++i) pieces[i] = address(uint160(cursor.number(20))).read();
        return Texts.join(pieces);
    }
}
