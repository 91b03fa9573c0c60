// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {IERC5646} from "../interfaces/IERC5646.sol";
import {IERC7496} from "../interfaces/IERC7496.sol";
import {ISeaportZone, ItemType, ReceivedItem, Schema, SpentItem, ZoneParameters} from "../interfaces/ISeaportZone.sol";
import {Comparison, Condition, SaleConditions} from "./SaleConditions.sol";

/// @title A Seaport 1.6 zone that refuses a sale unless the tokens' traits meet its conditions
/// @dev For any ERC-7496 token. See `SaleConditions` for how an order carries them.
///
/// Invariants:
/// - It has no state and no owner, and only reads. So anyone may call it, one deployment serves every collection and
///   every Seaport, and there is nothing to re-enter.
/// - It never fills or cancels an order. Seaport skips the checks when the zone itself is the caller.
/// - Every condition is checked on at least one item that the order really moves, or the sale fails.
contract TraitZone is ISeaportZone {
    using SaleConditions for bytes;
    using SaleConditions for Condition;

    /// @notice A trait does not meet a condition.
    error TraitConditionFailed(
        address token,
        uint256 tokenId,
        bytes32 traitKey,
        Comparison comparison,
        bytes32 expected,
        bytes32 actual
    );
    /// @notice The token's ERC-5646 fingerprint is not the one that a condition demands.
    error TokenStateChanged(address token, uint256 tokenId, bytes32 expected, bytes32 actual);
    /// @notice A condition is about a token that the order does not move.
    error ConditionWithoutItem(address token, uint256 tokenId);

    constructor() {
        emit SeaportCompatibleContractDeployed();
    }

    /// @inheritdoc ISeaportZone
    /// @dev Not what protects the buyer, and so done only on request. A refusal here lets a batch skip the order,
    /// where a later one fails the whole batch.
    function authorizeOrder(ZoneParameters calldata order) external view returns (bytes4) {
        if (order.extraData.asksForEarlyCheck()) _checkOrder(order);
        return ISeaportZone.authorizeOrder.selector;
    }

    /// @inheritdoc ISeaportZone
    /// @dev The check that counts: every transfer, and so every callback that it caused, is over.
    function validateOrder(ZoneParameters calldata order) external view returns (bytes4) {
        _checkOrder(order);
        return ISeaportZone.validateOrder.selector;
    }

    /// @inheritdoc ISeaportZone
    /// @dev It lists no schema, since SIP-15 has no settled encoding to conform to.
    function getSeaportMetadata() external pure returns (string memory name, Schema[] memory schemas) {
        return ("TraitZone", new Schema[](0));
    }

    /// @inheritdoc ISeaportZone
    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return
            interfaceId == type(ISeaportZone).interfaceId ||
            interfaceId == ISeaportZone.getSeaportMetadata.selector ||
            interfaceId == type(IERC165).interfaceId;
    }

    function _checkOrder(ZoneParameters calldata order) private view {
        (bytes calldata offerers, bytes calldata fulfillers) = order.extraData.split(order.zoneHash);
        (uint256 offerersCount, uint256 fulfillersCount) = (offerers.count(), fulfillers.count());
        for (uint256 i; i < offerersCount; ++i) _checkCondition(order, offerers.get(i), true);
        for (uint256 i; i < fulfillersCount; ++i) _checkCondition(order, fulfillers.get(i), false);
    }

    /// @dev The offerer receives the consideration, and the fulfiller the offer. A condition that names its id may be
    /// about either side, so that a seller can vouch for what is listed.
    function _checkCondition(ZoneParameters calldata order, Condition memory condition, bool isOfferers) private view {
        bool found;
        if (isOfferers || !condition.anyId) {
            ReceivedItem[] calldata items = order.consideration;
            for (uint256 i; i < items.length; ++i) {
                ReceivedItem calldata item = items[i];
                if (item.token == condition.token && _checkItem(condition, item.itemType, item.identifier))
                    found = true;
            }
        }
        if (condition.anyId ? !isOfferers : !found) {
            SpentItem[] calldata items = order.offer;
            for (uint256 i; i < items.length; ++i) {
                SpentItem calldata item = items[i];
                if (item.token == condition.token && _checkItem(condition, item.itemType, item.identifier))
                    found = true;
            }
        }
        if (!found) revert ConditionWithoutItem(condition.token, condition.tokenId);
    }

    /// @dev For an item of the condition's token. False if the condition is not about it; reverts if it is not met.
    function _checkItem(Condition memory condition, ItemType itemType, uint256 tokenId) private view returns (bool) {
        if (itemType != ItemType.ERC721 && itemType != ItemType.ERC1155) return false;
        if (!condition.anyId && tokenId != condition.tokenId) return false;

        (address token, bytes32 traitKey) = (condition.token, condition.traitKey);
        bool isFingerprint = condition.comparison == Comparison.Fingerprint;
        bytes32 actual =
            isFingerprint
                ? IERC5646(token).getStateFingerprint(tokenId)
                : IERC7496(token).getTraitValue(tokenId, traitKey);
        if (condition.isMetBy(actual)) return true;

        if (isFingerprint) revert TokenStateChanged(token, tokenId, condition.value, actual);
        revert TraitConditionFailed(token, tokenId, traitKey, condition.comparison, condition.value, actual);
    }
}
