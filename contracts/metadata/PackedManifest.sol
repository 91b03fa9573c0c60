// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ILayerPainter} from "../interfaces/ILayerPainter.sol";
import {ITraitDeck} from "../interfaces/ITraitDeck.sol";
import {Subject} from "../interfaces/ITraitRenderer.sol";
import {CodeData} from "./CodeData.sol";
import {Cursor, Cursors} from "./Cursor.sol";
import {DataURI} from "./DataURI.sol";
import {PackedAttribute, PackedAttributes} from "./PackedAttributes.sol";
import {PackedDocument} from "./PackedDocument.sol";
import {Templates} from "./Templates.sol";
import {Texts} from "./Texts.sol";
import {TextTree} from "./TextTree.sol";
import {TokenView} from "./TokenView.sol";

/// @title Renders from a manifest of version 2, of which a call reads only what it shows
/// @dev A table is named by where its first `TextTree` node is in the root, and texts are as `Cursors` reads them.
/// The root's four sections are tables with one value, under the key zero. Numbers are the sizes in bytes:
///
/// root:      | version 1 | token 2 | collection 2 | trait document 2 | placeholder 2, or zero | nodes |
/// token:     | flags 1 | count 2 | attributes | if hosted, a template as a text; or else: count 1, fields |
/// attribute: | format 1 | decimals 1 | labels 2 | trait_type, escaped | key, or no text | JSON after the value |
/// field:     | flags 1 | own texts 2 | name | as a text, a template or the art of `LayerPainter` |
///
/// An attribute with no key has the hash of its `trait_type`. The placeholder is a token section with no attributes,
/// and the two documents are as in `PackedDocument`.
library PackedManifest {
    uint256 internal constant VERSION = 2;

    uint256 private constant PLACEHOLDER = 3;

    // The flags of a token section.
    uint256 private constant HOSTED = 1;
    uint256 private constant ERC1155 = 2;

    // The flags of a field. Values in a LINK are percent-encoded, `draw` is asked for a DRAWN field, own text that is
    // NUMBERED takes the token's number for its row's, and the id in a template OF_ROW is the row's. A PAINTED
    // field has art in place of a template.
    uint256 private constant LINK = 1;
    uint256 private constant DRAWN = 2;
    uint256 private constant NUMBERED = 4;
    uint256 private constant OF_ROW = 8;
    uint256 private constant PAINTED = 16;

    /// @param manifest Must be known to be data.
    /// @param draw Gives the picture of a token that has none of its own; empty to use the template.
    function render(
        address manifest,
        Subject subject,
        uint256 tokenId,
        function(TokenView memory) view returns (string memory) draw
    ) internal view returns (string memory) {
        if (subject != Subject.Token) return PackedDocument.uri(manifest, _section(manifest, uint256(subject)));
        (bool isKnown, uint256 row) = (true, tokenId);
        if (_tableOf(manifest, PLACEHOLDER) != 0) (isKnown, row) = ITraitDeck(msg.sender).rowOfToken(tokenId);
        if (!isKnown) row = tokenId;

        Cursor memory cursor = _section(manifest, isKnown ? uint256(Subject.Token) : PLACEHOLDER);
        uint256 flags = cursor.number(1);
        TokenView memory token;
        token.id = tokenId;
        PackedAttribute[] memory attributes = PackedAttributes.parse(cursor, token);
        // A hosted ERC-1155 asks for the URI in every write, so one that shows no trait must be cheap.
        if (attributes.length != 0 || (isKnown && flags & HOSTED == 0))
            PackedAttributes.spell(attributes, manifest, token);
        if (flags & HOSTED != 0) return string(Templates.fillPacked(cursor.text(), token, tokenId, true));

        bytes[] memory fields = new bytes[](cursor.number(1));
        for (uint256 i; i < fields.length; ++i) fields[i] = _field(manifest, cursor, token, row, draw);
        return
            DataURI.ofJSON(
                bytes.concat(
                    "{",
                    Texts.join(fields),
                    '"attributes":[',
                    PackedAttributes.toJSON(attributes, token),
                    flags & ERC1155 != 0
                        ? bytes('],"interop":{"erc1155":true}}')
                        : bytes('],"interop":{"erc721":true}}')
                )
            );
    }

    function _tableOf(address manifest, uint256 section) private view returns (uint256) {
        return CodeData.readUint(manifest, 1 + 2 * section, 2);
    }

    function _section(address manifest, uint256 section) private view returns (Cursor memory) {
        (, bytes memory data) = TextTree.lookUp(manifest, _tableOf(manifest, section), 0);
        return Cursors.over(data);
    }

    /// @dev A member of the JSON and its comma, or nothing. The text is the row's own, or drawn, or the template's.
    function _field(
        address manifest,
        Cursor memory cursor,
        TokenView memory token,
        uint256 row,
        function(TokenView memory) view returns (string memory) draw
    ) private view returns (bytes memory text) {
        (uint256 flags, uint256 ownTexts) = (cursor.number(1), cursor.number(2));
        (bytes memory name, bytes memory template) = (cursor.text(), cursor.text());
        bool isOwn;
        if (!token.isReminted) (isOwn, text) = TextTree.lookUp(manifest, ownTexts, row);
        if (!isOwn) {
            if (flags & DRAWN != 0) text = bytes(draw(token));
            uint256 id = flags & OF_ROW != 0 ? row : token.id;
            if (text.length == 0) {
                text =
                    flags & PAINTED == 0
                        ? Templates.fillPacked(template, token, id, flags & LINK != 0)
                        : _painted(manifest, template, token);
            }
        } else if (flags & NUMBERED != 0 && row != token.id) {
            text = Texts.renumbered(text, row, token.id);
        }
        if (text.length != 0) text = bytes.concat('"', name, '":"', Texts.escaped(text), '",');
    }

    function _painted(address manifest, bytes memory art, TokenView memory token) private view returns (bytes memory) {
        ILayerPainter painter = ILayerPainter(address(uint160(Cursors.over(art).number(20))));
        return bytes(painter.paint(manifest, art, token.isShown, token.texts));
    }
}
