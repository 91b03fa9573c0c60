// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title ERC-1948: a word of data that a token's holder writes
/// @dev The ERC gives no ERC-165 id. We report the XOR of the two selectors, 0x9e68683c.
interface IERC1948 {
    /// @notice A token's data was written.
    event DataUpdated(uint256 indexed tokenId, bytes32 oldData, bytes32 newData);

    /// @notice Replaces a token's data. Only its holder may.
    function writeData(uint256 tokenId, bytes32 newData) external;

    /// @notice A token's data; zero until it is written.
    function readData(uint256 tokenId) external view returns (bytes32);
}
