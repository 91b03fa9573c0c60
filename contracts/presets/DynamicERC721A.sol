// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC721A} from "erc721a/contracts/ERC721A.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {TraitDeck} from "../deck/TraitDeck.sol";
import {ERC721AHost} from "../tokens/ERC721AHost.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {DynamicCollection} from "./DynamicCollection.sol";

/// @title An ERC-721 with dynamic traits for consecutive ids, which is far cheaper to mint in batches
contract DynamicERC721A is ERC721AHost, TraitDeck {
    /// @param admin The first owner, who starts with every role.
    constructor(
        string memory name_,
        string memory symbol_,
        address admin,
        uint256 firstTokenId
    ) ERC721AHost(name_, symbol_, firstTokenId) OwnedRoles(admin) {}

    /// @notice Destroys a token with its traits and data. For its holder and those approved.
    function burn(uint256 tokenId) external virtual {
        _burn(tokenId, true);
    }

    /// @notice The URI of a token's JSON.
    function tokenURI(uint256 tokenId) public view virtual override returns (string memory) {
        _requireToken(tokenId);
        return _renderToken(tokenId);
    }

    /// @notice ERC-165.
    function supportsInterface(
        bytes4 interfaceId
    ) public view virtual override(ERC721A, DynamicCollection) returns (bool) {
        return ERC721A.supportsInterface(interfaceId) || DynamicCollection.supportsInterface(interfaceId);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TokenExtension, DynamicCollection) {
        super._afterBurn(tokenId);
    }

    function _onTokensCreated(uint256 firstId, uint256 lastId) internal virtual override {
        super._onTokensCreated(firstId, lastId);
        _onIdsCreated(firstId, lastId);
    }

    function _tokensEverMinted() internal view virtual override returns (uint256) {
        return _totalMinted();
    }
}
