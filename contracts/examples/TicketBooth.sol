// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC721} from "@openzeppelin/contracts/token/ERC721/IERC721.sol";
import {AtomicTraits} from "../traits/AtomicTraits.sol";

/// @title Redeems ERC-721 tickets, which their holders keep
/// @dev Grant it the writer role of the boolean trait Redeemed. Give that trait `"validateOnSale": "requireEq"`, so
/// that a protected sale fails once the ticket is used, and `"mutability": 1`, so that nobody can make it new again.
contract TicketBooth {
    bytes32 private constant REDEEMED = keccak256("Redeemed");

    /// @notice The collection of tickets.
    address public immutable TICKETS;

    /// @notice `holder` is owed whatever the ticket is for.
    event Redeemed(uint256 indexed tokenId, address indexed holder);

    /// @notice Only the ticket's holder may redeem it. An approved marketplace may not.
    error NotTheHolder(address account, uint256 tokenId);

    constructor(address tickets) {
        TICKETS = tickets;
    }

    /// @notice Uses a ticket up. A second time, the collection reverts with `TraitValueChanged`.
    function redeem(uint256 tokenId) external {
        if (IERC721(TICKETS).ownerOf(tokenId) != msg.sender) revert NotTheHolder(msg.sender, tokenId);
        AtomicTraits(TICKETS).compareAndSetTrait(tokenId, REDEEMED, 0, bytes32(uint256(1)));
        emit Redeemed(tokenId, msg.sender);
    }
}
