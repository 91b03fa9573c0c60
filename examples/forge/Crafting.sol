// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ForgeTraitsLib, IGameERC1155} from "./ForgeTraitsLib.sol";

/// @title Brews a potion from any herb and any water
/// @dev It needs the minter role, and each player's approval to burn.
contract Crafting {
    using ForgeTraitsLib for IGameERC1155;

    uint256 private constant POTION = 4;
    IGameERC1155 private immutable ITEMS;

    /// @notice The items are not a herb and a water.
    error NoSuchRecipe();

    constructor(IGameERC1155 items) {
        ITEMS = items;
    }

    /// @notice Burns one of each of the caller's two items, and gives the caller a potion.
    function brew(uint256 herb, uint256 water) external {
        if (ITEMS.kind(herb) != ForgeTraitsLib.Kind.Herb || ITEMS.kind(water) != ForgeTraitsLib.Kind.Water) {
            revert NoSuchRecipe();
        }
        ITEMS.burn(msg.sender, herb, 1);
        ITEMS.burn(msg.sender, water, 1);
        ITEMS.mint(msg.sender, POTION, 1);
    }
}
