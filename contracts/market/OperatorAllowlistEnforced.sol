// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {ERC165Checker} from "@openzeppelin/contracts/utils/introspection/ERC165Checker.sol";
import {IOperatorAllowlist} from "../interfaces/IOperatorAllowlist.sol";

/// @title The rules of Immutable zkEVM's operator allowlist, for any token
/// @dev The getter, the event and the errors are those of Immutable's presets. The token must call `_checkApproval`
/// whenever it grants an approval, and `_checkTransfer` whenever tokens move. Nothing is enforced until a registry is
/// set. Withdrawing an approval needs no check: a holder must be able to drop an operator that has left the list.
abstract contract OperatorAllowlistEnforced {
    /// @notice The registry; zero while there is none.
    IOperatorAllowlist public operatorAllowlist;

    /// @notice The registry was set.
    event OperatorAllowlistRegistryUpdated(address oldRegistry, address newRegistry);

    /// @notice The address does not report the registry's interface through ERC-165.
    error AllowlistDoesNotImplementIOperatorAllowlist();
    /// @notice A contract that is not listed tried to move a token.
    error CallerNotInAllowlist(address caller);
    /// @notice The token would leave a contract that is not listed.
    error TransferFromNotInAllowlist(address from);
    /// @notice The token would go to a contract that is not listed.
    error TransferToNotInAllowlist(address to);
    /// @notice A contract that is not listed would be approved.
    error ApproveTargetNotInAllowlist(address target);
    /// @notice A contract that is not listed tried to give an approval.
    error ApproverNotInAllowlist(address approver);

    function _setOperatorAllowlistRegistry(address registry) internal {
        if (!ERC165Checker.supportsERC165InterfaceUnchecked(registry, type(IOperatorAllowlist).interfaceId)) {
            revert AllowlistDoesNotImplementIOperatorAllowlist();
        }
        emit OperatorAllowlistRegistryUpdated(address(operatorAllowlist), registry);
        operatorAllowlist = IOperatorAllowlist(registry);
    }

    function _checkApproval(address target) internal view {
        if (_isUnlistedContract(msg.sender)) revert ApproverNotInAllowlist(msg.sender);
        if (_isUnlistedContract(target)) revert ApproveTargetNotInAllowlist(target);
    }

    /// @dev Mints and burns are exempt.
    function _checkTransfer(address from, address to) internal view {
        if (from == address(0) || to == address(0)) return;
        // A contract has no code while its constructor runs, so only the origin tells that the caller is none.
        // solhint-disable-next-line avoid-tx-origin
        if (msg.sender != tx.origin && _isUnlisted(msg.sender)) revert CallerNotInAllowlist(msg.sender);
        if (_isUnlistedContract(from)) revert TransferFromNotInAllowlist(from);
        if (_isUnlistedContract(to)) revert TransferToNotInAllowlist(to);
    }

    function _isUnlistedContract(address account) private view returns (bool) {
        return account.code.length != 0 && _isUnlisted(account);
    }

    function _isUnlisted(address account) private view returns (bool) {
        IOperatorAllowlist registry = operatorAllowlist;
        return address(registry) != address(0) && !registry.isAllowlisted(account);
    }
}
