// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {OwnedRoles} from "../access/OwnedRoles.sol";
import {Roles} from "../access/Roles.sol";
import {BlueprintTraits} from "../minting/BlueprintTraits.sol";
import {NumberedSeries} from "../minting/NumberedSeries.sol";
import {ERC1155Host} from "../tokens/ERC1155Host.sol";
import {TokenExtension} from "../tokens/TokenExtension.sol";
import {TraitStore} from "../traits/TraitStore.sol";
import {DynamicCollection} from "./DynamicCollection.sol";

/// @title An ERC-1155 with dynamic traits
/// @dev Traits and data belong to an id, and so to all its copies. They are cleared when its last copy is burned, unless
/// the collection keeps its items.
contract DynamicERC1155 is ERC1155Host, DynamicCollection, BlueprintTraits, NumberedSeries {
    /// @notice The collection's name.
    string public name;
    /// @notice The collection's symbol.
    string public symbol;
    /// @notice Whether an item can have no copies, and keeps its traits, text and data when its last one is burned.
    bool public holdsItemsForGood;
    /// @dev The complement of each cap, so that zero is the largest.
    mapping(uint256 tokenId => uint256) private _capComplements;

    /// @notice From now on, items outlive their copies.
    event ItemsKept();
    /// @notice No more than `cap` copies of this id can exist at once.
    event SupplyCapped(uint256 indexed tokenId, uint256 cap);

    /// @notice The supply would be above the id's cap, or the new cap above the old one.
    error AboveSupplyCap(uint256 tokenId, uint256 cap);

    /// @param admin The first owner, who starts with every role.
    constructor(string memory name_, string memory symbol_, address admin) ERC1155("") OwnedRoles(admin) {
        (name, symbol) = (name_, symbol_);
    }

    /// @notice Mints copies of a new or existing id. Needs the minter role.
    function mint(address to, uint256 tokenId, uint256 amount) external virtual {
        _requireMinterRole();
        _mintQuietly(to, tokenId, amount);
        _concludeMint(to, tokenId, tokenId, amount);
    }

    /// @notice Mints copies of new or existing ids. Needs the minter role.
    function mintBatch(address to, uint256[] memory ids, uint256[] memory amounts, bytes memory data) external virtual {
        _requireMinterRole();
        _mintBatch(to, ids, amounts, data);
        for (uint256 i; i < ids.length; ++i) {
            // The mint has made sure that the two lists have one length.
            (uint256 tokenId, uint256 amount) = (
                Arrays.unsafeMemoryAccess(ids, i),
                Arrays.unsafeMemoryAccess(amounts, i)
            );
            if (amount != 0) _afterMinting(to, tokenId, tokenId, amount);
        }
    }

    /// @notice Destroys copies. For their holder and its operators. Burning the last one clears the id's traits
    /// and data, unless the collection keeps its items.
    function burn(address from, uint256 tokenId, uint256 amount) external virtual {
        _checkAuthorized(msg.sender, from);
        _burn(from, tokenId, amount);
    }

    /// @notice `burn` for several ids.
    function burnBatch(address from, uint256[] memory ids, uint256[] memory amounts) external virtual {
        _checkAuthorized(msg.sender, from);
        _burnBatch(from, ids, amounts);
    }

    /// @notice Lets items exist with no copies, for good. A mint of none then defines one. For the admin.
    function keepItemsForGood() external virtual {
        _requireRole(Roles.ADMIN);
        holdsItemsForGood = true;
        emit ItemsKept();
    }

    /// @notice Caps the copies of an id that can exist at once. A cap only falls, and outlives a burn. For the admin.
    function tightenSupply(uint256 tokenId, uint256 cap) external virtual {
        _requireRole(Roles.ADMIN);
        _requireToken(tokenId);
        _requireWithinCap(tokenId, cap);
        _capComplements[tokenId] = ~cap;
        _requireWithinCap(tokenId, totalSupply(tokenId));
        emit SupplyCapped(tokenId, cap);
    }

    /// @notice The most copies of an id that can exist at once; 2^256 - 1 if there is no cap.
    function supplyCapOf(uint256 tokenId) public view virtual returns (uint256) {
        return ~_capComplements[tokenId];
    }

    /// @notice ERC-1046: the same as `uri`.
    function tokenURI(uint256 tokenId) external view virtual returns (string memory) {
        return uri(tokenId);
    }

    /// @notice The URI of a token's JSON, with the id already filled in. It does not tell whether the id exists.
    function uri(uint256 tokenId) public view virtual override returns (string memory) {
        return _renderToken(tokenId);
    }

    /// @notice ERC-165.
    function supportsInterface(
        bytes4 interfaceId
    ) public view virtual override(ERC1155, DynamicCollection) returns (bool) {
        return super.supportsInterface(interfaceId);
    }

    /// @dev A hosted collection also emits `URI`, except for a range that stands for the whole collection. One that
    /// renders on chain must not: the standard would bind `uri` to the text in the event.
    function _announce(uint256 firstId, uint256 lastId) internal virtual override {
        super._announce(firstId, lastId);
        if (!_isHosted() || (lastId == type(uint256).max && firstId != lastId)) return;
        for (uint256 tokenId = firstId; ; ++tokenId) {
            if (_tokenExists(tokenId)) _emitURI(tokenId);
            if (tokenId == lastId) return;
        }
    }

    /// @dev A burn has cleared the traits that the id's last `URI` may hold. The burn itself emits none, so that it can
    /// never depend on a renderer.
    function _onSupplyChanged(uint256 tokenId, uint256 previous, uint256 supply) internal virtual override {
        super._onSupplyChanged(tokenId, previous, supply);
        // An id that has never existed has neither a cap nor a `URI`.
        if (supply < previous || (previous == 0 && _marksOf(tokenId) == 0)) return;
        _requireWithinCap(tokenId, supply);
        if (previous == 0 && _isHosted()) _emitURI(tokenId);
    }

    function _keepsItems() internal view virtual override returns (bool) {
        return holdsItemsForGood;
    }

    function _freezeToken(uint256 tokenId) internal virtual override(TraitStore, DynamicCollection) {
        super._freezeToken(tokenId);
    }

    function _afterBurn(uint256 tokenId) internal virtual override(TokenExtension, DynamicCollection, BlueprintTraits) {
        super._afterBurn(tokenId);
    }

    function _requireWithinCap(uint256 tokenId, uint256 amount) private view {
        uint256 cap = supplyCapOf(tokenId);
        if (amount > cap) revert AboveSupplyCap(tokenId, cap);
    }

    function _emitURI(uint256 tokenId) private {
        emit URI(uri(tokenId), tokenId);
    }
}
