// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Minting in the format of Immutable X
interface IMintFor {
    /// @notice A token was minted with a blueprint.
    event AssetMinted(address to, uint256 id, bytes blueprint);

    /// @notice Mints the token that `mintingBlob` names.
    /// @param quantity How many copies; 1 for an ERC-721.
    /// @param mintingBlob The text `{id}:{blueprint}`, with literal braces and the id in decimal.
    function mintFor(address to, uint256 quantity, bytes calldata mintingBlob) external;

    /// @notice The blueprint that a token was minted with; empty if it has none.
    function blueprints(uint256 tokenId) external view returns (bytes memory);
}
