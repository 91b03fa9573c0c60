// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Roles} from "../access/Roles.sol";
import {SharedCode} from "../data/SharedCode.sol";
import {DeckTable} from "../deck/DeckTable.sol";
import {IDynamicTraits} from "../interfaces/IDynamicTraits.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {Trait} from "./Trait.sol";
import {TraitRegistrar} from "./TraitRegistrar.sol";
import {TraitTable} from "./TraitTable.sol";
import {Kind, TraitSpec} from "./TraitTypes.sol";
import {Utf8} from "./Utf8.sol";

/// @title Which traits there are, and which values each allows
/// @dev Invariants: a trait is never removed or moved, and a value that it once allowed stays allowed and keeps its
/// cell. Its change limit only falls, and a freeze is never undone.
abstract contract TraitRegistry is TokenExtension, TraitTable, DeckTable, IDynamicTraits {
    /// @notice The `TraitRegistrar` whose code this contract runs. It is chosen by its hash as the token is deployed.
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable state-variable-assignment
    address public immutable TRAIT_REGISTRAR = SharedCode.obtain(type(TraitRegistrar).creationCode);

    /// @notice A group has at least one trait and at most 254 bits, and a collection at most 256 traits.
    error InvalidTraitGroup();
    /// @notice The key is taken, or the spec's bounds do not suit its kind and width.
    error InvalidTraitSpec(bytes32 traitKey);
    /// @notice The labels do not add up to the total, repeat a key, or do not fit in the trait's width.
    error InvalidLabels(bytes32 traitKey);
    /// @notice The trait is no number or is fixed, or the maximum is lower than before or does not fit its width.
    error InvalidMaximum(bytes32 traitKey);
    /// @notice The number is outside the bounds, the label is not in the list, or the text is too short or too long.
    error TraitValueOutOfBounds(bytes32 traitKey, bytes32 value);
    /// @notice The value is not left-aligned UTF-8.
    error InvalidTraitText(bytes32 traitKey, bytes32 value);
    /// @notice The trait is frozen for good.
    error TraitIsFrozen(bytes32 traitKey);
    /// @notice The whole collection is frozen for good.
    error CollectionIsFrozen();

    /// @notice Adds traits that are stored together, as the next group. Needs the metadata role.
    /// @dev Tokens that exist already can get their first values for these traits from one packed load.
    function defineTraits(TraitSpec[] calldata specs) external virtual {
        _requireMetadataRole();
        (specs);
        _runRegistrar();
    }

    /// @notice Lets a list have more labels, or a wide trait more mapped words. Needs the metadata role.
    /// @param total How many there are afterwards, so that a call sent twice adds nothing twice.
    /// @param words The new keys. Empty for a numbered list, whose new labels are the numbers up to `total`.
    function addLabels(bytes32 traitKey, uint256 total, bytes32[] calldata words) external virtual {
        _requireMetadataRole();
        (traitKey, total, words);
        _runRegistrar();
    }

    /// @notice Raises a number's maximum, as far as its width allows. Needs the metadata role.
    /// @param max In two's complement if negative. The present one changes nothing, so a call can be sent twice.
    function extendMaxValue(bytes32 traitKey, uint256 max) external virtual {
        _requireMetadataRole();
        (traitKey, max);
        _runRegistrar();
    }

    /// @notice The keys of a keyed list's labels, or a wide trait's mapped words, in the order in which they were added.
    function getMappedWords(bytes32 traitKey) external view returns (bytes32[] memory words) {
        (traitKey, words);
        _askRegistrar();
    }

    /// @inheritdoc IDynamicTraits
    function getTraitKeys() external view returns (bytes32[] memory keys) {
        (keys);
        _askRegistrar();
    }

    /// @inheritdoc IDynamicTraits
    function getTraitInfo(bytes32 traitKey) external view returns (TraitSpec memory spec, uint256 group, bool frozen) {
        (traitKey, spec, group, frozen);
        _askRegistrar();
    }

    /// @dev `trait` must be the present one with a lower change limit, or frozen.
    function _tighten(bytes32 traitKey, Trait trait) internal {
        _traitTable().traits[traitKey] = trait;
    }

    function _freezeTrait(bytes32 traitKey) internal {
        _requireDeckRevealed();
        _tighten(traitKey, _requireTrait(traitKey).frozen());
    }

    function _freezeCollection() internal {
        _callRegistrar(abi.encodeCall(TraitRegistrar.freezeAllTraits, ()));
    }

    /// @dev Runs a function of the registrar on this contract's storage. It checks no role.
    /// @custom:oz-upgrades-unsafe-allow-reachable delegatecall
    function _callRegistrar(bytes memory data) internal returns (bytes memory) {
        return Address.functionDelegateCall(TRAIT_REGISTRAR, data);
    }

    /// @dev Hands the present call to the registrar, and ends it with the registrar's result. Callers mention their
    /// parameters only so that the compiler does not take them for unused.
    function _runRegistrar() internal {
        bytes memory result = _callRegistrar(msg.data);
        assembly ("memory-safe") {
            return(add(result, 32), mload(result))
        }
    }

    /// @dev `_runRegistrar` for a function that is a view there too, which the compiler cannot see.
    function _askRegistrar() internal view {
        function() run = _runRegistrar;
        function() view ask;
        assembly ("memory-safe") {
            ask := run
        }
        ask();
    }

    /// @dev The cell that stores `value`: zero to clear, and 1 for any value of a wide trait. Every value that is
    /// stored by itself passes through here.
    function _cellFor(Trait trait, bytes32 value) internal view returns (uint256) {
        if (value == 0 && trait.zeroClears()) return 0;
        if (!trait.isRange()) return _mappedCellFor(trait, value);
        unchecked {
            // The subtraction wraps, so one comparison covers both bounds, signed or not.
            uint256 position = uint256(value) - trait.min();
            if (position < trait.span()) return position + 1;
        }
        revert TraitValueOutOfBounds(_keyOf(trait), value);
    }

    /// @dev The value in a cell that is not zero, for a trait that is not wide.
    function _valueIn(Trait trait, uint256 cell) internal view returns (bytes32) {
        unchecked {
            if (trait.isA(Kind.KeyedList)) return _traitDetail(trait).mapped[cell - 1];
            return bytes32(trait.min() + cell - 1);
        }
    }

    /// @dev The guard of whatever could change how tokens are shown.
    function _requireMetadataRole() internal view {
        _requireRole(Roles.METADATA);
        if (_isCollectionFrozen()) revert CollectionIsFrozen();
    }

    function _mappedCellFor(Trait trait, bytes32 value) private view returns (uint256) {
        uint256 measure = trait.isA(Kind.Text) ? TraitRegistrar(TRAIT_REGISTRAR).measureText(value) : uint256(value);
        if (trait.isWide()) {
            (uint256 min, uint256 max) = _boundsOf(trait);
            unchecked {
                if (measure - min <= max - min) return 1;
            }
        }
        uint256 position = _traitDetail(trait).positions[value];
        if (position != 0) return trait.isWide() ? 1 : position;
        if (trait.isA(Kind.Text) && measure == Utf8.INVALID) revert InvalidTraitText(_keyOf(trait), value);
        revert TraitValueOutOfBounds(_keyOf(trait), value);
    }
}
