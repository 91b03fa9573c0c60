// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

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
}
