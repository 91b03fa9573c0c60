// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title The id at which an ERC721A starts
/// @dev A contract of its own because ERC721A's constructor asks for the id, so an earlier one has to set it.
abstract contract FirstTokenId {
    uint256 internal immutable FIRST_TOKEN_ID;

    constructor(uint256 firstTokenId) {
        FIRST_TOKEN_ID = firstTokenId;
    }
}
