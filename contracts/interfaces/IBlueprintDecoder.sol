// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Turns a blueprint into a token's first traits
interface IBlueprintDecoder {
    /// @notice The traits that a blueprint gives. Reverts if it is malformed. The token checks the values itself.
    function decodeBlueprint(
        bytes calldata blueprint
    ) external view returns (bytes32[] memory traitKeys, bytes32[] memory values);
}
