// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Burnable} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Burnable.sol";
import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Roles} from "../access/Roles.sol";

/// @title An ERC-20 for a game's currency, with ERC-1046 metadata
contract GameCurrency is ERC20Burnable, AccessControl {
    using Strings for string;

    string private _description;
    string private _image;

    /// @param admin Grants roles, and starts as a minter.
    constructor(
        string memory name_,
        string memory symbol_,
        address admin,
        string memory description,
        string memory image
    ) ERC20(name_, symbol_) {
        (_description, _image) = (description, image);
        _grantRole(Roles.ADMIN, admin);
        _grantRole(Roles.MINTER, admin);
    }

    /// @notice Creates currency. Needs the minter role.
    function mint(address to, uint256 amount) external virtual onlyRole(Roles.MINTER) {
        _mint(to, amount);
    }

    /// @notice ERC-1046: the currency's JSON. It is built from the contract, so the two cannot disagree.
    function tokenURI() external view virtual returns (string memory) {
        string memory json = string.concat(
            '{"interop":{"erc1046":true}',
            _member("name", name()),
            _member("symbol", symbol()),
            ',"decimals":',
            Strings.toString(decimals()),
            _member("description", _description),
            _member("image", _image),
            "}"
        );
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }

    function _member(string memory key, string memory text) private pure returns (string memory) {
        return bytes(text).length == 0 ? "" : string.concat(',"', key, '":"', text.escapeJSON(), '"');
    }
}
