// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IBlueprintDecoder} from "../interfaces/IBlueprintDecoder.sol";
import {CodeData} from "../metadata/CodeData.sol";
import {Format} from "../metadata/Manifest.sol";
import {Page, TextTable} from "../metadata/TextTable.sol";

/// @notice One of a blueprint's comma-separated values.
/// @param words The stored word of each label, by the hash of its text.
struct BlueprintField {
    bytes32 key;
    Format format;
    uint8 decimals;
    Page[] words;
}

/// @title Reads a blueprint such as `100,water,2,3` as traits, in an order that is fixed at deployment
/// @dev Values are spelled as in token JSON, with no quotes or spaces around them. An empty value leaves its trait
/// unset, and an empty blueprint all of them. There is no escape, so no value can hold a comma.
contract BlueprintDecoder is IBlueprintDecoder {
    /// @notice The hash of the ABI-encoded fields, by which tools tell whether this decoder is up to date.
    bytes32 public immutable FIELDS_HASH;

    address private immutable FIELDS;

    /// @notice The blueprint has too few or too many values.
    error WrongBlueprintLength(uint256 expected);
    /// @notice The text is not a label of the trait, or not spelled as its type demands.
    error InvalidBlueprintValue(bytes32 traitKey, string text);

    constructor(BlueprintField[] memory fields) {
        bytes memory encoded = abi.encode(fields);
        (FIELDS_HASH, FIELDS) = (keccak256(encoded), CodeData.write(encoded));
    }

    /// @inheritdoc IBlueprintDecoder
    function decodeBlueprint(
        bytes calldata blueprint
    ) external view returns (bytes32[] memory traitKeys, bytes32[] memory values) {
        if (blueprint.length == 0) return (traitKeys, values);
        BlueprintField[] memory fields = abi.decode(CodeData.read(FIELDS), (BlueprintField[]));
        (traitKeys, values) = (new bytes32[](fields.length), new bytes32[](fields.length));

        (uint256 count, uint256 start) = (0, 0);
        for (uint256 i; i < fields.length; ++i) {
            if (start > blueprint.length) revert WrongBlueprintLength(fields.length);
            uint256 end = start;
            while (end < blueprint.length && blueprint[end] != ",") ++end;
            if (end != start) {
                (traitKeys[count], values[count]) = (fields[i].key, _wordFor(fields[i], blueprint[start:end]));
                ++count;
            }
            start = end + 1;
        }
        if (start <= blueprint.length) revert WrongBlueprintLength(fields.length);
        assembly ("memory-safe") {
            mstore(traitKeys, count)
            mstore(values, count)
        }
    }

    function _wordFor(BlueprintField memory field, bytes calldata text) private view returns (bytes32) {
        (bool isLabel, bytes memory word) = TextTable.lookUp(field.words, uint256(keccak256(text)));
        if (isLabel) return bytes32(word) >> (8 * (32 - word.length));

        if (field.format == Format.Text) {
            // A zero byte at the end would be lost in the padding.
            if (text.length <= 32 && text[text.length - 1] != 0) return bytes32(text);
        } else if (field.format == Format.Boolean) {
            if (keccak256(text) == keccak256("true")) return bytes32(uint256(1));
            if (keccak256(text) == keccak256("false")) return 0;
        } else if (field.format != Format.Label) {
            (bool isNumber, uint256 number) = _number(text, field.decimals, field.format == Format.Signed);
            if (isNumber) return bytes32(number);
        }
        revert InvalidBlueprintValue(field.key, string(text));
    }

    function _number(bytes calldata text, uint256 decimals, bool signed) private pure returns (bool isNumber, uint256) {
        bool negative = signed && text[0] == "-";
        if (negative) text = text[1:];
        uint256 point;
        while (point < text.length && text[point] != ".") ++point;
        uint256 places = point == text.length ? 0 : text.length - point - 1;
        if (point == 0 || point + 1 == text.length || places > decimals) return (false, 0);

        uint256 limit =
            !signed
                ? type(uint256).max
                : negative
                    ? 1 << 255
                    : (1 << 255) - 1;
        uint256 magnitude;
        unchecked {
            for (uint256 i; i < text.length + decimals - places; ++i) {
                if (i == point && i < text.length) continue;
                uint256 digit = i < text.length ? uint256(uint8(text[i])) - 48 : 0;
                if (digit > 9 || magnitude > (limit - digit) / 10) return (false, 0);
                magnitude = magnitude * 10 + digit;
            }
            return (true, negative ? 0 - magnitude : magnitude);
        }
    }
}
