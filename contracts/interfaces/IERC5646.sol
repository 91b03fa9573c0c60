// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title ERC-5646: token state fingerprint
/// @dev The ERC-165 id is 0xf5112315.
interface IERC5646 {
    /// @notice A hash that changes whenever any of the token's changeable state does.
    function getStateFingerprint(uint256 tokenId) external view returns (bytes32);
}
