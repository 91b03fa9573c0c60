// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";

/// @title The text handling that rendering needs beyond OpenZeppelin's
library Texts {
    bytes16 private constant HEX_DIGITS = "0123456789ABCDEF";
    uint256 private constant ONES = type(uint256).max / 0xff;

    /// @dev One bit for each byte that JavaScript's `encodeURIComponent` keeps: letters, digits and !'()*-._~
    uint256 private constant URI_SAFE = 0x47fffffe87fffffe03ff678200000000;

    /// @dev Copies each part once, where appending them one by one would copy the first ones again and again.
    function join(bytes[] memory parts) internal pure returns (bytes memory joined) {
        assembly ("memory-safe") {
            joined := mload(64)
            let to := add(joined, 32)
            for {
                let end := add(parts, shl(5, mload(parts)))
            } lt(parts, end) {} {
                parts := add(parts, 32)
                let part := mload(parts)
                mcopy(to, add(part, 32), mload(part))
                to := add(to, mload(part))
            }
            mstore(joined, sub(sub(to, joined), 32))
            mstore(64, and(add(to, 31), not(31)))
        }
    }

    /// @dev A JSON string, with its quotes.
    function quoted(bytes memory text) internal pure returns (bytes memory) {
        return abi.encodePacked('"', escaped(text), '"');
    }

    /// @dev The inside of a JSON string.
    function escaped(bytes memory text) internal pure returns (bytes memory) {
        return isPlain(text) ? text : bytes(Strings.escapeJSON(string(text)));
    }

    /// @dev Whether JSON needs no escape in it, which a few operations tell for 32 bytes at once.
    function isPlain(bytes memory text) internal pure returns (bool) {
        unchecked {
            for (uint256 i; i < text.length; i += 32) {
                uint256 x;
                assembly ("memory-safe") {
                    // Bytes past the end read as 0xff.
                    x := or(mload(add(add(text, 32), i)), shr(shl(3, sub(mload(text), i)), not(0)))
                }
                // An ASCII byte borrows in one of these if it is a control character, a quote or a backslash.
                uint256 borrows = (x - 0x20 * ONES) | ((x ^ (0x22 * ONES)) - ONES) | ((x ^ (0x5c * ONES)) - ONES);
                if (((borrows & ~x) >> 7) & ONES != 0) return false;
            }
        }
        return true;
    }

    /// @dev `name` with `to` for its last number, if it ends in the number `from`. Leading zeros keep their width.
    function renumbered(bytes memory name, uint256 from, uint256 to) internal pure returns (bytes memory) {
        bytes memory digits = decimal(from, 0);
        if (name.length < digits.length) return name;
        uint256 start = name.length - digits.length;
        if (keccak256(Bytes.slice(name, start)) != keccak256(digits)) return name;
        while (start != 0 && name[start - 1] == "0") --start;
        if (start != 0 && name[start - 1] > "0" && name[start - 1] <= "9") return name;

        uint256 width = name.length - start;
        bool isPadded = width > digits.length;
        digits = decimal(to, 0);
        bytes memory zeros = new bytes(isPadded && width > digits.length ? width - digits.length : 0);
        for (uint256 i; i < zeros.length; ++i) zeros[i] = "0";
        return bytes.concat(Bytes.slice(name, 0, start), zeros, digits);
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
        return abi.encode(_hexWord(value >> 128), _hexWord(uint128(value)));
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

    /// @dev The 32 digits of 128 bits: each half of a lane moves to a lane of its own, until a digit has a byte.
    function _hexWord(uint256 x) private pure returns (uint256) {
        unchecked {
            uint256 mask = type(uint128).max;
            for (uint256 bits = 64; bits >= 4; bits >>= 1) {
                mask ^= mask << bits;
                x = (x | (x << bits)) & mask;
            }
            return x + 0x30 * ONES + 39 * (((x + 6 * ONES) >> 4) & ONES);
        }
    }
}
