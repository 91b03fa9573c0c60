// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {CloneCode} from "./CloneCode.sol";

/// @title Deploying this creates a clone of `DynamicERC1155`
/// @dev Invariant: each variable that the constructor writes is where the preset has it.
contract ERC1155Clone is ERC1155, OwnedRoles {
    uint256[11] private _royaltiesToSeries;
    string private _name;
    string private _symbol;

    /// @param implementation A deployed `DynamicERC1155`.
    /// @param admin The first owner, who starts with every role.
    constructor(
        address implementation,
        string memory name_,
        string memory symbol_,
        address admin
    ) ERC1155("") OwnedRoles(admin) {
        (_name, _symbol) = (name_, symbol_);
        CloneCode.become(implementation);
    }

    /// @notice Never deployed: the two bases only make the compiler ask for it.
    function supportsInterface(bytes4) public view override(ERC1155, AccessControl) returns (bool) {}
}
