// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.27;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {TokenData} from "../../contracts/data/TokenData.sol";
import {BlueprintMinting} from "../../contracts/minting/BlueprintMinting.sol";
import {NumberedSeries} from "../../contracts/minting/NumberedSeries.sol";
import {ERC1155Host} from "../../contracts/tokens/ERC1155Host.sol";
import {ERC721Host} from "../../contracts/tokens/ERC721Host.sol";
import {TokenExtension} from "../../contracts/tokens/TokenExtension.sol";

// Tokens with one extension each and no traits. Everyone has every role.

/// @title ERC-1948 alone. Also stands for an existing ERC-721 that only has a mint function.
contract DataOnlyERC721 is ERC721Host, TokenData {
    constructor() ERC721("Data", "DATA") {}

    function safeMint(address to, uint256 tokenId) external {
        _safeMint(to, tokenId);
    }

    function burn(uint256 tokenId) external {
        _burn(tokenId);
    }

    function _afterBurn(uint256 tokenId) internal override(TokenExtension, TokenData) {
        super._afterBurn(tokenId);
    }

    function _hasRole(bytes32, address) internal pure override returns (bool) {
        return true;
    }
}

/// @title `mintFor` alone
contract BlueprintOnlyERC721 is ERC721Host, BlueprintMinting {
    constructor() ERC721("Blueprint", "BLUE") {}

    function _afterBurn(uint256 tokenId) internal override(TokenExtension, BlueprintMinting) {
        super._afterBurn(tokenId);
    }

    function _hasRole(bytes32, address) internal pure override returns (bool) {
        return true;
    }
}

/// @title Numbered series alone
contract SeriesOnlyERC1155 is ERC1155Host, NumberedSeries {
    constructor() ERC1155("") {}

    function _hasRole(bytes32, address) internal pure override returns (bool) {
        return true;
    }
}
