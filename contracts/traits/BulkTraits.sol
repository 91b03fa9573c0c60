// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {DynamicTraits} from "./DynamicTraits.sol";
import {Trait} from "./Trait.sol";
import {TraitLoad} from "./TraitTypes.sol";

/// @title Writes many tokens in one call
/// @dev These need a writer role; being a holder is not enough. A list names its tokens, so it reverts if one is
/// missing or frozen. A range leaves those alone. Both revert if a token has no changes left.
abstract contract BulkTraits is DynamicTraits {
    /// @notice Gives each listed token its own value for one trait.
    function setTraitList(bytes32 traitKey, uint256[] calldata tokenIds, bytes32[] calldata values) external virtual {
        Trait trait = _requireWriter(traitKey);
        if (tokenIds.length != values.length) revert LengthMismatch();
        for (uint256 i; i < tokenIds.length; ++i) _storeListed(trait, tokenIds[i], values[i]);
        emit TraitUpdatedList(traitKey, tokenIds);
    }

    /// @notice Gives the listed tokens the same value for one trait.
    function setTraitListUniform(bytes32 traitKey, uint256[] calldata tokenIds, bytes32 value) external virtual {
        Trait trait = _requireWriter(traitKey);
        for (uint256 i; i < tokenIds.length; ++i) _storeListed(trait, tokenIds[i], value);
        emit TraitUpdatedListUniformValue(traitKey, tokenIds, value);
    }

    /// @notice Gives the tokens from `firstId` on their own values for one trait.
    function setTraitRange(bytes32 traitKey, uint256 firstId, bytes32[] calldata values) external virtual {
        Trait trait = _requireWriter(traitKey);
        unchecked {
            uint256 lastId = firstId + values.length - 1;
            if (values.length == 0 || lastId < firstId) revert InvalidRange();
            bool untouched = _areUntouched(firstId, lastId);
            for (uint256 i; i < values.length; ++i) {
                if (untouched || _isWritable(firstId + i)) _store(trait, firstId + i, values[i], false);
            }
            emit TraitUpdatedRange(traitKey, firstId, lastId);
            _announce(firstId, lastId);
        }
    }

    /// @notice Gives the tokens `firstId` to `lastId` the same value for one trait.
    function setTraitRangeUniform(bytes32 traitKey, uint256 firstId, uint256 lastId, bytes32 value) external virtual {
        Trait trait = _requireWriter(traitKey);
        if (lastId < firstId) revert InvalidRange();
        // The uniform event would tell indexers that a skipped token has the value too.
        if (_fill(trait, firstId, lastId, value)) emit TraitUpdatedRange(traitKey, firstId, lastId);
        else emit TraitUpdatedRangeUniformValue(traitKey, firstId, lastId, value);
        _announce(firstId, lastId);
    }

    /// @notice Gives existing tokens their first values, already packed. It reverts for a token that has had them in
    /// that group. It never overwrites: a value that was written meanwhile stays, and a burned token is left out.
    /// For the writer of all traits.
    function loadTraits(TraitLoad[] calldata loads) public virtual {
        _requireRole(Roles.TRAIT_WRITER);
        for (uint256 i; i < loads.length; ++i) {
            TraitLoad calldata load = loads[i];
            (uint256 start, uint256 end) = _load(load);
            for (uint256 k = start; k < end; ++k) emit TraitUpdatedRange(_keyAt(k), load.firstId, load.lastId);
            _announce(load.firstId, load.lastId);
        }
        for (uint256 i; i < loads.length; ++i) {
            TraitLoad calldata load = loads[i];
            _afterFirstValues(load.firstId, load.lastId);
        }
    }

    function _storeListed(Trait trait, uint256 tokenId, bytes32 value) private {
        _store(trait, tokenId, value, false);
        _announce(tokenId, tokenId);
    }

    function _requireWriter(bytes32 traitKey) private view returns (Trait trait) {
        trait = _requireTrait(traitKey);
        if (!_isWriter(traitKey)) revert TraitWriteDenied(msg.sender, traitKey);
    }
}
