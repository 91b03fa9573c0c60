// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {Roles} from "../access/Roles.sol";
import {TraitDeck} from "../deck/TraitDeck.sol";
import {BlueprintTraits} from "../minting/BlueprintTraits.sol";
import {ERC721Host} from "../tokens/ERC721Host.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {TraitStore} from "../traits/TraitStore.sol";
import {DynamicCollection} from "./DynamicCollection.sol";

/// @title An ERC-721 with dynamic traits, for any ids
contract DynamicERC721 is ERC721Host, TraitDeck, BlueprintTraits {
    /// @dev These share the word of `blueprintDecoder`, which `mintFor` reads anyway. The last keeps that word from
    /// being zero, so that the first mint costs what the others do. No chain can pay for 2^40 mints.
    uint40 private _mintCount;
    uint40 private _burnCount;
    bool private _isCounting = true;

    /// @param admin The first owner, who starts with every role.
    constructor(string memory name_, string memory symbol_, address admin) ERC721(name_, symbol_) OwnedRoles(admin) {}

    /// @notice Mints a token with no traits yet. Needs the minter role.
    function mint(address to, uint256 tokenId) external virtual {
        _requireRole(Roles.MINTER);
        _mintQuietly(to, tokenId, 1);
        _concludeMint(to, tokenId, tokenId, 1);
    }

    /// @notice Destroys a token with its traits and data. For its holder and those approved.
    function burn(uint256 tokenId) external virtual {
        _update(address(0), tokenId, msg.sender);
    }

    /// @notice How many tokens exist.
    /// @dev A child that mints past `_update`, as ERC721Consecutive does, must override this and
    /// `_tokensEverMinted`.
    function totalSupply() public view virtual returns (uint256) {
        return _mintCount - _burnCount;
    }

    /// @notice The URI of a token's JSON.
    function tokenURI(uint256 tokenId) public view virtual override returns (string memory) {
        _requireOwned(tokenId);
        return _renderToken(tokenId);
    }

    /// @notice ERC-165.
    function supportsInterface(
        bytes4 interfaceId
    ) public view virtual override(ERC721, DynamicCollection) returns (bool) {
        return super.supportsInterface(interfaceId);
    }

    function _freezeToken(uint256 tokenId) internal virtual override(TraitStore, DynamicCollection) {
        super._freezeToken(tokenId);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TokenExtension, DynamicCollection, BlueprintTraits) {
        super._afterBurn(tokenId);
        ++_burnCount;
    }

    function _onTokenCreated(uint256 tokenId) internal virtual override {
        super._onTokenCreated(tokenId);
        ++_mintCount;
        _onIdsCreated(tokenId, tokenId);
    }

    function _tokensEverMinted() internal view virtual override returns (uint256) {
        return _mintCount;
    }
}
