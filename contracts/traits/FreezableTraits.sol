// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {DynamicTraits} from "./DynamicTraits.sol";
import {Trait} from "./Trait.sol";

/// @title Lets the admin give up the power to change traits, for good
/// @dev Freezing twice is no error, so that retries are safe. `changesLeft` tells a buyer the combined effect. By itself
/// this fixes stored values. `RenderedMetadata` extends it to the JSON; a URI setter of your own needs its own guard.
abstract contract FreezableTraits is DynamicTraits {
    /// @notice No token's value for this trait can change any more.
    event TraitFrozen(bytes32 indexed traitKey);
    /// @notice The trait can change at most `limit` times for a token.
    event TraitChangesLimited(bytes32 indexed traitKey, uint256 limit);
    /// @notice This token's traits and JSON cannot change any more.
    event TokenFrozen(uint256 indexed tokenId);
    /// @notice No token's traits or JSON can change any more.
    event MetadataFrozen();

    /// @notice A change limit can only be lowered.
    error LimitCannotRise(bytes32 traitKey);

    /// @notice Lowers how often a trait can change for a token. Changes made under an earlier limit count; those made
    /// while there was none do not. With a limit of zero, new tokens still get a first value.
    function limitTraitChanges(bytes32 traitKey, uint16 limit) external virtual {
        _requireRole(Roles.ADMIN);
        Trait trait = _requireTrait(traitKey);
        if (limit > trait.changeLimit()) revert LimitCannotRise(traitKey);
        _tighten(traitKey, trait.withChangeLimit(limit));
        emit TraitChangesLimited(traitKey, limit);
    }

    /// @notice Stops every write of a trait, first values of new tokens included, and any new label for it.
    /// What its values are shown as stays with the metadata role until the token or the collection is frozen.
    function freezeTrait(bytes32 traitKey) external virtual {
        _requireRole(Roles.ADMIN);
        _freezeTrait(traitKey);
        emit TraitFrozen(traitKey);
    }

    /// @notice Fixes these tokens' traits and how they are shown. They can still be transferred and burned.
    /// The trait document is the whole collection's, and only `freezeMetadata` fixes it.
    function freezeTokens(uint256[] calldata tokenIds) external virtual {
        _requireRole(Roles.ADMIN);
        for (uint256 i; i < tokenIds.length; ++i) {
            uint256 tokenId = tokenIds[i];
            _requireToken(tokenId);
            if (_isFrozen(tokenId)) continue;
            _freezeToken(tokenId);
            emit TokenFrozen(tokenId);
        }
    }

    /// @notice Freezes every trait, and how tokens and the collection are shown.
    function freezeMetadata() external virtual {
        _requireRole(Roles.ADMIN);
        // This reverts while there is nothing to show, which the freeze would make final.
        this.getTraitMetadataURI();
        _freezeCollection();
        emit MetadataFrozen();
    }

    /// @notice Whether the whole collection is frozen.
    function metadataFrozen() external view virtual returns (bool) {
        return _isCollectionFrozen();
    }

    /// @notice Whether a token is frozen, by itself or with the collection.
    function tokenFrozen(uint256 tokenId) external view virtual returns (bool) {
        _requireToken(tokenId);
        return _isFrozenForGood(tokenId);
    }
}
