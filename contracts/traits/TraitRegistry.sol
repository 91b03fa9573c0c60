// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {IDynamicTraits} from "../interfaces/IDynamicTraits.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {Group, Groups} from "./Group.sol";
import {Trait, Traits} from "./Trait.sol";
import {Kind, TraitSpec} from "./TraitTypes.sol";
import {Utf8} from "./Utf8.sol";

/// @title Which traits there are, and which values each allows
/// @dev Invariants: a trait is never removed or moved, and a value that it once allowed stays allowed and keeps its
/// cell. Its change limit only falls, and a freeze is never undone.
abstract contract TraitRegistry is TokenExtension, IDynamicTraits {
    /// @dev What does not fit in a `Trait`.
    struct Detail {
        // The bounds of a wide number.
        uint256 min;
        uint256 max;
        // Words that the document maps, and the position of each from 1, which is a keyed list's cell.
        bytes32[] mapped;
        mapping(bytes32 word => uint256) positions;
    }

    /// @custom:storage-location erc7201:traitkit.storage.TraitRegistry
    struct RegistryStorage {
        mapping(bytes32 key => Trait) traits;
        mapping(uint256 index => Detail) details;
        mapping(uint256 index => bytes32) keys;
        mapping(uint256 group => Group) groups;
        uint256 traitCount;
        uint256 groupCount;
        bool frozen;
    }

    bytes32 private constant REGISTRY_STORAGE = 0x7c23cf2039a2a99685148ac3a0d36aec8e211b62c0a68742148e5889d012a100;

    /// @notice A group has at least one trait and at most 254 bits, and a collection at most 256 traits.
    error InvalidTraitGroup();
    /// @notice The key is taken, or the spec's bounds do not suit its kind and width.
    error InvalidTraitSpec(bytes32 traitKey);
    /// @notice The labels do not add up to the total, repeat a key, or do not fit in the trait's width.
    error InvalidLabels(bytes32 traitKey);
    /// @notice The number is outside the bounds, the label is not in the list, or the text is too short or too long.
    error TraitValueOutOfBounds(bytes32 traitKey, bytes32 value);
    /// @notice The value is not left-aligned UTF-8.
    error InvalidTraitText(bytes32 traitKey, bytes32 value);
    /// @notice The trait is frozen for good.
    error TraitIsFrozen(bytes32 traitKey);
    /// @notice The whole collection is frozen for good.
    error CollectionIsFrozen();

    /// @notice Adds traits that are stored together, as the next group. Needs the metadata role.
    /// @dev A token's first write in a group ends its chance of a packed load there. Give fixed traits that are to be
    /// revealed after the mint a group of their own.
    function defineTraits(TraitSpec[] calldata specs) external virtual {
        _requireMetadataRole();
        RegistryStorage storage $ = _registry();
        // The sums stay far below 2^256: calldata bounds the number of specs.
        unchecked {
            uint256 recordBits = 1;
            for (uint256 i; i < specs.length; ++i) recordBits += specs[i].bits;
            (uint256 start, uint256 group) = ($.traitCount, $.groupCount);
            uint256 end = start + specs.length;
            if (end == start || end > 256 || recordBits > 255) revert InvalidTraitGroup();

            $.groups[group] = Groups.from(start, end, recordBits);
            ($.traitCount, $.groupCount) = (end, group + 1);
            uint256 offset;
            for (uint256 index = start; index < end; ++index) {
                TraitSpec memory spec = specs[index - start];
                Trait trait = Traits.from(spec, index, group, recordBits, offset);
                if (!trait.exists() || $.traits[spec.key].exists()) revert InvalidTraitSpec(spec.key);
                $.traits[spec.key] = trait;
                $.keys[index] = spec.key;
                Detail storage detail = _detailOf(trait);
                if (trait.isA(Kind.WideNumber)) (detail.min, detail.max) = (spec.min, spec.max);
                offset += trait.bits();
            }
        }
        emit TraitMetadataURIUpdated();
    }

    /// @notice Lets a list have more labels, or a wide trait more mapped words. Needs the metadata role.
    /// @param total How many there are afterwards, so that a call sent twice adds nothing twice.
    /// @param words The new keys. Empty for a numbered list, whose new labels are the numbers up to `total`.
    function addLabels(bytes32 traitKey, uint256 total, bytes32[] calldata words) external virtual {
        _requireMetadataRole();
        Trait trait = _requireTrait(traitKey);
        if (trait.isFrozen()) revert TraitIsFrozen(traitKey);

        Detail storage detail = _detailOf(trait);
        for (uint256 i; i < words.length; ++i) {
            bytes32 word = words[i];
            if (detail.positions[word] != 0) revert InvalidLabels(traitKey);
            detail.mapped.push(word);
            detail.positions[word] = detail.mapped.length;
        }
        bool valid =
            trait.isA(Kind.List)
                ? words.length == 0 && total >= trait.span()
                : !trait.isA(Kind.Number) && total == detail.mapped.length;
        if (!trait.isWide()) {
            valid = valid && total >> trait.bits() == 0;
            _registry().traits[traitKey] = trait.withSpan(total);
        }
        if (!valid) revert InvalidLabels(traitKey);
        emit TraitMetadataURIUpdated();
    }

    /// @notice The keys of a keyed list's labels, or a wide trait's mapped words, in the order in which they were added.
    function getMappedWords(bytes32 traitKey) external view returns (bytes32[] memory) {
        return _detailOf(_requireTrait(traitKey)).mapped;
    }

    /// @inheritdoc IDynamicTraits
    function getTraitKeys() external view returns (bytes32[] memory keys) {
        keys = new bytes32[](_traitCount());
        for (uint256 i; i < keys.length; ++i) keys[i] = _keyAt(i);
    }

    /// @inheritdoc IDynamicTraits
    function getTraitInfo(bytes32 traitKey) external view returns (TraitSpec memory spec, uint256 group, bool frozen) {
        Trait trait = _requireTrait(traitKey);
        (spec.key, spec.kind, spec.bits) = (traitKey, trait.kind(), uint8(trait.bits()));
        (spec.min, spec.max) = _boundsOf(trait);
        (spec.changeLimit, spec.holderCanUpdate, spec.zeroClears) = (
            trait.changeLimit(),
            trait.holderCanUpdate(),
            trait.zeroClears()
        );
        return (spec, trait.group(), trait.isFrozen());
    }

    /// @dev `trait` must be the present one with a lower change limit, or frozen.
    function _tighten(bytes32 traitKey, Trait trait) internal {
        _registry().traits[traitKey] = trait;
    }

    function _freezeTrait(bytes32 traitKey) internal {
        _tighten(traitKey, _requireTrait(traitKey).frozen());
    }

    /// @dev Marks every trait, so that a write learns of the freeze from the word that it reads anyway.
    function _freezeCollection() internal {
        _registry().frozen = true;
        for (uint256 i; i < _traitCount(); ++i) _freezeTrait(_keyAt(i));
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
            if (trait.isA(Kind.KeyedList)) return _detailOf(trait).mapped[cell - 1];
            return bytes32(trait.min() + cell - 1);
        }
    }

    function _boundsOf(Trait trait) internal view returns (uint256 min, uint256 max) {
        Detail storage detail = _detailOf(trait);
        unchecked {
            return
                trait.isA(Kind.WideNumber) ? (detail.min, detail.max) : (trait.min(), trait.min() + trait.span() - 1);
        }
    }

    function _requireTrait(bytes32 traitKey) internal view returns (Trait trait) {
        trait = _registry().traits[traitKey];
        if (!trait.exists()) revert TraitDoesNotExist(traitKey);
    }

    /// @dev The guard of whatever could change how tokens are shown.
    function _requireMetadataRole() internal view {
        _requireRole(Roles.METADATA);
        if (_isCollectionFrozen()) revert CollectionIsFrozen();
    }

    function _isCollectionFrozen() internal view returns (bool) {
        return _registry().frozen;
    }

    function _traitCount() internal view returns (uint256) {
        return _registry().traitCount;
    }

    function _keyAt(uint256 index) internal view returns (bytes32) {
        return _registry().keys[index];
    }

    function _traitAt(uint256 index) internal view returns (Trait) {
        return _requireTrait(_keyAt(index));
    }

    function _keyOf(Trait trait) internal view returns (bytes32) {
        return _keyAt(trait.index());
    }

    /// @dev All zero past the last group.
    function _groupAt(uint256 group) internal view returns (uint256 start, uint256 end, uint256 recordBits) {
        return _registry().groups[group].unpack();
    }

    function _mappedCellFor(Trait trait, bytes32 value) private view returns (uint256) {
        uint256 measure = trait.isA(Kind.Text) ? Utf8.measure(value) : uint256(value);
        if (trait.isWide()) {
            (uint256 min, uint256 max) = _boundsOf(trait);
            unchecked {
                if (measure - min <= max - min) return 1;
            }
        }
        uint256 position = _detailOf(trait).positions[value];
        if (position != 0) return trait.isWide() ? 1 : position;
        if (trait.isA(Kind.Text) && measure == Utf8.INVALID) revert InvalidTraitText(_keyOf(trait), value);
        revert TraitValueOutOfBounds(_keyOf(trait), value);
    }

    function _detailOf(Trait trait) private view returns (Detail storage) {
        return _registry().details[trait.index()];
    }

    function _registry() private pure returns (RegistryStorage storage $) {
        assembly {
            $.slot := REGISTRY_STORAGE
        }
    }
}
