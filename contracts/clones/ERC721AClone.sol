// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC721A} from "erc721a/contracts/ERC721A.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {ERC721AHost} from "../tokens/ERC721AHost.sol";
import {CloneCode} from "./CloneCode.sol";

/// @title Deploying this creates a clone of `DynamicERC721A`
/// @dev Invariant: each variable that the constructor writes is where the preset has it.
contract ERC721AClone is ERC721A, OwnedRoles {
    /// @param implementation A deployed `DynamicERC721A` that has minted nothing. The first id is part of its code, so
    /// it is the clone's too.
    /// @param admin The first owner, who starts with every role.
    constructor(
        address implementation,
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC721A(name_, symbol_) OwnedRoles(admin) {
        uint256 firstId = ERC721AHost(implementation).nextTokenId();
        // ERC721A's private `_currentIndex`. The preset fills it from an immutable, which this contract cannot have.
        assembly ("memory-safe") {
            sstore(0, firstId)
        }
        CloneCode.become(implementation);
    }

    /// @notice Never deployed: the two bases only make the compiler ask for it.
    function supportsInterface(bytes4) public view override(ERC721A, AccessControl) returns (bool) {}
}
