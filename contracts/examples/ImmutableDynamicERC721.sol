// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Roles} from "../access/Roles.sol";
import {OperatorAllowlistEnforced} from "../market/OperatorAllowlistEnforced.sol";
import {DynamicERC721} from "../presets/DynamicERC721.sol";

/// @title The ERC-721 preset for Immutable zkEVM: its operator allowlist, and its way of minting by id
/// @dev The ABI is compatible with Immutable's presets; whether its Minting API accepts the contract is not known.
/// The constructor is the preset's, so that `nft launch` can deploy it. Set the registry right after.
contract ImmutableDynamicERC721 is DynamicERC721, OperatorAllowlistEnforced {
    /// @notice The ids to mint to one account.
    struct IDMint {
        address to;
        uint256[] tokenIds;
    }

    /// @notice The role that mints.
    bytes32 public constant MINTER_ROLE = Roles.MINTER;

    /// @notice The registry is set once, so that the admin cannot stop transfers later by choosing another.
    error RegistryAlreadySet();

    /// @param admin The first owner, who starts with every role.
    constructor(string memory name_, string memory symbol_, address admin) DynamicERC721(name_, symbol_, admin) {}

    /// @notice Starts to enforce the allowlist, for good. For the admin.
    function setOperatorAllowlistRegistry(address registry) external {
        _requireRole(Roles.ADMIN);
        if (address(operatorAllowlist) != address(0)) revert RegistryAlreadySet();
        _setOperatorAllowlistRegistry(registry);
    }

    /// @notice Mints tokens with no traits yet, and calls no receiver. Needs the minter role.
    function mintBatch(IDMint[] calldata mints) external {
        _mintBatch(mints, false);
    }

    /// @notice Mints tokens with no traits yet. A contract must accept each. Needs the minter role.
    function safeMintBatch(IDMint[] calldata mints) external {
        _mintBatch(mints, true);
    }

    /// @notice Lets an account mint. For the admin.
    function grantMinterRole(address user) external {
        grantRole(Roles.MINTER, user);
    }

    /// @notice Stops an account from minting. For the admin.
    function revokeMinterRole(address user) external {
        revokeRole(Roles.MINTER, user);
    }

    /// @notice The owner, who is the only admin; nobody once ownership is renounced.
    function getAdmins() external view returns (address[] memory admins) {
        if (owner() == address(0)) return admins;
        admins = new address[](1);
        admins[0] = owner();
    }

    function _update(address to, uint256 tokenId, address auth) internal override returns (address from) {
        from = super._update(to, tokenId, auth);
        _checkTransfer(from, to);
    }

    function _approve(address to, uint256 tokenId, address auth, bool emitEvent) internal override {
        if (to != address(0)) _checkApproval(to);
        super._approve(to, tokenId, auth, emitEvent);
    }

    function _setApprovalForAll(address holder, address operator, bool approved) internal override {
        if (approved) _checkApproval(operator);
        super._setApprovalForAll(holder, operator, approved);
    }

    function _mintBatch(IDMint[] calldata mints, bool notify) private {
        _requireRole(Roles.MINTER);
        for (uint256 i; i < mints.length; ++i) {
            (address to, uint256[] calldata tokenIds) = (mints[i].to, mints[i].tokenIds);
            for (uint256 k; k < tokenIds.length; ++k) {
                _mintQuietly(to, tokenIds[k], 1);
                _afterMinting(to, tokenIds[k], tokenIds[k], 1);
                if (notify) _notifyReceiver(to, tokenIds[k], 1);
            }
        }
    }
}
