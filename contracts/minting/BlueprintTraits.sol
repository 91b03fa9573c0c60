// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {IBlueprintDecoder} from "../interfaces/IBlueprintDecoder.sol";
import {DynamicTraits} from "../traits/DynamicTraits.sol";
import {TraitStore} from "../traits/TraitStore.sol";
import {BlueprintMinting} from "./BlueprintMinting.sol";

/// @title Lets a blueprint such as `100,water,2,3` give a token its first traits
abstract contract BlueprintTraits is BlueprintMinting, DynamicTraits {
    /// @notice What reads blueprints; zero if they give no traits.
    IBlueprintDecoder public blueprintDecoder;

    /// @notice Blueprints are now read by this decoder.
    event BlueprintDecoderUpdated(address decoder);

    /// @notice Chooses what reads the blueprints of later mints; zero for none. Needs the metadata role.
    function setBlueprintDecoder(IBlueprintDecoder decoder) external virtual {
        _requireRole(Roles.METADATA);
        blueprintDecoder = decoder;
        emit BlueprintDecoderUpdated(address(decoder));
    }

    function _applyBlueprint(uint256 tokenId, bytes calldata blueprint) internal virtual override {
        IBlueprintDecoder decoder = blueprintDecoder;
        if (address(decoder) == address(0)) return;
        (bytes32[] memory traitKeys, bytes32[] memory values) = decoder.decodeBlueprint(blueprint);
        _initTraits(tokenId, traitKeys, values);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TraitStore, BlueprintMinting) {
        super._afterBurn(tokenId);
    }
}
