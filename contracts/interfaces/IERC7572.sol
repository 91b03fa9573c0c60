// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title ERC-7572: contract-level metadata
interface IERC7572 {
    /// @notice The collection's JSON changed.
    event ContractURIUpdated();

    /// @notice Where the collection's JSON is.
    function contractURI() external view returns (string memory);
}
