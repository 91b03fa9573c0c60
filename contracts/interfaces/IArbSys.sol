// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title The part of Arbitrum's precompile at 0x64 that tells of its own blocks
interface IArbSys {
    /// @notice The number of the present Arbitrum block.
    function arbBlockNumber() external view returns (uint256);

    /// @notice The hash of one of the last 256. It reverts for any other.
    function arbBlockHash(uint256 number) external view returns (bytes32);
}
