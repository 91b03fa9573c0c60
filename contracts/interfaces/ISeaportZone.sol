// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @notice What an item is. Seaport resolves criteria to ids before it calls a zone, so a zone never sees the last two.
enum ItemType {
    Native,
    ERC20,
    ERC721,
    ERC1155,
    ERC721WithCriteria,
    ERC1155WithCriteria
}

/// @notice An item that the offerer gives.
struct SpentItem {
    ItemType itemType;
    address token;
    uint256 identifier;
    uint256 amount;
}

/// @notice An item that the offerer asks for, or a tip that the fulfiller added.
struct ReceivedItem {
    ItemType itemType;
    address token;
    uint256 identifier;
    uint256 amount;
    address payable recipient;
}

/// @notice One fill of an order. The offerer signed `zoneHash`; whoever fills the order chose `extraData`.
struct ZoneParameters {
    bytes32 orderHash;
    address fulfiller;
    address offerer;
    SpentItem[] offer;
    ReceivedItem[] consideration;
    bytes extraData;
    bytes32[] orderHashes;
    uint256 startTime;
    uint256 endTime;
    bytes32 zoneHash;
}

/// @notice A Seaport Improvement Proposal that a contract conforms to (SIP-5).
struct Schema {
    uint256 id;
    bytes metadata;
}

/// @title A zone of Seaport 1.6
/// @dev The ERC-165 id is 0x39dd6933, which counts `supportsInterface` in, as Seaport's own declaration does.
interface ISeaportZone {
    /// @notice SIP-5: emitted once, on deployment.
    event SeaportCompatibleContractDeployed();

    /// @notice Called before any transfer. Returns its own selector to agree.
    function authorizeOrder(ZoneParameters calldata order) external returns (bytes4);

    /// @notice Called after all transfers. Returns its own selector to agree.
    function validateOrder(ZoneParameters calldata order) external returns (bytes4);

    /// @notice SIP-5: the zone's name, and the proposals that it conforms to.
    function getSeaportMetadata() external view returns (string memory name, Schema[] memory schemas);

    /// @notice ERC-165.
    function supportsInterface(bytes4 interfaceId) external view returns (bool);
}
