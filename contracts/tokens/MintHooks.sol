// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {TokenExtension} from "./TokenExtension.sol";

/// @title What the minting extensions need of a token
/// @dev A mint has two halves, so that a token's traits and blueprint are in place before its receiver is called:
/// `_mintQuietly` or `_mintRange`, and then `_concludeMint`.
abstract contract MintHooks is TokenExtension {
    /// @notice A mint takes at least one token and one copy, and of an ERC-721 token exactly one copy.
    error InvalidMintAmount(uint256 amount);
    /// @notice This way of minting is for new ids only.
    error TokenAlreadyMinted(uint256 tokenId);

    /// @dev Mints `amount` of an id, and calls no receiver.
    /// @return isNew False if the id existed, which only an ERC-1155 allows.
    function _mintQuietly(address to, uint256 tokenId, uint256 amount) internal virtual returns (bool isNew);

    /// @dev Calls the receiver hook of `to` if it is a contract, and reverts unless that accepts the token.
    function _notifyReceiver(address to, uint256 tokenId, uint256 amount) internal virtual;

    /// @dev Mints `amount` of each id in a range, none of which may exist, and calls no receiver.
    function _mintRange(address to, uint256 firstId, uint256 lastId, uint256 amount) internal virtual;

    /// @dev Where every mint function ends, once its tokens are whole and before any receiver is called; only an
    /// ERC-1155's `mintBatch` has called it by then. Override this to add a rule or a record of your own.
    function _afterMinting(address to, uint256 firstId, uint256 lastId, uint256 amount) internal virtual {}

    function _concludeMint(address to, uint256 firstId, uint256 lastId, uint256 amount) internal {
        _afterMinting(to, firstId, lastId, amount);
        _notifyReceiverOfRange(to, firstId, lastId, amount);
    }

    function _notifyReceiverOfRange(address to, uint256 firstId, uint256 lastId, uint256 amount) internal {
        if (firstId != lastId && to.code.length == 0) return;
        for (uint256 tokenId = firstId; ; ++tokenId) {
            _notifyReceiver(to, tokenId, amount);
            if (tokenId == lastId) return;
        }
    }

    function _requireMinterRole() internal view {
        _requireRole(Roles.MINTER);
    }
}
