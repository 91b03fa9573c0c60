// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ITraitRenderer, Subject} from "../interfaces/ITraitRenderer.sol";
import {AbiManifest} from "./AbiManifest.sol";
import {CodeData} from "./CodeData.sol";
import {Manifest} from "./Manifest.sol";
import {PackedManifest} from "./PackedManifest.sol";
import {TokenView} from "./TokenView.sol";

/// @title Builds token JSON on chain, or the URI of hosted JSON, from a manifest
/// @dev It has no storage and no owner, and all that it reads is immutable or the token's own traits and row. Override
/// `_image` to draw art from the traits.
contract TraitRenderer is ITraitRenderer {
    /// @notice This function does not read manifests of that version.
    error UnsupportedManifest(uint256 version);

    /// @notice Stores data as contract code. Anyone may: an address follows from the data, so it can hold no other.
    /// @return pointers Where each chunk is. One that was stored before is not stored again.
    function store(bytes[] calldata chunks) external returns (address[] memory pointers) {
        pointers = new address[](chunks.length);
        for (uint256 i; i < chunks.length; ++i) pointers[i] = CodeData.write(chunks[i]);
    }

    /// @inheritdoc ITraitRenderer
    function render(address manifest, Subject subject, uint256 tokenId) external view virtual returns (string memory) {
        return
            manifestVersion(manifest) == PackedManifest.VERSION
                ? PackedManifest.render(manifest, subject, tokenId, _image)
                : AbiManifest.render(readManifest(manifest), subject, tokenId, _image);
    }

    /// @notice The version of a stored manifest: its first byte, which in version 1 is zero.
    function manifestVersion(address manifest) public view returns (uint256 version) {
        CodeData.size(manifest);
        version = CodeData.readUint(manifest, 0, 1);
        if (version == 0) version = 1;
    }

    /// @notice Decodes a stored manifest of version 1.
    function readManifest(address manifest) public view returns (Manifest memory) {
        uint256 version = manifestVersion(manifest);
        if (version != 1) revert UnsupportedManifest(version);
        return AbiManifest.read(manifest);
    }

    /// @dev The `image` of a token that has none of its own; empty to use the template. For a frozen token's JSON to
    /// stay fixed, this must depend on nothing but `token`. Escape any of its texts that you put into markup.
    function _image(TokenView memory token) internal view virtual returns (string memory) {}
}
