// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {SignedMath} from "@openzeppelin/contracts/utils/math/SignedMath.sol";
import {IDynamicTraits, TOKEN_WAS_BURNED, VALUE_SET} from "../interfaces/IDynamicTraits.sol";
import {Utf8} from "../traits/Utf8.sol";
import {Attribute, Format} from "./Manifest.sol";
import {Texts} from "./Texts.sol";
import {TextTable} from "./TextTable.sol";

/// @notice A token as a renderer sees it. The lists follow the order of the manifest's attributes.
/// @param isReminted The id was burned before, so the text that the manifest has for it was another token's.
/// @param isShown Whether the trait appears in the token's JSON.
/// @param texts Its value there, as plain text that is not escaped.
struct TokenView {
    uint256 id;
    bool isReminted;
    bytes32[] keys;
    bytes32[] values;
    bool[] isShown;
    bytes[] texts;
}

using TokenViews for TokenView global;

/// @title Reads a token's traits and spells them out
library TokenViews {
    function read(
        IDynamicTraits collection,
        uint256 tokenId,
        Attribute[] memory attributes
    ) internal view returns (TokenView memory token) {
        token.id = tokenId;
        token.keys = new bytes32[](attributes.length);
        for (uint256 i; i < attributes.length; ++i) token.keys[i] = attributes[i].key;
        bytes memory valueFlags = load(token, collection);
        for (uint256 i; i < attributes.length; ++i) {
            (Attribute memory attribute, bytes32 value) = (attributes[i], token.values[i]);
            (bool isMapped, bytes memory label) = TextTable.lookUp(attribute.labels, uint256(value));
            if (isMapped) (token.isShown[i], token.texts[i]) = spellLabel(label);
            else if (uint8(valueFlags[i]) & VALUE_SET != 0)
                (token.isShown[i], token.texts[i]) = spellWord(attribute.format, attribute.decimals, value);
        }
    }

    /// @dev Reads the values of a token that has its id and keys. None of them is shown until it is spelled.
    function load(TokenView memory token, IDynamicTraits collection) internal view returns (bytes memory valueFlags) {
        uint256[] memory ids = new uint256[](1);
        ids[0] = token.id;
        bytes memory tokenFlags;
        (tokenFlags, valueFlags, token.values) = collection.readTraits(ids, token.keys);
        token.isReminted = uint8(tokenFlags[0]) & TOKEN_WAS_BURNED != 0;
        assert(token.values.length == token.keys.length);
        token.isShown = new bool[](token.keys.length);
        token.texts = new bytes[](token.keys.length);
    }

    /// @dev The stored word of a trait; zero if it is unset, or not in the manifest.
    function valueOf(TokenView memory token, bytes32 traitKey) internal pure returns (bytes32) {
        for (uint256 i; i < token.keys.length; ++i) {
            if (token.keys[i] == traitKey) return token.values[i];
        }
        return 0;
    }

    /// @dev A word that is mapped to null is not shown.
    function spellLabel(bytes memory label) internal pure returns (bool isShown, bytes memory text) {
        if (label.length != 1 || label[0] != 0xff) return (true, label);
    }

    /// @dev A value that is set, and has no label.
    function spellWord(
        Format format,
        uint8 decimals,
        bytes32 value
    ) internal pure returns (bool isShown, bytes memory) {
        if (format == Format.Label) return (false, "");
        if (format == Format.Boolean) return (true, value == 0 ? bytes("false") : bytes("true"));
        if (format == Format.Text) {
            // A mapped word is no text, and the manifest may be older than its mapping.
            uint256 length = Utf8.measure(value);
            return length == Utf8.INVALID ? (false, bytes("")) : (true, Bytes.slice(abi.encode(value), 0, length));
        }
        int256 signed = int256(uint256(value));
        if (format == Format.Unsigned || signed >= 0) return (true, Texts.decimal(uint256(value), decimals));
        return (true, bytes.concat("-", Texts.decimal(SignedMath.abs(signed), decimals)));
    }
}
