// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice What a renderer is asked for: a token's JSON, the ERC-7572 JSON, or the ERC-7496 trait document.
enum Subject {
    Token,
    Collection,
    TraitDocument
}

/// @title Builds a collection's URIs
/// @dev A frozen token stays with the renderer and manifest that it had. Its JSON is therefore fixed only if the
/// result depends on nothing but the manifest, the id and the token's traits.
interface ITraitRenderer {
    /// @notice A URI for the calling token contract.
    /// @param manifest Immutable data that the collection chose together with this renderer.
    /// @param tokenId Only for `Subject.Token`.
    function render(address manifest, Subject subject, uint256 tokenId) external view returns (string memory);
}
