// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";

/// @title The text handling that rendering needs beyond OpenZeppelin's
library Texts {
    bytes16 private constant HEX_DIGITS = "0123456789ABCDEF";
    bytes32 private constant ZERO_DIGITS = "00000000000000000000000000000000";

    /// @dev One bit for each byte that JavaScript's `encodeURIComponent` keeps: letters, digits and !'()*-._~
    uint256 private constant URI_SAFE = 0x47fffffe87fffffe03ff678200000000;

    /// @dev Copies each part once, where appending them one by one would copy the first ones again and again.
    function join(bytes[] memory parts) internal pure returns (bytes memory joined) {
        uint256 length;
        for (uint256 i; i < parts.length; ++i) length += parts[i].length;
        joined = new bytes(length);
        uint256 offset;
        for (uint256 i; i < parts.length; ++i) {
            bytes memory part = parts[i];
            assembly ("memory-safe") {
                mcopy(add(add(joined, 32), offset), add(part, 32), mload(part))
            }
            offset += part.length;
        }
    }

    /// @dev A JSON string, with its quotes.
    function quoted(bytes memory text) internal pure returns (bytes memory) {
        return abi.encodePacked('"', Strings.escapeJSON(string(text)), '"');
    }

    function percentEncoded(bytes memory text) internal pure returns (bytes memory encoded) {
        encoded = new bytes(3 * text.length);
        uint256 length;
        for (uint256 i; i < text.length; ++i) {
            uint8 code = uint8(text[i]);
            if ((URI_SAFE >> code) & 1 == 1) {
                encoded[length++] = text[i];
            } else {
                encoded[length++] = "%";
                encoded[length++] = HEX_DIGITS[code >> 4];
                encoded[length++] = HEX_DIGITS[code & 15];
            }
        }
        assembly ("memory-safe") {
            mstore(encoded, length)
        }
    }

    /// @dev All 64 digits, in lower case and with no prefix, as ERC-1155 wants an id.
    function hexDigits(uint256 value) internal pure returns (bytes memory digits) {
        digits = abi.encode(ZERO_DIGITS, ZERO_DIGITS);
        unchecked {
            for (uint256 i = 63; value != 0; (value, i) = (value >> 4, i - 1))
                digits[i] = HEX_DIGITS[value & 15] | 0x20;
        }
    }

    /// @dev The shortest plain spelling of `magnitude` times 10^-`decimals`, such as `12.5`.
    function decimal(uint256 magnitude, uint256 decimals) internal pure returns (bytes memory) {
        for (; decimals != 0 && magnitude % 10 == 0; --decimals) magnitude /= 10;
        if (decimals == 0) return bytes(Strings.toString(magnitude));
        uint256 unit = 10 ** decimals;
        // Adding the unit keeps the fraction's leading zeros, and its digit becomes the point.
        bytes memory fraction = bytes(Strings.toString((magnitude % unit) + unit));
        fraction[0] = ".";
        return abi.encodePacked(Strings.toString(magnitude / unit), fraction);
    }
}
