// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @dev A permutation of the `size` ids from `firstId` on. Zero means that there is none, and a `seed` of zero that it is
/// not drawn yet. `side` is that of the smallest square with at least `size` fields.
///
/// | seed: 160 | side: 24 | size: 32 | firstId: 40 |
type Shuffle is uint256;

using Shuffles for Shuffle global;

/// @title Builds and applies a `Shuffle`
/// @dev A Feistel network permutes the fields of the square, whatever its round function gives. A field past `size` is
/// permuted again until it is not, which leaves a permutation of the ids. It needs no storage at any size.
library Shuffles {
    uint256 private constant ROUNDS = 8;
    /// @dev In a small square, two ids often meet in a round, and it takes more rounds until nothing shows of that.
    uint256 private constant SMALL_SIDE = 16;
    uint256 private constant SMALL_SIDE_ROUNDS = 32;

    function from(uint40 firstId, uint32 size) internal pure returns (Shuffle) {
        uint256 side = Math.sqrt(size, Math.Rounding.Ceil);
        return Shuffle.wrap((side << 72) | (uint256(size) << 40) | firstId);
    }

    /// @dev It must have none yet.
    function withSeed(Shuffle self, uint160 seed_) internal pure returns (Shuffle) {
        return Shuffle.wrap(Shuffle.unwrap(self) | (uint256(seed_) << 96));
    }

    function exists(Shuffle self) internal pure returns (bool) {
        return Shuffle.unwrap(self) != 0;
    }

    function seed(Shuffle self) internal pure returns (uint256) {
        return Shuffle.unwrap(self) >> 96;
    }

    function awaitsSeed(Shuffle self) internal pure returns (bool) {
        return self.exists() && self.seed() == 0;
    }

    /// @return isKnown False without a seed, and for an id that is not shuffled.
    function rowOf(Shuffle self, uint256 tokenId) internal pure returns (bool isKnown, uint256 rowId) {
        uint256 firstId = uint40(Shuffle.unwrap(self));
        uint256 size = uint32(Shuffle.unwrap(self) >> 40);
        unchecked {
            uint256 field = tokenId - firstId;
            if (field >= size || self.seed() == 0) return (false, 0);
            while (true) {
                field = _permute(bytes32(self.seed()), uint24(Shuffle.unwrap(self) >> 72), field);
                if (field < size) return (true, firstId + field);
            }
        }
    }

    function _permute(bytes32 seed_, uint256 side, uint256 field) private pure returns (uint256) {
        (uint256 left, uint256 right) = (field / side, field % side);
        unchecked {
            for (uint256 round = side < SMALL_SIDE ? SMALL_SIDE_ROUNDS : ROUNDS; round != 0; --round) {
                uint256 step = uint256(Hashes.efficientKeccak256(seed_, bytes32((round << 32) | right)));
                (left, right) = (right, addmod(left, step, side));
            }
            return left * side + right;
        }
    }
}
