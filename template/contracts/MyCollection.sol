// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DynamicERC721} from "traitkit/contracts/presets/DynamicERC721.sol";

/// @title A collection with one rule of its own: a holder can train a token once a day
contract MyCollection is DynamicERC721 {
    // A trait's key is the hash of its name in traits.json.
    bytes32 private constant LEVEL = keccak256("Level");
    bytes32 private constant TRAINED = keccak256("Trained");

    /// @notice Only a token's holder can train it.
    error NotHolder(uint256 tokenId);
    /// @notice The token cannot train again until this time.
    error StillResting(uint256 until);

    /// @dev A launch passes the name and symbol from collection.json, and the launching account.
    constructor(string memory name_, string memory symbol_, address admin) DynamicERC721(name_, symbol_, admin) {}

    /// @notice Raises the token's level by one.
    /// @dev `_setTrait` needs no role, but keeps to traits.json: it refuses a level above the maximum.
    function train(uint256 tokenId) external {
        if (ownerOf(tokenId) != msg.sender) revert NotHolder(tokenId);
        uint256 restsUntil = uint256(getTraitValue(tokenId, TRAINED)) + 1 days;
        if (block.timestamp < restsUntil) revert StillResting(restsUntil);

        _setTrait(tokenId, TRAINED, bytes32(block.timestamp));
        _setTrait(tokenId, LEVEL, bytes32(uint256(getTraitValue(tokenId, LEVEL)) + 1));
    }
}
