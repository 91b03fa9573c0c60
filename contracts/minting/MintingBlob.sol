// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Reads `{id}:{blueprint}`, strictly
/// @dev Every id and blueprint has exactly one blob, and every other text is refused. The blueprint is all that stands
/// between `}:{` and the last byte, so it may hold colons and braces, or nothing.
library MintingBlob {
    uint256 private constant OPEN = 0x7b;
    uint256 private constant CLOSE = 0x7d;
    uint256 private constant ZERO = 0x30;

    /// @notice The blob does not have the form `{id}:{blueprint}`.
    error MalformedMintingBlob();
    /// @notice The id is empty, starts with a needless zero, or is past 2^256 - 1.
    error InvalidMintingBlobId();

    function parse(bytes calldata blob) internal pure returns (uint256 tokenId, bytes calldata blueprint) {
        unchecked {
            uint256 last = blob.length - 1;
            if (blob.length < 5 || _byteAt(blob, 0) != OPEN || _byteAt(blob, last) != CLOSE)
                revert MalformedMintingBlob();

            // The closing brace ends this loop at the latest.
            uint256 end = 1;
            for (uint256 digit; (digit = _byteAt(blob, end) - ZERO) < 10; ++end) {
                // Only the 78th digit and later ones can overflow.
                if (end > 77 && tokenId > (type(uint256).max - digit) / 10) revert InvalidMintingBlobId();
                tokenId = tokenId * 10 + digit;
            }
            if (end + 3 > last || bytes3(wordAt(blob, end)) != "}:{") revert MalformedMintingBlob();
            if (end == 1 || (end > 2 && _byteAt(blob, 1) == ZERO)) revert InvalidMintingBlobId();
            blueprint = blob[end + 3:last];
        }
    }

    /// @dev The 32 bytes of calldata from `index` on, which may run past the end of `data`.
    function wordAt(bytes calldata data, uint256 index) internal pure returns (bytes32 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, index))
        }
    }

    function _byteAt(bytes calldata data, uint256 index) private pure returns (uint256) {
        return uint256(wordAt(data, index)) >> 248;
    }
}
