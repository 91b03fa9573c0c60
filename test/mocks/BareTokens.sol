// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.27;

// The libraries' tokens with nothing added but an open mint: what the presets' mints and transfers are compared with.

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {ERC721A} from "erc721a/contracts/ERC721A.sol";
import {Lot} from "../../contracts/minting/TraitMinting.sol";

contract BareERC721 is ERC721("Bare", "BARE") {
    function mint(Lot[] calldata lots) external {
        for (uint256 i; i < lots.length; ++i) {
            for (uint256 id = lots[i].firstId; id <= lots[i].lastId; ++id) _mint(lots[i].to, id);
        }
    }
}

contract BareERC721A is ERC721A("Bare", "BARE") {
    function mint(Lot[] calldata lots) external {
        for (uint256 i; i < lots.length; ++i) _mint(lots[i].to, lots[i].lastId - lots[i].firstId + 1);
    }
}

contract BareERC1155 is ERC1155("") {
    function mint(Lot[] calldata lots) external {
        for (uint256 i; i < lots.length; ++i) {
            for (uint256 id = lots[i].firstId; id <= lots[i].lastId; ++id) _mint(lots[i].to, id, lots[i].amount, "");
        }
    }
}
