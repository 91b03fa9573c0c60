// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {CloneCode} from "./CloneCode.sol";

/// @title Deploying this creates a clone of `DynamicERC721`
/// @dev Invariant: each variable that the constructor writes is where the preset has it.
contract ERC721Clone is ERC721, OwnedRoles {
    uint256[8] private _royaltiesToData;
    uint248 private _decoderAndCounts;
    bool private _isCounting = true;

    /// @param implementation A deployed `DynamicERC721`.
    /// @param admin The first owner, who starts with every role.
    constructor(
        address implementation,
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC721(name_, symbol_) OwnedRoles(admin) {
        CloneCode.become(implementation);
    }

    /// @notice Never deployed: the two bases only make the compiler ask for it.
    function supportsInterface(bytes4) public view override(ERC721, AccessControl) returns (bool) {}
}
