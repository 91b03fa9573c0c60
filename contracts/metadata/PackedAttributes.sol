// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IDynamicTraits, VALUE_SET} from "../interfaces/IDynamicTraits.sol";
import {Cursor, Cursors} from "./Cursor.sol";
import {Format} from "./Manifest.sol";
import {Texts} from "./Texts.sol";
import {TextTree} from "./TextTree.sol";
import {TokenView, TokenViews} from "./TokenView.sol";

/// @notice An attribute of a packed manifest, where it lies in memory. A slice is an address and a length.
/// @dev | format: 8 | decimals: 8 | labels: 16 | unused: 96 | trait_type: 32, 32 | JSON after the value: 32, 32 |
type PackedAttribute is uint256;

/// @title Reads a token's traits as a packed manifest lists them, and writes them as JSON
/// @dev The loops are assembly, which leaves each attribute in place: as Solidity they take 20,000 gas more for eight.
library PackedAttributes {
    /// @dev Gives `token` its keys.
    function parse(Cursor memory cursor, TokenView memory token) internal pure returns (PackedAttribute[] memory list) {
        list = new PackedAttribute[](cursor.number(2));
        bytes32[] memory keys = token.keys = new bytes32[](list.length);
        assembly ("memory-safe") {
            // As `Cursors.text`, but with no copy.
            function textAt(position) -> start, length {
                start := add(position, 1)
                length := byte(0, mload(position))
                if eq(length, 0xff) {
                    length := shr(232, mload(start))
                    start := add(start, 3)
                }
            }

            let next := mload(cursor)
            for {
                let i := 32
            } iszero(gt(i, shl(5, mload(list)))) {
                i := add(i, 32)
            } {
                let start, length := textAt(add(next, 4))
                let attribute := or(shl(224, shr(224, mload(next))), shl(64, or(shl(32, start), length)))
                next := add(start, length)
                let keyLength := byte(0, mload(next))
                mstore(add(keys, i), keccak256(start, length))
                if keyLength {
                    mstore(add(keys, i), mload(add(next, 1)))
                }
                start, length := textAt(add(add(next, 1), keyLength))
                mstore(add(list, i), or(attribute, or(shl(32, start), length)))
                next := add(start, length)
            }
            mstore(cursor, next)
        }
        if (cursor.next > cursor.end) revert Cursors.MalformedManifest();
    }

    /// @dev Gives `token` its values in the calling collection, and their texts.
    function spell(PackedAttribute[] memory list, address manifest, TokenView memory token) internal view {
        bytes memory valueFlags = TokenViews.load(token, IDynamicTraits(msg.sender));
        for (uint256 i; i < list.length; ++i) {
            uint256 attribute;
            uint256 value;
            assembly ("memory-safe") {
                attribute := mload(add(add(list, 32), shl(5, i)))
                value := mload(add(add(mload(add(token, 0x60)), 32), shl(5, i)))
            }
            (bool isShown, bytes memory text) = TextTree.lookUp(manifest, uint16(attribute >> 224), value);
            if (isShown) {
                if (text.length == 1) (isShown, text) = TokenViews.spellLabel(text);
            } else if (uint8(valueFlags[i]) & VALUE_SET != 0) {
                (isShown, text) = TokenViews.spellWord(
                    Format(attribute >> 248),
                    uint8(attribute >> 240),
                    bytes32(value)
                );
            }
            // `token.isShown[i]` and `token.texts[i]`.
            assembly ("memory-safe") {
                mstore(add(add(mload(add(token, 0x80)), 32), shl(5, i)), isShown)
                mstore(add(add(mload(add(token, 0xa0)), 32), shl(5, i)), text)
            }
        }
    }

    /// @dev The objects of the traits that are shown, with commas between them.
    function toJSON(PackedAttribute[] memory list, TokenView memory token) internal pure returns (bytes memory json) {
        (bool[] memory isShown, bytes[] memory texts) = (token.isShown, token.texts);
        if (!Texts.isPlain(Texts.join(texts))) {
            texts = new bytes[](texts.length);
            for (uint256 i; i < texts.length; ++i) texts[i] = Texts.escaped(token.texts[i]);
        }
        assembly ("memory-safe") {
            json := mload(64)
            let to := add(json, 32)
            for {
                let i := 32
            } iszero(gt(i, shl(5, mload(list)))) {
                i := add(i, 32)
            } {
                if iszero(mload(add(isShown, i))) {
                    continue
                }
                let attribute := mload(add(list, i))
                let length := and(shr(64, attribute), 0xffffffff)
                mstore(to, '{"trait_type":"')
                to := add(to, 1)
                if length {
                    mcopy(add(to, 14), and(shr(96, attribute), 0xffffffff), length)
                    to := add(add(to, 16), length)
                    mstore(sub(to, 2), '",')
                }
                // A label or a text has quotes. For another format, what follows is written over them.
                let quote := lt(shr(248, attribute), 2)
                mstore(to, '"value":"')
                to := add(add(to, 8), quote)
                let text := mload(add(texts, i))
                mcopy(to, add(text, 32), mload(text))
                to := add(to, mload(text))
                mstore8(to, 0x22)
                to := add(to, quote)
                length := and(attribute, 0xffffffff)
                mcopy(to, and(shr(32, attribute), 0xffffffff), length)
                mstore(add(to, length), "},")
                to := add(add(to, length), 2)
            }
            let size := sub(sub(to, json), 32)
            mstore(json, sub(size, gt(size, 0)))
            mstore(64, and(add(to, 31), not(31)))
        }
    }
}
