// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {IDynamicTraits} from "../interfaces/IDynamicTraits.sol";
import {Subject} from "../interfaces/ITraitRenderer.sol";
import {CodeData} from "./CodeData.sol";
import {DataURI} from "./DataURI.sol";
import {Attribute, Document, Field, Format, Manifest} from "./Manifest.sol";
import {Templates} from "./Templates.sol";
import {Texts} from "./Texts.sol";
import {TextTable} from "./TextTable.sol";
import {TokenView, TokenViews} from "./TokenView.sol";

/// @title Renders from a manifest of version 1: an ABI-encoded `Manifest`, which every call decodes in full
library AbiManifest {
    using Texts for bytes;
    using Texts for bytes[];

    function render(
        Manifest memory shown,
        Subject subject,
        uint256 tokenId,
        function(TokenView memory) view returns (string memory) draw
    ) internal view returns (string memory) {
        if (subject != Subject.Token) {
            Document memory document = subject == Subject.Collection ? shown.collection : shown.traits;
            return bytes(document.uri).length != 0 ? document.uri : DataURI.ofJSON(_readChunks(document.chunks));
        }
        bool isHosted = shown.hostedURI.texts.length != 0;
        TokenView memory token;
        // A hosted ERC-1155 asks for the URI in every write, so one that shows no trait must be cheap.
        if (isHosted && shown.attributes.length == 0) token.id = tokenId;
        else token = TokenViews.read(IDynamicTraits(msg.sender), tokenId, shown.attributes);
        return
            isHosted
                ? string(Templates.fill(shown.hostedURI, token, tokenId, true))
                : DataURI.ofJSON(_json(shown, token, draw));
    }

    function read(address manifest) internal view returns (Manifest memory) {
        return abi.decode(_readChunks(abi.decode(CodeData.read(manifest), (address[]))), (Manifest));
    }

    function _json(
        Manifest memory shown,
        TokenView memory token,
        function(TokenView memory) view returns (string memory) draw
    ) private view returns (bytes memory) {
        bytes[] memory parts = new bytes[](shown.fields.length + shown.attributes.length + 3);
        uint256 count;
        parts[count++] = "{";
        for (uint256 i; i < shown.fields.length; ++i) {
            Field memory field = shown.fields[i];
            bytes memory text = _fieldText(field, token, draw);
            if (text.length != 0) parts[count++] = bytes.concat(bytes(field.name).quoted(), ":", text.quoted(), ",");
        }

        parts[count++] = '"attributes":[';
        bytes memory separator;
        for (uint256 i; i < shown.attributes.length; ++i) {
            if (!token.isShown[i]) continue;
            parts[count++] = bytes.concat(separator, _attribute(shown.attributes[i], token.texts[i]));
            separator = ",";
        }
        parts[count] = bytes.concat('],"interop":{', bytes(shown.interop).quoted(), ":true}}");
        return parts.join();
    }

    function _fieldText(
        Field memory field,
        TokenView memory token,
        function(TokenView memory) view returns (string memory) draw
    ) private view returns (bytes memory text) {
        bool isOwn;
        if (!token.isReminted) (isOwn, text) = TextTable.lookUp(field.ownTexts, token.id);
        if (isOwn) return text;
        if (Strings.equal(field.name, "image")) text = bytes(draw(token));
        if (text.length == 0) text = Templates.fill(field.template, token, token.id, field.isLink);
    }

    function _readChunks(address[] memory pointers) private view returns (bytes memory) {
        bytes[] memory chunks = new bytes[](pointers.length);
        for (uint256 i; i < pointers.length; ++i) chunks[i] = CodeData.read(pointers[i]);
        return chunks.join();
    }

    function _attribute(Attribute memory attribute, bytes memory text) private pure returns (bytes memory json) {
        json = bytes.concat('"value":', attribute.format <= Format.Text ? text.quoted() : text);
        (bytes memory traitType, bytes memory displayType) = (bytes(attribute.traitType), bytes(attribute.displayType));
        if (traitType.length != 0) json = bytes.concat('"trait_type":', traitType.quoted(), ",", json);
        if (displayType.length != 0) json = bytes.concat(json, ',"display_type":', displayType.quoted());
        if (bytes(attribute.maxValue).length != 0)
            json = bytes.concat(json, ',"max_value":', bytes(attribute.maxValue));
        return bytes.concat("{", json, "}");
    }
}
