// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DynamicERC1155} from "./DynamicERC1155.sol";

/// @title The ERC-1155 preset with a sum of all ids' supplies, for 5,000 gas more in each mint and burn
/// @dev `totalSupply` then has two forms, so ethers needs the full signature to call either.
abstract contract DynamicERC1155Supply is DynamicERC1155 {
    uint256 private _sumOfSupplies;

    /// @notice How many copies there are of all ids together.
    function totalSupply() public view virtual returns (uint256) {
        return _sumOfSupplies;
    }

    function _onSupplyChanged(uint256 tokenId, uint256 previous, uint256 supply) internal virtual override {
        _sumOfSupplies = _sumOfSupplies - previous + supply;
        super._onSupplyChanged(tokenId, previous, supply);
    }
}
