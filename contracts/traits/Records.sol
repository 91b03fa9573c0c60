// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Trait} from "./Trait.sol";

/// @title The arithmetic of packed records
/// @dev Traits that are defined together form a group, and a token's values for a group form a record:
///
/// | open: 1 | cell of the last trait | ... | cell of the first trait |
///
/// A cell is zero when the trait is unset, and otherwise the value's position among those allowed, from 1. A storage
/// word holds as many whole records as fit, of neighbouring ids, the lowest id in the lowest bits.
///
/// "Lanes" name some of a word's records: a mask with the lowest bit of each set. Multiplying a pattern by the lanes
/// copies it into each of those records, so one operation reads or writes them all.
library Records {
    /// @dev The word that holds a token's record, and the lane of that record.
    function locate(uint256 recordBits, uint256 tokenId) internal pure returns (uint256 index, uint256 lane) {
        assembly ("memory-safe") {
            // No check for a division by zero: a record has 1 to 255 bits.
            let perWord := div(256, recordBits)
            index := div(tokenId, perWord)
            lane := shl(mul(mod(tokenId, perWord), recordBits), 1)
        }
    }

    /// @dev The word that holds `firstId`, the lanes in it of `firstId` up to at most `lastId`, and the last such id.
    function locateRun(
        uint256 recordBits,
        uint256 firstId,
        uint256 lastId
    ) internal pure returns (uint256 index, uint256 lanes, uint256 endId) {
        assembly ("memory-safe") {
            let perWord := div(256, recordBits)
            let skipped := mod(firstId, perWord)
            let more := sub(sub(perWord, skipped), 1)
            if lt(sub(lastId, firstId), more) {
                more := sub(lastId, firstId)
            }
            index := div(firstId, perWord)
            endId := add(firstId, more)
            // (2^(n * b) - 1) / (2^b - 1) has one bit set in every b, n times.
            let ones := div(sub(shl(mul(add(more, 1), recordBits), 1), 1), sub(shl(recordBits, 1), 1))
            lanes := shl(mul(skipped, recordBits), ones)
        }
    }

    /// @dev The open bits of these lanes.
    function openBits(uint256 recordBits, uint256 lanes) internal pure returns (uint256) {
        unchecked {
            return lanes << (recordBits - 1);
        }
    }

    /// @dev The bits of all cells in these lanes.
    function cellBits(uint256 recordBits, uint256 lanes) internal pure returns (uint256) {
        unchecked {
            return openBits(recordBits, lanes) - lanes;
        }
    }

    /// @dev A trait's cell in one lane.
    function cellOf(uint256 word, Trait trait, uint256 lane) internal pure returns (uint256 cell) {
        assembly ("memory-safe") {
            cell := div(word, lane)
        }
        return (cell >> trait.offset()) & _largestCell(trait);
    }

    /// @dev The word with a trait's cell replaced in each of the lanes. `cell` must fit in the trait's bits.
    function withCell(uint256 word, Trait trait, uint256 lanes, uint256 cell) internal pure returns (uint256) {
        unchecked {
            uint256 cells = lanes << trait.offset();
            return (word & ~(cells * _largestCell(trait))) | (cells * cell);
        }
    }

    /// @dev The word with a trait's cell in one lane cleared, if that cell is set in `other`.
    function withoutSetCell(uint256 word, uint256 other, Trait trait, uint256 lane) internal pure returns (uint256) {
        return cellOf(other, trait, lane) == 0 ? word : withCell(word, trait, lane, 0);
    }

    /// @dev A trait's share of the two patterns that `exceedsLimits` takes, if its cell may be `limit` at most.
    function limitPatterns(Trait trait, uint256 limit) internal pure returns (uint256 headroom, uint256 carries) {
        unchecked {
            return ((_largestCell(trait) - limit) << trait.offset(), 1 << (trait.offset() + trait.bits()));
        }
    }

    /// @dev Whether any cell in the lanes is above its limit. Adding its headroom to a cell carries into the next bit
    /// exactly when it is, and a carry shows as a difference between the sum and the XOR. The open bit takes the last
    /// cell's carry, so none is lost. `word` must have no bit outside the lanes' cells.
    function exceedsLimits(
        uint256 word,
        uint256 lanes,
        uint256 headroom,
        uint256 carries
    ) internal pure returns (bool) {
        unchecked {
            return carriesOf(word, headroom * lanes) & (carries * lanes) != 0;
        }
    }

    /// @dev The bits into which the sum carries.
    function carriesOf(uint256 word, uint256 addend) internal pure returns (uint256) {
        unchecked {
            return (word + addend) ^ word ^ addend;
        }
    }

    function _largestCell(Trait trait) private pure returns (uint256) {
        unchecked {
            return (1 << trait.bits()) - 1;
        }
    }
}
