// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title The events of ERC-4906
/// @dev Declared here because the ERC's own interface inherits ERC-721, and an ERC-1155 emits them too.
interface IMetadataEvents {
    /// @notice The token's JSON changed.
    event MetadataUpdate(uint256 _tokenId);
    /// @notice The JSON of any id in the range may have changed. An end of 2^256 - 1 means the whole collection.
    event BatchMetadataUpdate(uint256 _fromTokenId, uint256 _toTokenId);
}
