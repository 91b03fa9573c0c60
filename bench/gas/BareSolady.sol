// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.27;

import {ERC1155} from "solady/src/tokens/ERC1155.sol";
import {ERC721} from "solady/src/tokens/ERC721.sol";

struct Lot {
    address to;
    uint256 firstId;
    uint256 lastId;
    uint256 amount;
}

contract BareSoladyERC721 is ERC721 {
    function mint(Lot[] calldata lots) external {
        for (uint256 i; i < lots.length; ++i) {
            for (uint256 id = lots[i].firstId; id <= lots[i].lastId; ++id) _mint(lots[i].to, id);
        }
    }

    function name() public pure override returns (string memory) {}

    function symbol() public pure override returns (string memory) {}

    function tokenURI(uint256) public pure override returns (string memory) {}
}

contract BareSoladyERC1155 is ERC1155 {
    function mint(Lot[] calldata lots) external {
        for (uint256 i; i < lots.length; ++i) {
            for (uint256 id = lots[i].firstId; id <= lots[i].lastId; ++id) _mint(lots[i].to, id, lots[i].amount, "");
        }
    }

    function uri(uint256) public pure override returns (string memory) {}
}
