// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {ERC721Utils} from "@openzeppelin/contracts/token/ERC721/utils/ERC721Utils.sol";
import {MintHooks} from "./MintHooks.sol";

/// @title OpenZeppelin's ERC-721, ready for the extensions
abstract contract ERC721Host is ERC721, MintHooks {
    function _update(address to, uint256 tokenId, address auth) internal virtual override returns (address from) {
        from = super._update(to, tokenId, auth);
        if (from != address(0)) {
            if (to == address(0)) _afterBurn(tokenId);
        } else if (to != address(0)) {
            _beforeMint(tokenId);
            _onTokenCreated(tokenId);
        }
    }

    /// @dev Runs whenever an id comes to exist, by whichever function, and before it has any traits.
    function _onTokenCreated(uint256 tokenId) internal virtual {}

    function _mintQuietly(address to, uint256 tokenId, uint256 amount) internal virtual override returns (bool) {
        if (amount != 1) revert InvalidMintAmount(amount);
        if (to == address(0)) revert ERC721InvalidReceiver(to);
        if (_update(to, tokenId, address(0)) != address(0)) revert TokenAlreadyMinted(tokenId);
        return true;
    }

    function _mintRange(address to, uint256 firstId, uint256 lastId, uint256 amount) internal virtual override {
        for (uint256 tokenId = firstId; tokenId < lastId; ++tokenId) _mintQuietly(to, tokenId, amount);
        _mintQuietly(to, lastId, amount);
    }

    function _notifyReceiver(address to, uint256 tokenId, uint256) internal virtual override {
        if (to.code.length != 0) ERC721Utils.checkOnERC721Received(msg.sender, address(0), to, tokenId, "");
    }

    function _tokenExists(uint256 tokenId) internal view virtual override returns (bool) {
        return _ownerOf(tokenId) != address(0);
    }

    function _isHolder(uint256 tokenId, address account) internal view virtual override returns (bool) {
        return _ownerOf(tokenId) == account;
    }
}
