// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC721Utils} from "@openzeppelin/contracts/token/ERC721/utils/ERC721Utils.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ERC721A} from "erc721a/contracts/ERC721A.sol";
import {TOKEN_WAS_BURNED} from "../interfaces/IDynamicTraits.sol";
import {FirstTokenId} from "./FirstTokenId.sol";
import {MintHooks} from "./MintHooks.sol";

/// @title ERC721A, ready for the extensions
/// @dev Ids must stay consecutive: do not turn on ERC721A's spot mints. It never mints an id twice, so there is no
/// call to `_beforeMint`.
abstract contract ERC721AHost is FirstTokenId, ERC721A, MintHooks {
    /// @dev ERC721A finds an owner by reading back to the start of the batch, at about 2,200 gas a token. Cutting long
    /// batches bounds what `ownerOf` and a first transfer can cost.
    uint256 private constant LONGEST_BATCH = 64;

    /// @notice Ids are minted in order, and `expected` comes next.
    error NotTheNextId(uint256 tokenId, uint256 expected);

    constructor(
        string memory name_,
        string memory symbol_,
        uint256 firstTokenId
    ) FirstTokenId(firstTokenId) ERC721A(name_, symbol_) {}

    /// @notice The id that the next mint will have.
    function nextTokenId() external view returns (uint256) {
        return _nextTokenId();
    }

    function _afterTokenTransfers(
        address from,
        address to,
        uint256 tokenId,
        uint256 quantity
    ) internal virtual override {
        super._afterTokenTransfers(from, to, tokenId, quantity);
        // One test lets a transfer pass, since two addresses all but always share a bit.
        if (uint160(from) & uint160(to) == 0) _afterMintOrBurn(from, to, tokenId, quantity);
    }

    /// @dev Runs whenever ids come to exist, by whichever function, and before they have any traits.
    function _onTokensCreated(uint256 firstId, uint256 lastId) internal virtual {}

    function _mintQuietly(address to, uint256 tokenId, uint256 amount) internal virtual override returns (bool) {
        _mintRange(to, tokenId, tokenId, amount);
        return true;
    }

    function _mintRange(address to, uint256 firstId, uint256 lastId, uint256 amount) internal virtual override {
        if (amount != 1) revert InvalidMintAmount(amount);
        if (firstId != _nextTokenId()) revert NotTheNextId(firstId, _nextTokenId());
        for (uint256 tokenId = firstId; tokenId <= lastId; tokenId += LONGEST_BATCH) {
            _mint(to, Math.min(LONGEST_BATCH, lastId - tokenId + 1));
        }
    }

    function _notifyReceiver(address to, uint256 tokenId, uint256) internal virtual override {
        ERC721Utils.checkOnERC721Received(msg.sender, address(0), to, tokenId, "");
    }

    function _startTokenId() internal view virtual override returns (uint256) {
        return FIRST_TOKEN_ID;
    }

    /// @dev Two storage reads for any id, where ERC721A's own check reads back through the batch.
    function _tokenExists(uint256 tokenId) internal view virtual override returns (bool) {
        return tokenId >= _startTokenId() && tokenId < _nextTokenId() && _marksOf(tokenId) & TOKEN_WAS_BURNED == 0;
    }

    function _isHolder(uint256 tokenId, address account) internal view virtual override returns (bool) {
        return ownerOf(tokenId) == account;
    }

    function _afterMintOrBurn(address from, address to, uint256 tokenId, uint256 quantity) private {
        if (to == address(0)) _afterBurn(tokenId);
        else if (from == address(0)) _onTokensCreated(tokenId, tokenId + quantity - 1);
    }
}
