// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title ERC-7496: NFT dynamic traits
/// @dev The ERC-165 id is 0xaf332f3e.
interface IERC7496 {
    /// @notice One token's trait was written.
    event TraitUpdated(bytes32 indexed traitKey, uint256 tokenId, bytes32 traitValue);
    /// @notice A trait may have changed for any id in the range, both ends included. Read the values again.
    event TraitUpdatedRange(bytes32 indexed traitKey, uint256 fromTokenId, uint256 toTokenId);
    /// @notice Every id in the range, both ends included, now has this value.
    event TraitUpdatedRangeUniformValue(
        bytes32 indexed traitKey,
        uint256 fromTokenId,
        uint256 toTokenId,
        bytes32 traitValue
    );
    /// @notice A trait was written for these ids. Read the values again.
    event TraitUpdatedList(bytes32 indexed traitKey, uint256[] tokenIds);
    /// @notice These ids now have this value.
    event TraitUpdatedListUniformValue(bytes32 indexed traitKey, uint256[] tokenIds, bytes32 traitValue);
    /// @notice The trait document changed, whether or not its URI did.
    event TraitMetadataURIUpdated();

    /// @notice No trait has this key.
    error TraitDoesNotExist(bytes32 traitKey);

    /// @notice Sets one trait of one token.
    function setTrait(uint256 tokenId, bytes32 traitKey, bytes32 newValue) external;

    /// @notice A token's value for a trait; zero if it has none.
    function getTraitValue(uint256 tokenId, bytes32 traitKey) external view returns (bytes32 traitValue);

    /// @notice A token's values for several traits, in the order of the keys.
    function getTraitValues(
        uint256 tokenId,
        bytes32[] calldata traitKeys
    ) external view returns (bytes32[] memory traitValues);

    /// @notice Where the trait document is, which gives the keys and values their meaning.
    function getTraitMetadataURI() external view returns (string memory uri);
}
