// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC1155} from "@openzeppelin/contracts/token/ERC1155/IERC1155.sol";
import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {IDynamicTraits} from "./IDynamicTraits.sol";

/// @title What a game's contract calls on a collection of any standard
/// @dev Every preset has these functions. It is no ERC-165 interface.
interface IGameCollection is IDynamicTraits {
    /// @notice The trait no longer has the value that the caller expected.
    error TraitValueChanged(uint256 tokenId, bytes32 traitKey, bytes32 actual);
    /// @notice Only a number can be added to.
    error TraitIsNotANumber(bytes32 traitKey);

    /// @notice Adds to a number, scaled as it is stored. An unset trait counts as zero.
    function adjustTrait(uint256 tokenId, bytes32 traitKey, int256 delta) external;

    /// @notice Sets a trait that still is `expected`, and reverts otherwise. An unset trait counts as zero.
    function compareAndSetTrait(uint256 tokenId, bytes32 traitKey, bytes32 expected, bytes32 newValue) external;

    /// @notice Gives the listed tokens their own values for one trait.
    function setTraitList(bytes32 traitKey, uint256[] calldata tokenIds, bytes32[] calldata values) external;

    /// @notice Gives the listed tokens the same value for one trait.
    function setTraitListUniform(bytes32 traitKey, uint256[] calldata tokenIds, bytes32 value) external;

    /// @notice Gives the tokens from `firstId` on their own values for one trait.
    function setTraitRange(bytes32 traitKey, uint256 firstId, bytes32[] calldata values) external;

    /// @notice Gives the tokens from `firstId` to `lastId`, both included, the same value for one trait.
    function setTraitRangeUniform(bytes32 traitKey, uint256 firstId, uint256 lastId, bytes32 value) external;

    /// @notice Mints a new id with its first values, fixed ones too. `amount` is 1 unless it is an ERC-1155.
    function mintWithTraits(
        address to,
        uint256 tokenId,
        uint256 amount,
        bytes32[] calldata traitKeys,
        bytes32[] calldata values
    ) external;
}

/// @title A game's collection that is a DynamicERC721 or a DynamicERC721A
interface IGameERC721 is IGameCollection, IERC721 {
    /// @notice Burns a token that the caller holds or is approved for.
    function burn(uint256 tokenId) external;
}

/// @title A game's collection that is a DynamicERC1155
interface IGameERC1155 is IGameCollection, IERC1155 {
    /// @notice Mints copies of an item.
    function mint(address to, uint256 tokenId, uint256 amount) external;

    /// @notice Mints copies of several items.
    function mintBatch(address to, uint256[] calldata ids, uint256[] calldata amounts, bytes calldata data) external;

    /// @notice Burns copies that the caller holds, or whose holder has approved the caller.
    function burn(address from, uint256 tokenId, uint256 amount) external;

    /// @notice Burns copies of several items.
    function burnBatch(address from, uint256[] calldata ids, uint256[] calldata amounts) external;
}
