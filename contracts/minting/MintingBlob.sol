// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Reads `{id}:{blueprint}`, strictly
/// @dev Every id and blueprint has exactly one blob, and every other text is refused. The blueprint is all that stands
/// between `}:{` and the last byte, so it may hold colons and braces, or nothing.
library MintingBlob {
    /// @notice The blob does not have the form `{id}:{blueprint}`.
    error MalformedMintingBlob();
    /// @notice The id is empty, starts with a needless zero, or is past 2^256 - 1.
    error InvalidMintingBlobId();

    function parse(bytes calldata blob) internal pure returns (uint256 tokenId, bytes calldata blueprint) {
        unchecked {
            uint256 last = blob.length - 1;
            if (blob.length < 5 || bytes1(wordAt(blob, 0)) != "{" || bytes1(wordAt(blob, last)) != "}")
                revert MalformedMintingBlob();

            // The closing brace ends this loop at the latest.
            uint256 end = 1;
            for (uint256 digit; (digit = (uint256(wordAt(blob, end)) >> 248) - 48) < 10; ++end) {
                // Only the 78th digit and later ones can overflow.
                if (end > 77 && tokenId > (type(uint256).max - digit) / 10) revert InvalidMintingBlobId();
                tokenId = tokenId * 10 + digit;
            }
            if (end + 3 > last || bytes3(wordAt(blob, end)) != "}:{") revert MalformedMintingBlob();
            if (end == 1 || (end > 2 && bytes2(wordAt(blob, 0)) == "{0")) revert InvalidMintingBlobId();
            blueprint = blob[end + 3:last];
        }
    }

    /// @dev The 32 bytes of calldata from `index` on, which may run past the end of `data`.
    function wordAt(bytes calldata data, uint256 index) internal pure returns (bytes32 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, index))
        }
    }
}
