// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DeckLoader} from "../deck/DeckLoader.sol";
import {IERC7496} from "../interfaces/IERC7496.sol";
import {Groups} from "./Group.sol";
import {Trait, Traits} from "./Trait.sol";
import {TraitRegistry} from "./TraitRegistry.sol";
import {Kind, TraitSpec} from "./TraitTypes.sol";
import {Utf8} from "./Utf8.sol";

/// @title The work of setting a collection up: adding and describing its traits and labels, and loading first values
/// @dev This code runs seldom, and would take an eighth of the token's size limit. So the token checks the caller's role
/// and then runs it by `delegatecall`, as it would a linked library, but with nothing to link.
///
/// It writes only the namespaces of `TraitTable`, `RecordTable` and `DeckTable`, and calls no contract. Called directly, it writes
/// only its own storage, which no token reads.
contract TraitRegistrar is DeckLoader {
    /// @notice The work of `TraitRegistry.defineTraits`.
    function defineTraits(TraitSpec[] calldata specs) external {
        RegistryStorage storage $ = _traitTable();
        // The sums stay far below 2^256: calldata bounds the number of specs.
        unchecked {
            uint256 recordBits = 1;
            for (uint256 i; i < specs.length; ++i) recordBits += specs[i].bits;
            (uint256 start, uint256 group) = ($.traitCount, $.groupCount);
            uint256 end = start + specs.length;
            if (end == start || end > 256 || recordBits > 255) revert TraitRegistry.InvalidTraitGroup();

            $.groups[group] = Groups.from(start, end, recordBits);
            ($.traitCount, $.groupCount) = (end, group + 1);
            uint256 offset;
            for (uint256 index = start; index < end; ++index) {
                TraitSpec memory spec = specs[index - start];
                Trait trait = Traits.from(spec, index, group, recordBits, offset);
                if (!trait.exists() || $.traits[spec.key].exists()) revert TraitRegistry.InvalidTraitSpec(spec.key);
                $.traits[spec.key] = trait;
                $.keys[index] = spec.key;
                Detail storage detail = _traitDetail(trait);
                if (trait.isA(Kind.WideNumber)) (detail.min, detail.max) = (spec.min, spec.max);
                offset += trait.bits();
            }
        }
        emit IERC7496.TraitMetadataURIUpdated();
    }

    /// @notice The work of `TraitRegistry.addLabels`.
    function addLabels(bytes32 traitKey, uint256 total, bytes32[] calldata words) external {
        Trait trait = _requireTrait(traitKey);
        if (trait.isFrozen()) revert TraitRegistry.TraitIsFrozen(traitKey);

        Detail storage detail = _traitDetail(trait);
        for (uint256 i; i < words.length; ++i) {
            bytes32 word = words[i];
            if (detail.positions[word] != 0) revert TraitRegistry.InvalidLabels(traitKey);
            detail.mapped.push(word);
            detail.positions[word] = detail.mapped.length;
        }
        bool valid =
            trait.isA(Kind.List)
                ? words.length == 0 && total >= trait.span()
                : !trait.isA(Kind.Number) && total == detail.mapped.length;
        if (!trait.isWide()) {
            valid = valid && total >> trait.bits() == 0;
            _traitTable().traits[traitKey] = trait.withSpan(total);
        }
        if (!valid) revert TraitRegistry.InvalidLabels(traitKey);
        emit IERC7496.TraitMetadataURIUpdated();
    }

    /// @notice The work of `TraitRegistry.extendMaxValue`.
    function extendMaxValue(bytes32 traitKey, uint256 max) external {
        Trait trait = _requireTrait(traitKey);
        if (trait.isFrozen()) revert TraitRegistry.TraitIsFrozen(traitKey);
        (uint256 min, uint256 old) = _boundsOf(trait);
        bool isWide = trait.isA(Kind.WideNumber);
        // Only a wide number with no negative value is unsigned.
        bool rises = isWide && int256(min) >= 0 ? max >= old : int256(max) >= int256(old);
        bool valid = rises && trait.changeLimit() != 0 && (isWide || trait.isA(Kind.Number));
        if (isWide) _traitDetail(trait).max = max;
        else {
            unchecked {
                // The minimum has 96 bits, so the difference of a maximum that rises cannot wrap.
                uint256 span = max - min + 1;
                valid = valid && span >> trait.bits() == 0;
                // A boolean is kept as 0 to 1 in two bits, and must never get a third value.
                if (min == 0 && old == 1 && trait.bits() == 2) valid = false;
                _traitTable().traits[traitKey] = trait.withSpan(span);
            }
        }
        if (!valid) revert TraitRegistry.InvalidMaximum(traitKey);
        emit IERC7496.TraitMetadataURIUpdated();
    }

    /// @notice Freezes the collection. It marks every trait, so that a write learns of that from the word it reads anyway.
    function freezeAllTraits() external {
        _requireDeckRevealed();
        RegistryStorage storage $ = _traitTable();
        $.frozen = true;
        for (uint256 i; i < $.traitCount; ++i) $.traits[_keyAt(i)] = _traitAt(i).frozen();
    }

    /// @notice `Utf8.measure`, which needs no storage, and so an ordinary call.
    function measureText(bytes32 text) external pure returns (uint256) {
        return Utf8.measure(text);
    }

    /// @notice The work of `TraitRegistry.getMappedWords`.
    function getMappedWords(bytes32 traitKey) external view returns (bytes32[] memory) {
        return _traitDetail(_requireTrait(traitKey)).mapped;
    }

    /// @notice The work of `TraitRegistry.getTraitKeys`.
    function getTraitKeys() external view returns (bytes32[] memory keys) {
        keys = new bytes32[](_traitCount());
        for (uint256 i; i < keys.length; ++i) keys[i] = _keyAt(i);
    }

    /// @notice The work of `TraitRegistry.getTraitInfo`.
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
}
