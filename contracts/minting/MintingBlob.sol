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
            if (blob.length < 5 || blob[0] != "{" || blob[blob.length - 1] != "}") revert MalformedMintingBlob();

            // The closing brace ends this loop at the latest.
            uint256 end = 1;
            for (uint256 digit; (digit = uint256(uint8(blob[end])) - 48) < 10; ++end) {
                if (tokenId > (type(uint256).max - digit) / 10 || (tokenId == 0 && end > 1))
                    revert InvalidMintingBlobId();
                tokenId = tokenId * 10 + digit;
            }
            if (bytes3(blob[end:]) != "}:{") revert MalformedMintingBlob();
            if (end == 1) revert InvalidMintingBlobId();
            blueprint = blob[end + 3:blob.length - 1];
        }
    }
}
