// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Draws a token from the layers in a manifest
interface ILayerPainter {
    /// @notice The picture of a token with these traits, as a data URI.
    /// @param art How the layers are chosen, as the manifest's `image` field has it. It starts with the painter's address.
    /// @param isShown For each of the manifest's attributes, whether the token has it.
    /// @param texts Its value, as the token's JSON shows it.
    function paint(
        address manifest,
        bytes memory art,
        bool[] memory isShown,
        bytes[] memory texts
    ) external view returns (string memory);
}
