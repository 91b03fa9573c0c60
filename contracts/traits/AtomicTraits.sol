// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DynamicTraits} from "./DynamicTraits.sol";
import {Trait} from "./Trait.sol";
import {Kind} from "./TraitTypes.sol";

/// @title Writes that depend on the present value, so that two writers cannot lose an update
/// @dev Permission, checks and events are those of `setTrait`. An unset trait counts as zero.
abstract contract AtomicTraits is DynamicTraits {
    /// @notice Someone else changed the value first.
    error TraitValueChanged(uint256 tokenId, bytes32 traitKey, bytes32 actual);
    /// @notice Only a number can be added to.
    error TraitIsNotANumber(bytes32 traitKey);

    /// @notice Sets a trait only if it still is `expected`.
    function compareAndSetTrait(
        uint256 tokenId,
        bytes32 traitKey,
        bytes32 expected,
        bytes32 newValue
    ) external virtual {
        bytes32 actual = getTraitValue(tokenId, traitKey);
        if (actual != expected) revert TraitValueChanged(tokenId, traitKey, actual);
        setTrait(tokenId, traitKey, newValue);
    }

    /// @notice Adds `delta`, which may be negative, to a number. Reverts where `setTrait` would for the result.
    /// @param delta Scaled like the value: 150 is 1.5 for a trait with two decimals.
    function adjustTrait(uint256 tokenId, bytes32 traitKey, int256 delta) external virtual {
        Trait trait = _requireTrait(traitKey);
        if (!trait.isA(Kind.Number) && !trait.isA(Kind.WideNumber)) revert TraitIsNotANumber(traitKey);
        (uint256 min, ) = _boundsOf(trait);
        uint256 value = uint256(getTraitValue(tokenId, traitKey));
        unchecked {
            uint256 next = value + uint256(delta);
            // Only a wide number can wrap around into its bounds. Where none is negative, its words are unsigned.
            bool fell = int256(min) < 0 ? int256(next) < int256(value) : next < value;
            if (trait.isWide() && fell != (delta < 0)) revert TraitValueOutOfBounds(traitKey, bytes32(next));
            setTrait(tokenId, traitKey, bytes32(next));
        }
    }
}
