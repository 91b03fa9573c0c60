// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {MintingBlob} from "../../contracts/minting/MintingBlob.sol";
import {Utf8} from "../../contracts/traits/Utf8.sol";

/// @title Lets tests fuzz the parsers without a transaction for each input
contract LibraryProbe {
    function parseBlob(bytes calldata blob) external pure returns (uint256 tokenId, bytes memory blueprint) {
        return MintingBlob.parse(blob);
    }

    /// @notice The length of the text in each 32 bytes of `words`, or 255 if that is no text.
    function measureEach(bytes calldata words) external pure returns (bytes memory lengths) {
        lengths = new bytes(words.length / 32);
        for (uint256 i; i < lengths.length; ++i) lengths[i] = bytes1(uint8(Utf8.measure(bytes32(words[32 * i:]))));
    }
}
