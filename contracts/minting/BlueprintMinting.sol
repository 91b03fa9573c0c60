// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {TOKEN_RETIRED} from "../interfaces/IDynamicTraits.sol";
import {IMintFor} from "../interfaces/IMintFor.sol";
import {MintHooks} from "../tokens/MintHooks.sol";
import {Blueprints} from "./Blueprints.sol";
import {MintingBlob} from "./MintingBlob.sol";

/// @title `mintFor` with blueprints, for the minter role
/// @dev An id with a blueprint is retired by its burn: minted again, it would either inherit the blueprint or change it.
abstract contract BlueprintMinting is MintHooks, Blueprints {
    /// @inheritdoc IMintFor
    /// @dev More copies of an existing ERC-1155 id can be minted with the very blueprint that it has.
    function mintFor(address to, uint256 quantity, bytes calldata mintingBlob) external virtual {
        _requireRole(Roles.MINTER);
        (uint256 tokenId, bytes calldata blueprint) = MintingBlob.parse(mintingBlob);
        if (_mintQuietly(to, tokenId, quantity)) {
            _setBlueprint(tokenId, blueprint);
            _applyBlueprint(tokenId, blueprint);
        } else if (keccak256(blueprint) != keccak256(blueprints(tokenId))) {
            revert TokenAlreadyMinted(tokenId);
        }
        emit AssetMinted(to, tokenId, blueprint);
        _notifyReceiver(to, tokenId, quantity);
    }

    /// @dev Runs once for a new token, before its receiver is called.
    function _applyBlueprint(uint256 tokenId, bytes calldata blueprint) internal virtual {}

    function _afterBurn(uint256 tokenId) internal virtual override {
        super._afterBurn(tokenId);
        if (_hasBlueprint(tokenId)) _mark(tokenId, TOKEN_RETIRED);
    }
}
