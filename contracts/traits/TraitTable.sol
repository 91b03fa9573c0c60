// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC7496} from "../interfaces/IERC7496.sol";
import {Group} from "./Group.sol";
import {Trait} from "./Trait.sol";
import {Kind} from "./TraitTypes.sol";

/// @title Where the traits' definitions are stored, and how to look them up
/// @dev Shared by `TraitRegistry`, which is part of a token, and `TraitRegistrar`, which works on that token's storage.
abstract contract TraitTable {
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

    function _boundsOf(Trait trait) internal view returns (uint256 min, uint256 max) {
        Detail storage detail = _traitDetail(trait);
        unchecked {
            return
                trait.isA(Kind.WideNumber) ? (detail.min, detail.max) : (trait.min(), trait.min() + trait.span() - 1);
        }
    }

    function _requireTrait(bytes32 traitKey) internal view returns (Trait trait) {
        trait = _traitTable().traits[traitKey];
        if (!trait.exists()) revert IERC7496.TraitDoesNotExist(traitKey);
    }

    function _isCollectionFrozen() internal view returns (bool) {
        return _traitTable().frozen;
    }

    function _traitCount() internal view returns (uint256) {
        return _traitTable().traitCount;
    }

    function _keyAt(uint256 index) internal view returns (bytes32) {
        return _traitTable().keys[index];
    }

    function _traitAt(uint256 index) internal view returns (Trait) {
        return _requireTrait(_keyAt(index));
    }

    function _keyOf(Trait trait) internal view returns (bytes32) {
        return _keyAt(trait.index());
    }

    /// @dev All zero past the last group.
    function _groupAt(uint256 group) internal view returns (uint256 start, uint256 end, uint256 recordBits) {
        return _traitTable().groups[group].unpack();
    }

    function _traitDetail(Trait trait) internal view returns (Detail storage) {
        return _traitTable().details[trait.index()];
    }

    function _traitTable() internal pure returns (RegistryStorage storage $) {
        assembly {
            $.slot := REGISTRY_STORAGE
        }
    }
}
