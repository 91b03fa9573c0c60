// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC2981} from "@openzeppelin/contracts/token/common/ERC2981.sol";
import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {Roles} from "../access/Roles.sol";
import {TokenData} from "../data/TokenData.sol";
import {TOKEN_EXISTS} from "../interfaces/IDynamicTraits.sol";
import {IERC1948} from "../interfaces/IERC1948.sol";
import {IERC5646} from "../interfaces/IERC5646.sol";
import {RenderedMetadata} from "../metadata/RenderedMetadata.sol";
import {TraitMinting} from "../minting/TraitMinting.sol";
import {AtomicTraits} from "../traits/AtomicTraits.sol";
import {Trait} from "../traits/Trait.sol";
import {TraitStore} from "../traits/TraitStore.sol";

/// @title All that the three presets have in common, and all that the toolkit needs of a contract
abstract contract DynamicCollection is
    OwnedRoles,
    ERC2981,
    TraitMinting,
    AtomicTraits,
    RenderedMetadata,
    TokenData,
    IERC5646
{
    /// @notice The royalty for every token changed.
    event RoyaltyUpdated(address receiver, uint256 basisPoints);

    /// @notice Sets the ERC-2981 royalty for every token. For the admin.
    /// @param basisPoints 500 is 5%.
    function setRoyalty(address receiver, uint96 basisPoints) external virtual {
        _requireRole(Roles.ADMIN);
        _setDefaultRoyalty(receiver, basisPoints);
        emit RoyaltyUpdated(receiver, basisPoints);
    }

    /// @notice A hash of the token's traits, the changes that it has used, its freeze and its ERC-1948 data. Adding a
    /// trait to the collection does not alter it until the token has a value for that trait.
    function getStateFingerprint(uint256 tokenId) external view virtual returns (bytes32 fingerprint) {
        fingerprint = Hashes.efficientKeccak256(readData(tokenId), bytes32(_marksOf(tokenId) & ~uint256(TOKEN_EXISTS)));
        for (uint256 i; i < _traitCount(); ++i) {
            Trait trait = _traitAt(i);
            (bytes32 value, bool isSet, ) = _read(trait, tokenId);
            uint256 changes = _changesMade(trait, tokenId);
            if (!isSet && changes == 0) continue;
            // The index takes 8 bits and the count 16, so the three cannot run into each other.
            bytes32 tag = bytes32((changes << 16) | (i << 8) | (isSet ? 1 : 0));
            fingerprint = Hashes.efficientKeccak256(fingerprint, Hashes.efficientKeccak256(tag, value));
        }
    }

    /// @notice ERC-165.
    function supportsInterface(bytes4 interfaceId) public view virtual override(AccessControl, ERC2981) returns (bool) {
        return
            _supportsTraits(interfaceId) ||
            interfaceId == type(IERC1948).interfaceId ||
            interfaceId == type(IERC5646).interfaceId ||
            super.supportsInterface(interfaceId);
    }

    function _freezeToken(uint256 tokenId) internal virtual override(TraitStore, RenderedMetadata) {
        super._freezeToken(tokenId);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TraitMinting, TraitStore, TokenData) {
        super._afterBurn(tokenId);
    }

    function _hasRole(bytes32 role, address account) internal view virtual override returns (bool) {
        return hasRole(role, account);
    }
}
