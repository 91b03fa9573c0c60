// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ILayerPainter} from "../interfaces/ILayerPainter.sol";
import {CodeData} from "../metadata/CodeData.sol";
import {Cursor, Cursors} from "../metadata/Cursor.sol";
import {DataURI} from "../metadata/DataURI.sol";
import {Texts} from "../metadata/Texts.sol";
import {TextTree} from "../metadata/TextTree.sol";
import {PixelPaths} from "./PixelPaths.sol";

/// @title Stacks the layers that a token's traits choose into one SVG
/// @dev It has no storage and no owner, and reads only a manifest, so one serves every collection of a chain. Tables
/// are named as in `PackedManifest`. Numbers are the sizes in bytes:
///
/// art:     | painter 20 | table of pictures 2 | the opening tag, as a text | count 2 | layers, bottom first |
/// layer:   | table of choices 2 | count 2 | for each trait that it names, the attribute's index 2 |
/// picture: | MARKUP | SVG elements |, or | PIXELS | as in `PixelPaths` |
///
/// A choice maps 64 bits of a hash of the traits' texts to the key of a picture, so each picture is stored once.
contract LayerPainter is ILayerPainter {
    uint256 private constant MARKUP = 0;

    /// @inheritdoc ILayerPainter
    function paint(
        address manifest,
        bytes memory art,
        bool[] memory isShown,
        bytes[] memory texts
    ) external view returns (string memory) {
        CodeData.size(manifest);
        Cursor memory cursor = Cursors.over(art);
        cursor.number(20);
        uint256 pictures = cursor.number(2);
        bytes memory opening = cursor.text();
        bytes[] memory parts = new bytes[](cursor.number(2) + 2);
        (parts[0], parts[parts.length - 1]) = (opening, "</svg>");
        for (uint256 i = 1; i < parts.length - 1; ++i) {
            bytes memory key = _choose(manifest, cursor, isShown, texts);
            if (key.length == 0) continue;
            (, bytes memory picture) = TextTree.lookUp(manifest, pictures, Cursors.over(key).number(key.length));
            parts[i] = _elementsOf(picture);
        }
        return _dataURI(Texts.join(parts));
    }

    /// @dev Reads the next layer. It has no picture if a trait that it names is unset, or has no choice.
    function _choose(
        address manifest,
        Cursor memory cursor,
        bool[] memory isShown,
        bytes[] memory texts
    ) private view returns (bytes memory key) {
        uint256 choices = cursor.number(2);
        bytes32 hash;
        for (uint256 left = cursor.number(2); left != 0; --left) {
            uint256 attribute = cursor.number(2);
            if (!isShown[attribute]) choices = 0;
            hash = keccak256(abi.encodePacked(hash, texts[attribute]));
        }
        (, key) = TextTree.lookUp(manifest, choices, uint256(hash) >> 192);
    }

    /// @dev It uses `picture` up.
    function _elementsOf(bytes memory picture) private pure returns (bytes memory elements) {
        Cursor memory cursor = Cursors.over(picture);
        if (cursor.number(1) != MARKUP) return PixelPaths.draw(cursor);
        assembly ("memory-safe") {
            elements := add(picture, 1)
            mstore(elements, sub(mload(picture), 1))
        }
    }

    /// @dev The prefix of an SVG is three bytes shorter than that of JSON, so the string starts that much later.
    function _dataURI(bytes memory svg) private pure returns (string memory uri) {
        uri = DataURI.ofJSON(svg);
        assembly ("memory-safe") {
            let length := sub(mload(uri), 3)
            mstore(add(uri, 29), shr(48, "data:image/svg+xml;base64,"))
            uri := add(uri, 3)
            mstore(uri, length)
        }
    }
}
