// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {TraitSpec} from "../traits/TraitTypes.sol";
import {IERC7496} from "./IERC7496.sol";

// The bits that `readTraits` gives for a token.
uint8 constant TOKEN_WAS_BURNED = 1;
uint8 constant TOKEN_FROZEN = 2;
uint8 constant TOKEN_RETIRED = 4;
uint8 constant TOKEN_EXISTS = 8;

// The bits that `readTraits` gives for a value. It is sealed once the token is frozen, or has had its first values
// in the trait's group, after which a packed load reverts.
uint8 constant VALUE_SET = 1;
uint8 constant VALUE_SEALED = 2;

/// @title What Traitkit's traits offer other contracts beyond ERC-7496
interface IDynamicTraits is IERC7496 {
    /// @notice Sets several traits of one token.
    function setTraits(uint256 tokenId, bytes32[] calldata traitKeys, bytes32[] calldata values) external;

    /// @notice The keys of all traits, in the order in which they were defined.
    function getTraitKeys() external view returns (bytes32[] memory);

    /// @notice A trait's rules as they stand now, the group that stores it, and whether it is frozen.
    function getTraitInfo(bytes32 traitKey) external view returns (TraitSpec memory spec, uint256 group, bool frozen);

    /// @notice How many more times a token's trait can change; 2^256 - 1 for no limit. A packed load that could
    /// still give it a first value counts as a change.
    function changesLeft(uint256 tokenId, bytes32 traitKey) external view returns (uint256);

    /// @notice Reads many tokens at once. An id that does not exist reads as unset and does not revert.
    /// @return tokenFlags One byte of `TOKEN_*` bits for each id.
    /// @return valueFlags One byte of `VALUE_*` bits for each value.
    /// @return values All of the first token's values, then the second's, and so on.
    function readTraits(
        uint256[] calldata tokenIds,
        bytes32[] calldata traitKeys
    ) external view returns (bytes memory tokenFlags, bytes memory valueFlags, bytes32[] memory values);
}
