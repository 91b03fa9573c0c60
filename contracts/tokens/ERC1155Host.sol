// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC1155Utils} from "@openzeppelin/contracts/token/ERC1155/utils/ERC1155Utils.sol";
import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {TOKEN_EXISTS} from "../interfaces/IDynamicTraits.sol";
import {MintHooks} from "./MintHooks.sol";

/// @title OpenZeppelin's ERC-1155 with a supply per id, ready for the extensions
/// @dev An id exists while its supply is above zero, or for good once `_keepsItems`, and its holder is whoever has all of it. Unlike ERC1155Supply
/// this keeps no sum over all ids, which would cost every mint another storage write; see `DynamicERC1155Supply`.
abstract contract ERC1155Host is ERC1155, MintHooks {
    using Arrays for uint256[];

    mapping(uint256 tokenId => uint256) private _supplies;

    /// @notice How many copies of an id there are.
    function totalSupply(uint256 tokenId) public view virtual returns (uint256) {
        return _supplies[tokenId];
    }

    function _update(
        address from,
        address to,
        uint256[] memory ids,
        uint256[] memory values
    ) internal virtual override {
        super._update(from, to, ids, values);
        if ((from == address(0)) == (to == address(0))) return;

        // The call above has made sure that the two lists have one length.
        for (uint256 i; i < ids.length; ++i) {
            (uint256 tokenId, uint256 amount) = (ids.unsafeMemoryAccess(i), values.unsafeMemoryAccess(i));
            if (amount == 0) continue;
            uint256 previous = _supplies[tokenId];
            if (from == address(0)) _beforeMint(tokenId);
            uint256 supply = _supplies[tokenId] = from == address(0) ? previous + amount : previous - amount;
            if (supply == 0) {
                if (_keepsItems()) _mark(tokenId, TOKEN_EXISTS);
                else _afterBurn(tokenId);
            }
            _onSupplyChanged(tokenId, previous, supply);
        }
    }

    /// @dev Runs after every mint and burn of an id, by whichever function. A new id has no traits yet.
    function _onSupplyChanged(uint256 tokenId, uint256 previous, uint256 supply) internal virtual {}

    function _mintQuietly(address to, uint256 tokenId, uint256 amount) internal virtual override returns (bool isNew) {
        if (to == address(0)) revert ERC1155InvalidReceiver(to);
        isNew = !_tokenExists(tokenId);
        if (amount == 0) {
            if (!_keepsItems()) revert InvalidMintAmount(amount);
            _beforeMint(tokenId);
            _mark(tokenId, TOKEN_EXISTS);
        }
        // A transfer of nothing is how ERC-1155 announces an id that has no copies yet.
        _update(address(0), to, _listOf(tokenId), _listOf(amount));
    }

    function _mintRange(address to, uint256 firstId, uint256 lastId, uint256 amount) internal virtual override {
        for (uint256 tokenId = firstId; ; ++tokenId) {
            if (!_mintQuietly(to, tokenId, amount)) revert TokenAlreadyMinted(tokenId);
            if (tokenId == lastId) return;
        }
    }

    function _notifyReceiver(address to, uint256 tokenId, uint256 amount) internal virtual override {
        ERC1155Utils.checkOnERC1155Received(msg.sender, address(0), to, tokenId, amount, "");
    }

    function _tokenExists(uint256 tokenId) internal view virtual override returns (bool) {
        return _supplies[tokenId] != 0 || _marksOf(tokenId) & TOKEN_EXISTS != 0;
    }

    function _isHolder(uint256 tokenId, address account) internal view virtual override returns (bool) {
        uint256 supply = _supplies[tokenId];
        return supply != 0 && balanceOf(account, tokenId) == supply;
    }

    /// @dev Whether an id can exist with no copies: a mint of none defines it, and the burn of its last keeps it.
    /// Once true, this must stay so.
    function _keepsItems() internal view virtual returns (bool) {}

    function _listOf(uint256 item) private pure returns (uint256[] memory list) {
        assembly ("memory-safe") {
            list := mload(0x40)
            mstore(list, 1)
            mstore(add(list, 32), item)
            mstore(0x40, add(list, 64))
        }
    }
}
