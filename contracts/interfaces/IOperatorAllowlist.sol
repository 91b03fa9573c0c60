// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title Immutable zkEVM's registry of the contracts that may hold and move tokens
/// @dev The ERC-165 id is 0x05a3b809.
interface IOperatorAllowlist {
    /// @notice Whether the registry lists this contract.
    function isAllowlisted(address target) external view returns (bool);
}
