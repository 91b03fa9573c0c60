// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {IERC7496} from "../interfaces/IERC7496.sol";
import {IERC7572} from "../interfaces/IERC7572.sol";
import {ITraitRenderer, Subject} from "../interfaces/ITraitRenderer.sol";
import {FreezableTraits} from "../traits/FreezableTraits.sol";

/// @title Takes the URIs of the tokens, the collection and the trait document from a renderer
/// @dev Return `_renderToken` from `tokenURI` or `uri`. Invariant: a presentation is never edited, only succeeded,
/// and a frozen token keeps the one that it was frozen with.
abstract contract RenderedMetadata is FreezableTraits, IERC7572 {
    struct Presentation {
        ITraitRenderer renderer;
        address manifest;
    }

    /// @dev An EIP-7702 account has this much code, and its key can replace that at any time. No real renderer is as short.
    uint256 private constant DELEGATION_SIZE = 23;

    uint256 private _revision;
    bool private _hosted;
    mapping(uint256 revision => Presentation) private _presentations;
    mapping(uint256 tokenId => uint256 revision) private _frozenAt;

    /// @notice The renderer is not a contract, or none has been set yet.
    error NoRenderer();

    /// @notice Chooses how the collection is shown. Store the manifest first. Needs the metadata role.
    /// @param hosted Whether token URIs point off chain, in which case an ERC-1155 also emits `URI` for a change.
    /// It cannot do so for every id here: after changing its URIs, `refresh` the ids that exist.
    function setPresentation(ITraitRenderer renderer, address manifest, bool hosted) external virtual {
        _requireMetadataRole();
        if (address(renderer).code.length <= DELEGATION_SIZE) revert NoRenderer();
        _hosted = hosted;
        Presentation storage next = _presentations[++_revision];
        (next.renderer, next.manifest) = (renderer, manifest);
        // This reverts if the renderer cannot read the manifest.
        _render(_revision, Subject.Collection, 0);
        emit ContractURIUpdated();
        emit TraitMetadataURIUpdated();
        _announce(0, type(uint256).max);
    }

    /// @notice Announces a change that was made outside this contract. For the metadata role and the renderer.
    /// @param lastId 2^256 - 1 for the whole collection. A hosted ERC-1155 emits `URI` only for a range that ends sooner.
    function refresh(uint256 firstId, uint256 lastId) external virtual {
        if (msg.sender != address(_presentations[_revision].renderer)) _requireRole(Roles.METADATA);
        if (lastId < firstId) revert InvalidRange();
        _announce(firstId, lastId);
    }

    /// @notice What tokens that are not frozen are shown with.
    function presentation() external view returns (ITraitRenderer renderer, address manifest, bool hosted) {
        Presentation storage current = _presentations[_revision];
        return (current.renderer, current.manifest, _isHosted());
    }

    /// @inheritdoc IERC7572
    function contractURI() external view virtual returns (string memory) {
        return _render(_revision, Subject.Collection, 0);
    }

    /// @inheritdoc IERC7496
    function getTraitMetadataURI() external view virtual returns (string memory) {
        return _render(_revision, Subject.TraitDocument, 0);
    }

    function _freezeToken(uint256 tokenId) internal virtual override {
        if (_revision == 0) revert NoRenderer();
        super._freezeToken(tokenId);
        _frozenAt[tokenId] = _revision;
    }

    function _renderToken(uint256 tokenId) internal view returns (string memory) {
        return _render(_isFrozen(tokenId) ? _frozenAt[tokenId] : _revision, Subject.Token, tokenId);
    }

    function _isHosted() internal view returns (bool) {
        return _hosted;
    }

    function _render(uint256 revision, Subject subject, uint256 tokenId) private view returns (string memory) {
        if (revision == 0) revert NoRenderer();
        Presentation storage shown = _presentations[revision];
        return shown.renderer.render(shown.manifest, subject, tokenId);
    }
}
