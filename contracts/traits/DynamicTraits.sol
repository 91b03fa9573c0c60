// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {IDynamicTraits, TOKEN_EXISTS, TOKEN_FROZEN, VALUE_SEALED, VALUE_SET} from "../interfaces/IDynamicTraits.sol";
import {IERC7496} from "../interfaces/IERC7496.sol";
import {IMetadataEvents} from "../interfaces/IMetadataEvents.sol";
import {Records} from "./Records.sol";
import {Trait} from "./Trait.sol";
import {TraitStore} from "./TraitStore.sol";
import {UNLIMITED} from "./TraitTypes.sol";

/// @title ERC-7496 on packed storage, for any token
/// @dev Implement `getTraitMetadataURI`, or inherit `RenderedMetadata`, and report `_supportsTraits` through ERC-165.
/// Invariant: whatever stores a value emits a trait event and calls `_announce` for the token.
///
/// To add a rule, override `_beforeTraitWrite` for changes, and `_afterFirstValues` for what mints and loads give.
/// Overriding `setTrait` is not enough: only `adjustTrait` and `compareAndSetTrait` call it.
abstract contract DynamicTraits is TraitStore, IMetadataEvents {
    /// @notice The account has neither writer role, and is not a holder who may update this trait.
    error TraitWriteDenied(address account, bytes32 traitKey);
    /// @notice Two lists that belong together differ in length.
    error LengthMismatch();
    /// @notice The range is empty, or runs past the largest id.
    error InvalidRange();

    /// @notice Sets one trait of one token. For the writer of all traits or of this one, and for the token's holder
    /// where the trait allows that.
    function setTrait(uint256 tokenId, bytes32 traitKey, bytes32 newValue) public virtual {
        Trait trait = _requireTrait(traitKey);
        _requireWriterOf(trait, tokenId, traitKey);
        _setTrait(trait, tokenId, traitKey, newValue, false);
        _announce(tokenId, tokenId);
    }

    /// @inheritdoc IDynamicTraits
    function setTraits(uint256 tokenId, bytes32[] calldata traitKeys, bytes32[] calldata values) external virtual {
        if (traitKeys.length != values.length) revert LengthMismatch();
        bool writesAll = _writesAllTraits();
        for (uint256 i; i < traitKeys.length; ++i) {
            bytes32 traitKey;
            bytes32 value;
            // Both lists are known to reach `i`, and the compiler's checks of that would cost 140 gas a trait.
            assembly ("memory-safe") {
                traitKey := calldataload(add(traitKeys.offset, shl(5, i)))
                value := calldataload(add(values.offset, shl(5, i)))
            }
            Trait trait = _requireTrait(traitKey);
            if (!writesAll) _requireWriterOf(trait, tokenId, traitKey);
            _setTrait(trait, tokenId, traitKey, value, false);
        }
        // With no trait, no permission was checked, and anyone could make marketplaces refresh.
        if (traitKeys.length != 0) _announce(tokenId, tokenId);
    }

    /// @inheritdoc IERC7496
    function getTraitValue(uint256 tokenId, bytes32 traitKey) public view virtual returns (bytes32 traitValue) {
        bool isOpen;
        (traitValue, , isOpen) = _read(_requireTrait(traitKey), tokenId);
        if (!isOpen) _requireToken(tokenId);
    }

    /// @inheritdoc IERC7496
    function getTraitValues(
        uint256 tokenId,
        bytes32[] calldata traitKeys
    ) external view virtual returns (bytes32[] memory traitValues) {
        _requireToken(tokenId);
        traitValues = new bytes32[](traitKeys.length);
        // Fixed traits of one group share a row of the deck, which is found once. No group is number 256.
        (uint256 group, uint256 record) = (256, 0);
        for (uint256 i; i < traitKeys.length; ++i) {
            bytes32 traitKey = traitKeys[i];
            Trait trait = _requireTrait(traitKey);
            if (!trait.isFixedInDeck()) (group, record) = (256, 0);
            else if (trait.group() != group) (group, record) = (trait.group(), _dealtRecord(trait, tokenId, 1));
            traitValues[i] =
                record != 0
                    ? _valueOfCell(trait, tokenId, Records.cellOf(record, trait, 1))
                    : getTraitValue(tokenId, traitKey);
        }
    }

    /// @inheritdoc IDynamicTraits
    function readTraits(
        uint256[] calldata tokenIds,
        bytes32[] calldata traitKeys
    ) external view virtual returns (bytes memory tokenFlags, bytes memory valueFlags, bytes32[] memory values) {
        tokenFlags = new bytes(tokenIds.length);
        values = new bytes32[](tokenIds.length * traitKeys.length);
        valueFlags = new bytes(values.length);
        uint256 position;
        for (uint256 i; i < tokenIds.length; ++i) {
            uint256 tokenId = tokenIds[i];
            uint256 marks = _marksOf(tokenId);
            if (_tokenExists(tokenId)) marks |= TOKEN_EXISTS;
            tokenFlags[i] = bytes1(uint8(marks));
            for (uint256 k; k < traitKeys.length; ++k) {
                (bytes32 value, bool isSet, bool isSealed) = _readSealed(_requireTrait(traitKeys[k]), tokenId);
                uint256 flags = isSet ? VALUE_SET : 0;
                if (isSealed || marks & TOKEN_FROZEN != 0) flags |= VALUE_SEALED;
                valueFlags[position] = bytes1(uint8(flags));
                values[position] = value;
                unchecked {
                    ++position;
                }
            }
        }
    }

    /// @inheritdoc IDynamicTraits
    function changesLeft(uint256 tokenId, bytes32 traitKey) external view virtual returns (uint256 left) {
        Trait trait = _requireTrait(traitKey);
        _requireToken(tokenId);
        if (trait.isFrozen() || _isFrozen(tokenId)) return 0;
        (uint256 limit, uint256 made) = (trait.changeLimit(), _changesMade(trait, tokenId));
        if (limit == UNLIMITED) return type(uint256).max;
        (, bool isSet, bool isSealed) = _readSealed(trait, tokenId);
        unchecked {
            if (limit > made) left = limit - made;
            // A load gives a value only to a trait that is unset, which it may also be after a change that clears it.
            if (!isSealed && (!isSet || (left != 0 && trait.zeroClears()))) ++left;
        }
    }

    /// @dev Sets a trait for a game's own rules: with every check but that of the caller's permission.
    function _setTrait(uint256 tokenId, bytes32 traitKey, bytes32 value) internal {
        _setTrait(_requireTrait(traitKey), tokenId, traitKey, value, false);
        _announce(tokenId, tokenId);
    }

    /// @dev Gives a token its first values, fixed ones too. Call this only in the transaction that mints it,
    /// and before the receiver's hook: after `_mint`, not after `_safeMint`. If it names any trait, no load can add to it.
    function _initTraits(uint256 tokenId, bytes32[] memory traitKeys, bytes32[] memory values) internal {
        if (traitKeys.length != values.length) revert LengthMismatch();
        for (uint256 i; i < traitKeys.length; ++i) {
            _setTrait(_requireTrait(traitKeys[i]), tokenId, traitKeys[i], values[i], true);
        }
        if (traitKeys.length != 0) {
            _sealRecords(tokenId, tokenId);
            _afterFirstValues(tokenId, tokenId);
        }
        _announce(tokenId, tokenId);
    }

    /// @dev Override this to add a rule for first values: read them, and revert to refuse them. Every mint that gives
    /// values and every packed load ends here; a shuffled deck's reveal does not.
    /// They come as a range, because a call for each value would cost every
    /// collection a tenth of a load. The range of a later load may hold burned ids.
    function _afterFirstValues(uint256 firstId, uint256 lastId) internal view virtual {}

    /// @dev Tells marketplaces that the JSON of these tokens changed.
    function _announce(uint256 firstId, uint256 lastId) internal virtual {
        if (firstId == lastId) emit MetadataUpdate(firstId);
        else emit BatchMetadataUpdate(firstId, lastId);
    }

    /// @dev Whether the caller may write a trait of every token.
    function _isWriter(bytes32 traitKey) internal view returns (bool) {
        return _writesAllTraits() || _hasRole(Roles.writerOf(traitKey), msg.sender);
    }

    /// @dev ERC-7496 and ERC-4906.
    function _supportsTraits(bytes4 interfaceId) internal pure returns (bool) {
        return interfaceId == type(IERC7496).interfaceId || interfaceId == 0x49064906;
    }

    function _setTrait(Trait trait, uint256 tokenId, bytes32 traitKey, bytes32 value, bool isFirst) private {
        _store(trait, tokenId, value, isFirst);
        emit TraitUpdated(traitKey, tokenId, value);
    }

    function _writesAllTraits() private view returns (bool) {
        return _hasRole(Roles.TRAIT_WRITER, msg.sender);
    }

    /// @dev `isSealed`: the record has had its first values.
    function _readSealed(Trait trait, uint256 tokenId) private view returns (bytes32 value, bool isSet, bool isSealed) {
        (value, isSet, isSealed) = _read(trait, tokenId);
        isSealed = isSealed && !_awaitsLoad(trait.group(), tokenId);
    }

    function _requireWriterOf(Trait trait, uint256 tokenId, bytes32 traitKey) private view {
        if (_isWriter(traitKey)) return;
        _requireToken(tokenId);
        if (!trait.holderCanUpdate() || !_isHolder(tokenId, msg.sender)) revert TraitWriteDenied(msg.sender, traitKey);
    }
}
