// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";

/// @title The roles of a collection
/// @dev A role's id is its name in ASCII, not a hash of it, because that is what Immutable's tools expect of a minter.
library Roles {
    /// @dev Grants roles, sets royalties, tightens and freezes.
    bytes32 internal constant ADMIN = 0x00;
    /// @dev Mints, and so gives tokens their first values.
    bytes32 internal constant MINTER = "MINTER_ROLE";
    /// @dev Writes every trait of every token.
    bytes32 internal constant TRAIT_WRITER = "TRAIT_WRITER_ROLE";
    /// @dev Adds traits and labels, and chooses how tokens are shown.
    bytes32 internal constant METADATA = "METADATA_ROLE";

    /// @dev The role that writes one trait of every token.
    function writerOf(bytes32 traitKey) internal pure returns (bytes32) {
        return Hashes.efficientKeccak256(TRAIT_WRITER, traitKey);
    }
}
