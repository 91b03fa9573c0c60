// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {IDynamicTraits} from "../interfaces/IDynamicTraits.sol";
import {ITraitRenderer, Subject} from "../interfaces/ITraitRenderer.sol";
import {CodeData} from "./CodeData.sol";
import {Attribute, Document, Field, Format, Manifest, SLOT_HEX_ID, SLOT_ID, Template} from "./Manifest.sol";
import {Texts} from "./Texts.sol";
import {TextTable} from "./TextTable.sol";
import {TokenView, TokenViews} from "./TokenView.sol";

/// @title Builds token JSON on chain, or the URI of hosted JSON, from a `Manifest`
/// @dev It has no storage and no owner, and all that it reads is immutable or the token's own traits. Override
/// `_image` to draw art from the traits.
contract TraitRenderer is ITraitRenderer {
    using Texts for bytes;
    using Texts for bytes[];

    /// @notice Stores data as contract code. Anyone may: an address follows from the data, so it can hold no other.
    /// @return pointers Where each chunk is. One that was stored before is not stored again.
    function store(bytes[] calldata chunks) external returns (address[] memory pointers) {
        pointers = new address[](chunks.length);
        for (uint256 i; i < chunks.length; ++i) pointers[i] = CodeData.write(chunks[i]);
    }

    /// @inheritdoc ITraitRenderer
    function render(address manifest, Subject subject, uint256 tokenId) external view virtual returns (string memory) {
        Manifest memory shown = readManifest(manifest);
        if (subject != Subject.Token) {
            Document memory document = subject == Subject.Collection ? shown.collection : shown.traits;
            return bytes(document.uri).length != 0 ? document.uri : _dataURI(_readChunks(document.chunks));
        }
        bool isHosted = shown.hostedURI.texts.length != 0;
        TokenView memory token;
        // A hosted ERC-1155 asks for the URI in every write, so one that shows no trait must be cheap.
        if (isHosted && shown.attributes.length == 0) token.id = tokenId;
        else token = TokenViews.read(IDynamicTraits(msg.sender), tokenId, shown.attributes);
        return isHosted ? string(_fill(shown.hostedURI, token, true)) : _dataURI(_json(shown, token));
    }

    /// @notice Decodes a stored manifest.
    function readManifest(address manifest) public view returns (Manifest memory) {
        return abi.decode(_readChunks(abi.decode(CodeData.read(manifest), (address[]))), (Manifest));
    }

    /// @dev The `image` of a token that has none of its own; empty to use the template. For a frozen token's JSON to
    /// stay fixed, this must depend on nothing but `token`. Escape any of its texts that you put into markup.
    function _image(TokenView memory token) internal view virtual returns (string memory) {}

    function _json(Manifest memory shown, TokenView memory token) private view returns (bytes memory) {
        bytes[] memory parts = new bytes[](shown.fields.length + shown.attributes.length + 3);
        uint256 count;
        parts[count++] = "{";
        for (uint256 i; i < shown.fields.length; ++i) {
            Field memory field = shown.fields[i];
            bytes memory text = _fieldText(field, token);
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

    function _fieldText(Field memory field, TokenView memory token) private view returns (bytes memory text) {
        bool isOwn;
        if (!token.isReminted) (isOwn, text) = TextTable.lookUp(field.ownTexts, token.id);
        if (isOwn) return text;
        if (Strings.equal(field.name, "image")) text = bytes(_image(token));
        if (text.length == 0) text = _fill(field.template, token, field.isLink);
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

    function _fill(Template memory template, TokenView memory token, bool isLink) private pure returns (bytes memory) {
        bytes[] memory parts = new bytes[](2 * template.texts.length);
        for (uint256 i; i < template.texts.length; ++i) parts[2 * i] = bytes(template.texts[i]);
        for (uint256 i; i < template.slots.length; ++i) {
            uint256 slot = template.slots[i];
            bytes memory text;
            if (slot == SLOT_ID) text = bytes(Strings.toString(token.id));
            else if (slot == SLOT_HEX_ID) text = Texts.hexDigits(token.id);
            else text = isLink ? token.texts[slot].percentEncoded() : token.texts[slot];
            parts[2 * i + 1] = text;
        }
        return parts.join();
    }

    function _dataURI(bytes memory json) private pure returns (string memory) {
        return string.concat("data:application/json;base64,", Base64.encode(json));
    }
}
