// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {DeckPages} from "../deck/DeckPage.sol";
import {Records} from "./Records.sol";
import {Trait} from "./Trait.sol";

/// @dev What one group's first values may be, as patterns of one record that check a whole word at once.
/// @param wideCells The bits that say that a wide trait is set.
struct Limits {
    uint256 recordBits;
    uint256 headroom;
    uint256 carries;
    uint256 wideCells;
}

using GroupLimits for Limits global;

/// @title Builds and applies `Limits`
library GroupLimits {
    /// @dev Call this once for each trait of the group. A frozen trait takes no value.
    function add(Limits memory self, Trait trait) internal pure {
        uint256 limit = trait.span();
        if (trait.isWide()) {
            limit = 1;
            self.wideCells |= 1 << trait.offset();
        }
        (uint256 headroom, uint256 carries) = Records.limitPatterns(trait, trait.isFrozen() ? 0 : limit);
        self.headroom |= headroom;
        self.carries |= carries;
    }

    /// @dev Whether every cell in the lanes is allowed, and every other bit is zero.
    function allow(Limits memory self, uint256 word, uint256 lanes) internal pure returns (bool) {
        return
            word & ~Records.cellBits(self.recordBits, lanes) == 0 &&
            !Records.exceedsLimits(word, lanes, self.headroom, self.carries);
    }

    /// @dev Whether `rows` is `count` rows of a deck, each allowed and with no wide trait set. Rows have no open bit to
    /// take a carry, so a word is filled with only as many as leave a bit to spare.
    function allowRows(Limits memory self, bytes memory rows, uint256 count) internal pure returns (bool) {
        uint256 rowBytes = DeckPages.rowBytes(self.recordBits);
        if (rows.length != count * rowBytes) return false;
        unchecked {
            uint256 step = rowBytes == 32 ? 32 : 31 - (31 % rowBytes);
            uint256 lanes = 1;
            for (uint256 filled = rowBytes; filled < step; filled += rowBytes) lanes |= 1 << (8 * filled);
            uint256 forbidden = ~Records.cellBits(self.recordBits, lanes) | (self.wideCells * lanes);
            (uint256 addend, uint256 carries) = (self.headroom * lanes, self.carries * lanes);

            // Each word is read up to its last byte, so only the first can be short, and has zeros before it.
            for (uint256 end = rows.length; end != 0; end -= step) {
                if (end < step) step = end;
                uint256 word;
                assembly ("memory-safe") {
                    word := and(mload(add(rows, end)), sub(shl(shl(3, step), 1), 1))
                }
                if ((word & forbidden) | (Records.carriesOf(word, addend) & carries) != 0) return false;
            }
        }
        return true;
    }
}
