// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title What a token asks of the dealer of its sealed deck
interface IDealer {
    /// @notice Deals to `to` if `caller`, who has called the token's `mintTo`, may have that done. For the token.
    function dealFor(address caller, address to, uint256 quantity) external;
}
