// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC721A} from "erc721a/contracts/ERC721A.sol";

/// @dev Mint functions that look like `mint(to, tokenId)`, and take a quantity.
contract QuantityERC721A is ERC721A("Quantity", "QTY") {
    function mint(address to, uint256 quantity) external {
        _mint(to, quantity);
    }

    /// @dev As if the receiver's hook had passed all but one on: its balance shows nothing amiss.
    function mintAndPassOn(address to, uint256 quantity) external {
        _mint(msg.sender, quantity - 1);
        _mint(to, 1);
    }

    function _startTokenId() internal pure override returns (uint256) {
        return 1;
    }
}
