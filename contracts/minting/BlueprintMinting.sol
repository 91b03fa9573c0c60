// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {TOKEN_RETIRED} from "../interfaces/IDynamicTraits.sol";
import {IMintFor} from "../interfaces/IMintFor.sol";
import {MintHooks} from "../tokens/MintHooks.sol";
import {Blueprints} from "./Blueprints.sol";
import {MintingBlob} from "./MintingBlob.sol";

/// @title `mintFor` with blueprints, for the minter role
/// @dev An id with a blueprint is retired by its burn: minted again, it would either inherit the blueprint or change it.
abstract contract BlueprintMinting is MintHooks, Blueprints {
    /// @inheritdoc IMintFor
    /// @dev More copies of an existing ERC-1155 id can be minted with the very blueprint that it has. For an id that
    /// was minted in another way that is the empty one, which it then has for good.
    function mintFor(address to, uint256 quantity, bytes calldata mintingBlob) external virtual {
        _requireMinterRole();
        (uint256 tokenId, bytes calldata blueprint) = MintingBlob.parse(mintingBlob);
        bool isNew = _mintQuietly(to, tokenId, quantity);
        if (!isNew && keccak256(blueprint) != keccak256(blueprints(tokenId))) revert TokenAlreadyMinted(tokenId);
        if (isNew || !_hasBlueprint(tokenId)) _setBlueprint(tokenId, blueprint);
        if (isNew) _applyBlueprint(tokenId, blueprint);
        emit AssetMinted(to, tokenId, blueprint);
        _concludeMint(to, tokenId, tokenId, quantity);
    }

    /// @dev Runs once for a new token, before its receiver is called.
    function _applyBlueprint(uint256 tokenId, bytes calldata blueprint) internal virtual {}

    function _afterBurn(uint256 tokenId) internal virtual override {
        super._afterBurn(tokenId);
        if (_hasBlueprint(tokenId)) _mark(tokenId, TOKEN_RETIRED);
    }
}
