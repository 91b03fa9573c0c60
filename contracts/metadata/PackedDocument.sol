// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {Cursor} from "./Cursor.sol";
import {DataURI} from "./DataURI.sol";
import {Texts} from "./Texts.sol";
import {TextTree} from "./TextTree.sol";
import {TokenViews} from "./TokenView.sol";

/// @title The collection's JSON or the trait document, with the labels that it shares with the tokens' JSON
/// @dev | URI: text | and if that is empty: | runs: 2 bytes | a text | for each run, the run and a text |
///
/// A run stands for members of `valueMappings` whose keys follow each other. One with no label is null.
///
/// | table: 2 bytes | count: 2 bytes | hex digits of a key: 1 byte | keyLength: 1 byte | the first key |
library PackedDocument {
    function uri(address manifest, Cursor memory cursor) internal view returns (string memory) {
        bytes memory link = cursor.text();
        if (link.length != 0) return string(link);
        bytes[] memory parts = new bytes[](2 * cursor.number(2) + 1);
        for (uint256 i; i < parts.length; ++i) parts[i] = i % 2 == 0 ? cursor.text() : _run(manifest, cursor);
        return DataURI.ofJSON(Texts.join(parts));
    }

    function _run(address manifest, Cursor memory cursor) private view returns (bytes memory) {
        uint256 table = cursor.number(2);
        bytes[] memory members = new bytes[](cursor.number(2));
        uint256 skipped = 64 - cursor.number(1);
        uint256 firstKey = cursor.number(cursor.number(1));
        for (uint256 i; i < members.length; ++i) {
            (bool found, bytes memory label) = TextTree.lookUp(manifest, table, firstKey + i);
            if (found) (found, label) = TokenViews.spellLabel(label);
            bytes memory key = Texts.hexDigits(firstKey + i);
            if (skipped != 0) key = Bytes.splice(key, skipped);
            bytes memory opening = i == 0 ? bytes('"0x') : bytes(',"0x');
            members[i] =
                found
                    ? bytes.concat(opening, key, '":"', Texts.escaped(label), '"')
                    : bytes.concat(opening, key, '":null');
        }
        return Texts.join(members);
    }
}
