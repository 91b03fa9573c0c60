// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Roles} from "../access/Roles.sol";
import {IMintFor} from "../interfaces/IMintFor.sol";
import {Blueprints} from "./Blueprints.sol";
import {MintingBlob} from "./MintingBlob.sol";

/// @title Gives `mintFor` to an existing ERC-721 that only has a mint function
/// @dev The token must let this contract mint. Blueprints are kept here, and each id is minted through here only once.
contract MintForProxy is AccessControl, Blueprints {
    /// @notice The token that this mints.
    IERC721 public immutable TOKEN;
    /// @notice The selector of its mint function, which takes `(address to, uint256 tokenId)`.
    bytes4 public immutable MINT_SELECTOR;

    /// @notice An ERC-721 token is minted one at a time.
    error InvalidMintAmount(uint256 amount);
    /// @notice The token exists, or was minted through here before.
    error TokenAlreadyMinted(uint256 tokenId);
    /// @notice The mint function returned, but the token does not exist: its second argument is probably no id.
    error TokenNotMinted(uint256 tokenId);
    /// @notice The mint function made other tokens too: its second argument is probably a quantity.
    error OtherTokensMinted(uint256 tokenId);

    /// @param admin Grants roles, and starts as a minter.
    constructor(IERC721 token, bytes4 mintSelector, address admin) {
        (TOKEN, MINT_SELECTOR) = (token, mintSelector);
        _grantRole(Roles.ADMIN, admin);
        _grantRole(Roles.MINTER, admin);
    }

    /// @inheritdoc IMintFor
    function mintFor(address to, uint256 quantity, bytes calldata mintingBlob) external virtual onlyRole(Roles.MINTER) {
        if (quantity != 1) revert InvalidMintAmount(quantity);
        (uint256 tokenId, bytes calldata blueprint) = MintingBlob.parse(mintingBlob);
        if (_hasBlueprint(tokenId) || _exists(tokenId)) revert TokenAlreadyMinted(tokenId);

        _setBlueprint(tokenId, blueprint);
        emit AssetMinted(to, tokenId, blueprint);
        (uint256 balance, uint256 neighbours) = (_balanceOf(to), _neighboursOf(tokenId));
        Address.functionCall(address(TOKEN), abi.encodeWithSelector(MINT_SELECTOR, to, tokenId));
        if (!_exists(tokenId)) revert TokenNotMinted(tokenId);
        // A receiver's hook can pass tokens on, and so hide them from its balance. A run of ids still shows.
        if (_balanceOf(to) > balance + 1 || _neighboursOf(tokenId) & ~neighbours != 0)
            revert OtherTokensMinted(tokenId);
    }

    /// @dev Zero for a token that has no such function, and for the zero address, which the mint then refuses.
    function _balanceOf(address account) private view returns (uint256) {
        try TOKEN.balanceOf(account) returns (uint256 balance) {
            return balance;
        } catch {
            return 0;
        }
    }

    /// @dev One bit for each of the two ids beside this one that exists.
    function _neighboursOf(uint256 tokenId) private view returns (uint256) {
        unchecked {
            return (_exists(tokenId - 1) ? 1 : 0) | (_exists(tokenId + 1) ? 2 : 0);
        }
    }

    function _exists(uint256 tokenId) private view returns (bool) {
        try TOKEN.ownerOf(tokenId) returns (address holder) {
            return holder != address(0);
        } catch {
            return false;
        }
    }
}
