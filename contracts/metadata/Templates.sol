// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Cursor, Cursors} from "./Cursor.sol";
import {SLOT_HEX_ID, SLOT_ID, Template} from "./Manifest.sol";
import {Texts} from "./Texts.sol";
import {TokenView} from "./TokenView.sol";

/// @title Fills a template in for one token
library Templates {
    /// @param id What the slots for an id show.
    /// @param isLink Whether a trait's value is percent-encoded.
    function fill(
        Template memory template,
        TokenView memory token,
        uint256 id,
        bool isLink
    ) internal pure returns (bytes memory) {
        bytes[] memory parts = new bytes[](2 * template.texts.length);
        for (uint256 i; i < template.texts.length; ++i) parts[2 * i] = bytes(template.texts[i]);
        for (uint256 i; i < template.slots.length; ++i) parts[2 * i + 1] = _slot(template.slots[i], token, id, isLink);
        return Texts.join(parts);
    }

    /// @param packed | slots: 2 bytes | a text | for each slot, its number in 2 bytes and a text |
    function fillPacked(
        bytes memory packed,
        TokenView memory token,
        uint256 id,
        bool isLink
    ) internal pure returns (bytes memory) {
        Cursor memory cursor = Cursors.over(packed);
        bytes[] memory parts = new bytes[]((cursor.number(2) << 1) | 1);
        for (uint256 i; i < parts.length; ++i)
            parts[i] = i & 1 == 0 ? cursor.text() : _slot(cursor.number(2), token, id, isLink);
        return Texts.join(parts);
    }

    function _slot(uint256 slot, TokenView memory token, uint256 id, bool isLink) private pure returns (bytes memory) {
        if (slot == SLOT_ID) return Texts.decimal(id, 0);
        if (slot == SLOT_HEX_ID) return Texts.hexDigits(id);
        return isLink ? Texts.percentEncoded(token.texts[slot]) : token.texts[slot];
    }
}
